package spec

import "testing"

// FuzzValues holds that a value which is accepted reads back from the way it prints.
func FuzzValues(f *testing.F) {
	for _, seed := range []string{"[1, -2.5 inf]", "1e4", "2h30m", "0.5", "0x10", "mass, k", "Yes"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, value := range []Value{new(numbers), new(number), new(count), new(seed), new(Duration), new(words), new(truth)} {
			if value.Set(text) != nil {
				continue
			}
			printed := value.String()
			if err := value.Set(printed); err != nil || value.String() != printed {
				t.Errorf("%T: %q prints as %q, which reads as %q, %v", value, text, printed, value, err)
			}
		}
	})
}
