package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// formatFacts runs a release's scenario.sh in a copy of its folder, and describes
// the files that it leaves in out: JSON by its keys and their types, and any other
// file by its lines.
func formatFacts(buplab, release string) ([]string, error) {
	dir, err := os.MkdirTemp("", "scenario")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if err := os.CopyFS(dir, os.DirFS(release)); err != nil {
		return nil, err
	}
	scenario := exec.Command("bash", "scenario.sh")
	scenario.Dir = dir
	scenario.Env = append(os.Environ(), "PATH="+filepath.Dir(buplab)+string(os.PathListSeparator)+os.Getenv("PATH"))
	if _, err := output(scenario); err != nil {
		return nil, err
	}
	files, err := os.ReadDir(filepath.Join(dir, "out"))
	if err != nil {
		return nil, err
	}
	var facts []string
	for _, file := range files {
		text, err := os.ReadFile(filepath.Join(dir, "out", file.Name()))
		if err != nil {
			return nil, err
		}
		more, err := fileFacts(file.Name(), text)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", file.Name(), err)
		}
		facts = append(facts, more...)
	}
	return facts, nil
}

func fileFacts(name string, text []byte) ([]string, error) {
	var facts []string
	if !strings.Contains(name, ".json") {
		for line := range strings.Lines(string(text)) {
			facts = append(facts, "output "+name+": "+strings.TrimSpace(line))
		}
		return facts, nil
	}
	for decoder := json.NewDecoder(bytes.NewReader(text)); decoder.More(); {
		var value any
		if err := decoder.Decode(&value); err != nil {
			return nil, err
		}
		facts = append(facts, jsonFacts("output "+name+" ", value)...)
	}
	return facts, nil
}

// jsonFacts gives the type of a value and of all within it. A null has no type to keep.
func jsonFacts(path string, value any) []string {
	facts := []string{path + ": present"}
	switch value := value.(type) {
	case map[string]any:
		for key, item := range value {
			facts = append(facts, jsonFacts(path+"."+key, item)...)
		}
	case []any:
		for _, item := range value {
			facts = append(facts, jsonFacts(path+"[]", item)...)
		}
	case float64:
		facts = append(facts, path+": number")
	case string, bool:
		facts = append(facts, fmt.Sprintf("%s: %T", path, value))
	}
	return facts
}
