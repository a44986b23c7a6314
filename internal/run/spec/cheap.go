package spec

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/buplab/buplab/internal/run/program"
)

// openCheapModel finds the cheap model's program, if there is one. It starts no process.
func (r *Run) openCheapModel(ctx context.Context, plan *Plan, log io.Writer) error {
	if r.cheapModel == nil {
		return nil
	}
	if plan.Cheap != nil {
		return errors.New("the client has a cheap model too; give one")
	}
	command, err := r.cheapCommand()
	if err != nil {
		return err
	}
	config := r.programConfig(command, func(message string) { fmt.Fprintln(log, "buplab: cheap model:", message) })
	config.Dir = cmp.Or(r.folderOf("cheap-model"), r.dir)
	if r.outputs == nil && plan.Outputs != nil { // a test problem's
		config.Count = len(plan.Outputs)
	}
	if plan.cheapProgram, err = program.New(ctx, config); err == nil {
		plan.Cheap = plan.cheapProgram.Outputs
	}
	return err
}

// cheapCommand returns a list of words as it is. A lone path gets the point in
// the same arguments as the program does.
func (r *Run) cheapCommand() ([]string, error) {
	if len(r.cheapModel) > 1 {
		return r.cheapModel, nil
	}
	path, err := filepath.Abs(r.cheapModel[0]) // it may run in another folder
	if err != nil {
		return nil, err
	}
	command := []string{path}
	switch _, statErr := os.Stat(path); {
	case statErr != nil && strings.Contains(r.cheapModel[0], " "):
		err = fmt.Errorf("there is no file %q; for a command with arguments, list its words in a problem file", r.cheapModel[0])
	case strings.EqualFold(filepath.Ext(path), ".py"):
		command, err = program.Python(path)
	}
	return slices.Concat(command, program.PlacedArguments(r.Command, r.names)), err
}
