package results

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"time"
)

// syncInterval bounds how often a log waits for the disk. A killed process
// loses nothing that it wrote; syncing guards against a loss of power.
const syncInterval = time.Second

// header is the first line of a log.
type header struct {
	Sweep       string      `json:"sweep"`
	Environment Environment `json:"environment"`
}

// A Log stores the runs of one process. It is not safe for concurrent use.
type Log struct {
	file   *os.File
	synced time.Time
}

// NewLog starts a log in the folder, for runs made in the given environment.
func (f *Folder) NewLog(environment Environment) (*Log, error) {
	line, err := json.Marshal(header{f.Manifest.id(), environment})
	if err != nil {
		return nil, err
	}
	dir := filepath.Join(f.dir, logsName)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	name := time.Now().UTC().Format("20060102-150405.000") + "-" + uniqueSuffix() + ".jsonl"
	file, err := os.OpenFile(filepath.Join(dir, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	log := &Log{file: file}
	if err := log.writeLine(line); err != nil {
		_ = file.Close() // the first error says more
		return nil, err
	}
	return log, nil
}

// Append stores a run. After an error the log may end in half a line, so
// nothing more may be appended.
func (l *Log) Append(run Run) error {
	line, err := encodeRun(run)
	if err != nil {
		return err
	}
	return l.writeLine(line)
}

func (l *Log) writeLine(line []byte) error {
	if _, err := l.file.Write(append(line, '\n')); err != nil {
		return err
	}
	if time.Since(l.synced) < syncInterval {
		return nil
	}
	l.synced = time.Now()
	return l.file.Sync()
}

// Close ends the log.
func (l *Log) Close() error {
	return errors.Join(l.file.Sync(), l.file.Close())
}
