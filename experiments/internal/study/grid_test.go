package study

import (
	"strings"
	"testing"
)

// FuzzGridPoint asks that a solver's name be no grid's, or be spelt by its parts.
func FuzzGridPoint(f *testing.F) {
	f.Add("decay[prior.decay=-1.5 tau=0.3]")
	f.Add("a[plugin=my prior.py] (before)")
	f.Fuzz(func(t *testing.T, name string) {
		point := parseGridPoint(name)
		var settings []string
		for i, key := range point.Keys {
			if _, _, ok := point.Along(key); !ok {
				t.Fatalf("%+v has no line along %s", point, key)
			}
			settings = append(settings, key+"="+point.Values[i])
		}
		spelt := point.Name + "[" + strings.Join(settings, " ") + "]"
		if settings != nil && spelt != name && spelt != strings.Replace(name, point.Name+"[ ", point.Name+"[", 1) {
			t.Fatalf("%q was read as %q", name, spelt)
		}
	})
}
