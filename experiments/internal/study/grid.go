package study

import (
	"regexp"
	"slices"
	"strings"
)

// GridPoint is a solver's place in a sweep's grid. It is read from the name that
// the sweep gave, such as "decay[prior.decay=1.5 tau=1]", so a table has it too.
type GridPoint struct {
	Name         string
	Keys, Values []string
}

var gridKey = regexp.MustCompile(`(?:^| )([\w.-]+)=`)

// parseGridPoint returns the zero value for a solver that is not of a grid.
func parseGridPoint(solver string) GridPoint {
	name, settings, _ := strings.Cut(solver, "[")
	settings, closed := strings.CutSuffix(settings, "]")
	values := gridKey.Split(settings, -1)
	if !closed || len(values) < 2 || values[0] != "" {
		return GridPoint{}
	}
	point := GridPoint{Name: name, Values: values[1:]}
	for _, match := range gridKey.FindAllStringSubmatch(settings, -1) {
		point.Keys = append(point.Keys, match[1])
	}
	return point
}

// Along returns the value of one key, and a name for the line of the grid on
// which only that key varies. It is false if the point lacks the key.
func (g GridPoint) Along(key string) (value, line string, ok bool) {
	at := slices.Index(g.Keys, key)
	if at < 0 {
		return "", "", false
	}
	var others []string
	for i, other := range g.Keys {
		if i != at {
			others = append(others, other+"="+g.Values[i])
		}
	}
	if line = g.Name; len(others) > 0 {
		line += "[" + strings.Join(others, " ") + "]"
	}
	return g.Values[at], line, true
}
