package program

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
)

// Python returns the command that runs a script: by $BUPLAB_PYTHON, or else by its
// #! line. It reads that line itself, so that a script still runs after an editor
// has given it a byte-order mark or CRLF, or a copy has lost its mode.
func Python(path string) ([]string, error) {
	script, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	first, _, _ := bytes.Cut(bytes.TrimPrefix(script, []byte("\ufeff")), []byte("\n"))
	line, hasLine := strings.CutPrefix(string(first), "#!")
	interpreter := strings.Fields(line)
	switch chosen := os.Getenv("BUPLAB_PYTHON"); {
	case chosen != "":
		interpreter = []string{chosen}
	case runtime.GOOS == "windows":
		interpreter = []string{"python"}
	case !hasLine || len(interpreter) == 0:
		interpreter = []string{"python3"}
	}
	found, err := exec.LookPath(interpreter[0])
	if err != nil {
		return nil, fmt.Errorf("cannot find %s; set BUPLAB_PYTHON to the Python that is to run it", interpreter[0])
	}
	// The script may run in another folder.
	interpreter[0], err = filepath.Abs(found)
	return append(interpreter, path), err
}
