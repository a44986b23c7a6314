package plugins_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/priors/accepted"
	"github.com/buplab/buplab/priors/plugins"
)

func TestFaultAtTheStart(t *testing.T) {
	for role, cause := range map[string]string{
		"crashes":           "crashed (exit status 3) as it started",
		"returns":           "exited without serving",
		"banner":            `printed "Welcome!" on stdout`,
		"unfinished banner": `printed "Loading...`,
		"version 2":         "speaks protocol version 2, but this buplab speaks version 1",
		"network":           "must use a Unix socket",
	} {
		t.Run(role, func(t *testing.T) {
			t.Setenv(roleKey, role)
			_, err := plugins.Start(t.Context(), plugins.Config{Path: self()})
			wantMessage(t, err, self(), cause, "last words")

			plugin := start(t, plugins.Config{Fallback: accepted.New()})
			wantMessage(t, plugin.Fault(), cause)
			if _, err := plugin.Prior(newRequest(2)); err != nil {
				t.Errorf("the fallback did not answer: %v", err)
			}
		})
	}
}

func TestHangAtTheStart(t *testing.T) {
	t.Setenv(roleKey, "hangs")
	_, err := plugins.Start(t.Context(), plugins.Config{Path: self(), Timeout: 100 * time.Millisecond})
	wantMessage(t, err, self(), "no answer within 100ms")
}

func TestHangDuringARun(t *testing.T) {
	t.Parallel()
	wantMessage(t, hang(t, self()), self(), "no answer within")
}

// hang returns the error from a call that hangs, under the shortest timeout in
// which this machine starts the plugin.
func hang(t *testing.T, path string) error {
	config := plugins.Config{Path: path, Options: map[string]string{"act": "hang"}}
	for config.Timeout = 200 * time.Millisecond; ; config.Timeout *= 2 {
		plugin, err := plugins.Start(t.Context(), config)
		if err == nil {
			defer plugin.Close()
			_, err = plugin.Prior(newRequest(2))
			return err
		}
		if config.Timeout > time.Minute {
			t.Fatal(err)
		}
	}
}

func TestFaultDuringARun(t *testing.T) {
	t.Setenv(roleKey, "talks")
	for act, causes := range map[string][]string{
		"crash":        {"crashed (exit status 3)"},
		"panic":        {"index out of range", "main_test.go:"},
		"error":        {"out of ideas"},
		"nan":          {"entry 1 of the mean is NaN"},
		"trusted mean": {"must give both"},
		"nothing":      {"the prior is empty"},
		"short":        {"the mean has 5 entries, but 2 variables need 6"},
		"indefinite":   {"not positive definite"},
	} {
		t.Run(act, func(t *testing.T) {
			causes = append(causes, self(), "last words")
			x0 := []float64{-1.2, 1}
			plugin := start(t, plugins.Config{}, "act", act, "after", "3")
			result, err := buplab.Minimize(t.Context(), rosenbrock, x0, buplab.WithPriorSource(plugin))
			wantMessage(t, err, causes...)
			if first, _ := rosenbrock(x0); result.Status != buplab.StatusFailed || !(result.F < first) {
				t.Errorf("got %s with f = %g, want a failed run with its best point", result.Status, result.F)
			}

			plugin = start(t, plugins.Config{Fallback: accepted.NewLearned()}, "act", act, "after", "3")
			result, err = buplab.Minimize(t.Context(), rosenbrock, x0, buplab.WithPriorSource(plugin))
			if err != nil || result.F > 1e-8 {
				t.Errorf("with a fallback got f = %g and the error %v", result.F, err)
			}
			wantMessage(t, plugin.Fault(), causes...)
		})
	}
}

func TestPrintingDuringARunGoesToTheLog(t *testing.T) {
	var log strings.Builder
	plugin := start(t, plugins.Config{Log: &log}, "act", "print")
	if _, err := plugin.Prior(newRequest(2)); err != nil {
		t.Fatal(err)
	}
	plugin.Close()
	if !strings.Contains(log.String(), "prints on stdout") || !strings.HasSuffix(log.String(), "thinking\n") {
		t.Errorf("the log holds %q", log.String())
	}
}

func TestCancellingIsNoFault(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	plugin, err := plugins.Start(ctx, plugins.Config{Path: self(), Options: map[string]string{"act": "hang"}, Fallback: accepted.New()})
	if err != nil {
		t.Fatal(err)
	}
	defer plugin.Close()
	time.AfterFunc(20*time.Millisecond, cancel)
	if _, err := plugin.Prior(newRequest(2)); !errors.Is(err, context.Canceled) || plugin.Fault() != nil {
		t.Errorf("got the error %v and the fault %v", err, plugin.Fault())
	}
}
