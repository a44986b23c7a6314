package option

import (
	"strings"
	"testing"
)

type shared struct {
	Tries int `option:"tries" range:"[1,9]" help:"attempts"`
}

type sample struct {
	shared
	Rate   float64 `option:"rate" range:"(0,1]"`
	Mode   string  `option:"mode" choices:"hard,soft"`
	Switch bool    `option:"switch"`
}

func TestSetParsesEachType(t *testing.T) {
	var got sample
	for key, text := range map[string]string{"Tries": "3", "rate": " 1e0", "mode": "SOFT", "switch": "yes"} {
		if err := Set(&got, key, text); err != nil {
			t.Fatal(err)
		}
	}
	if want := (sample{shared{3}, 1, "soft", true}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if first := List(&got)[0]; first != (Info{"tries", "3", "attempts"}) {
		t.Errorf("listed %+v", first)
	}
}

func TestSetNamesTheCause(t *testing.T) {
	for _, c := range []struct{ key, text, want string }{
		{"rat", "1", `nearest is "rate"`},
		{"rate", "0", "(0,1]"},
		{"rate", "NaN", "(0,1]"},
		{"rate", "0,5", "must be a number"},
		{"tries", "1.5", "whole number"},
		{"mode", "sfot", `nearest is "soft"`},
		{"switch", "maybe", "true or false"},
	} {
		if err := Set(new(sample), c.key, c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s=%s: got %v, want %q", c.key, c.text, err, c.want)
		}
	}
	if err := Validate(new(sample)); err == nil || !strings.Contains(err.Error(), "tries") {
		t.Errorf("a zero struct gave %v", err)
	}
}

// FuzzSet holds that an accepted option is valid, and reads back from its listing.
func FuzzSet(f *testing.F) {
	for _, seed := range [][2]string{{"Tries", "3e0"}, {"rate", " 0x1p-2"}, {"mode", "SOFT"}, {"switch", "yes"}} {
		f.Add(seed[0], seed[1])
	}
	f.Fuzz(func(t *testing.T, key, text string) {
		got, again := sample{shared{1}, 0.5, "hard", false}, sample{}
		if Set(&got, key, text) != nil {
			return
		}
		for _, info := range List(&got) {
			if err := Set(&again, info.Key, info.Value); err != nil {
				t.Fatal(err)
			}
		}
		if again != got {
			t.Errorf("%+v read back as %+v", got, again)
		}
	})
}
