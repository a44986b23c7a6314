package spec

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/internal/option"
)

// maxOutputs keeps a mistyped count from filling the memory.
const maxOutputs = 1_000_000

// Roles says what each number of a value line is. It is written as in "f,le:3".
type Roles []buplab.Role

// Type implements [Value].
func (v *Roles) Type() string { return "roles" }

func (v *Roles) String() string {
	var items []string
	for rest := *v; len(rest) > 0; {
		same := slices.IndexFunc(rest, func(role buplab.Role) bool { return role != rest[0] })
		if same < 0 {
			same = len(rest)
		}
		items = append(items, strings.TrimSuffix(fmt.Sprintf("%s:%d", rest[0], same), ":1"))
		rest = rest[same:]
	}
	return strings.Join(items, ",")
}

// Set implements [Value]. Spaces may separate the roles, as in NOMAD's files.
func (v *Roles) Set(s string) error {
	*v = nil
	s = strings.ReplaceAll(s, ": ", ":")
	for item := range strings.FieldsFuncSeq(s, func(c rune) bool { return c == ',' || unicode.IsSpace(c) }) {
		word, times, repeated := strings.Cut(item, ":")
		role, err := parseRole(word)
		if err != nil {
			return err
		}
		n := 1
		if repeated {
			if n, err = strconv.Atoi(times); err != nil || n < 1 {
				return fmt.Errorf("%q needs a count of 1 or more after its colon, as in r:20", item)
			}
		}
		if n > maxOutputs-len(*v) {
			return fmt.Errorf("the limit is %d outputs", maxOutputs)
		}
		*v = append(*v, slices.Repeat(Roles{role}, n)...)
	}
	if len(*v) == 0 {
		return errors.New("write a role for each number, as in f,le,le")
	}
	return nil
}

func (v *Roles) setList(items []string) error { return v.Set(strings.Join(items, ",")) }

// parseRole also knows NOMAD's output types, all of whose constraints are c ≤ 0.
func parseRole(word string) (buplab.Role, error) {
	switch strings.ToLower(word) {
	case "f", "obj":
		return buplab.RoleValue, nil
	case "r":
		return buplab.RoleResidual, nil
	case "le", "pb", "cstr", "eb":
		return buplab.RoleAtMostZero, nil
	case "ge":
		return buplab.RoleAtLeastZero, nil
	case "eq":
		return buplab.RoleZero, nil
	case "skip", "cnt_eval", "nothing", "extra_o", "-":
		return buplab.RoleSkip, nil
	}
	return "", option.Unknown("role", word, []string{"f", "r", "le", "ge", "eq", "skip"})
}

// IsConstraint reports whether a role is le, ge or eq.
func IsConstraint(role buplab.Role) bool {
	return role == buplab.RoleAtMostZero || role == buplab.RoleAtLeastZero || role == buplab.RoleZero
}
