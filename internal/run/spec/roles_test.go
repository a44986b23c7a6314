package spec

import (
	"slices"
	"strings"
	"testing"
)

func TestRoles(t *testing.T) {
	for text, want := range map[string]string{
		"f,le,le, eq": "f,le:2,eq", "r:20,ge": "r:20,ge", "r: 11 r": "r:12",
		"OBJ PB CSTR EB CNT_EVAL NOTHING EXTRA_O -": "f,le:3,skip:4",
		"f,lee": `the nearest is "le"`, "r:0": "a count of 1", "r:999999,le:2": "the limit", ",": "a role for each",
	} {
		var roles Roles
		if err := roles.Set(text); err != nil && !strings.Contains(err.Error(), want) || err == nil && roles.String() != want {
			t.Errorf("%s: got %s, %v; want %s", text, &roles, err, want)
		}
	}
}

func FuzzRoles(f *testing.F) {
	f.Add("r:21, OBJ le")
	f.Fuzz(func(t *testing.T, text string) {
		var roles, again Roles
		if roles.Set(text) == nil && (again.Set(roles.String()) != nil || !slices.Equal(roles, again)) {
			t.Errorf("%q is written as %s", text, &roles)
		}
	})
}
