package journal

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

var tables = map[string]string{
	"plain":                   "1.5,-2,0.001\n3,4,nan\n",
	"header":                  "\ufeffmass,stiffness,cost\r\n1.5,-2,1E-03\r\n3,4,#DIV/0!\r\n",
	"decimal commas":          "sep=;\na;b;c;\n1,5;-2;1,00E-03;\n;;;\n3;4;#NV;\n",
	"quoted commas":           "a,b,c\n\"1,5\",\"-2\",\"0,001\"\n3,4,failed\n",
	"tabs":                    "a, mm\tb\tc\n1.5\t−2\t0.001\n3\t4\tNA\n",
	"spaces":                  "# numpy\n 1.5  -2  1.0D-3\n 3 4 nan\n",
	"title":                   "Runs of May,,\n\na,b,c\n1.5,-2,0.001\n3,4,nan\n",
	"row numbers":             ",a,b,c\n0,1.5,-2,0.001\n1,3,4,nan\n",
	"named columns":           "kind,f,x2,x1,note\ntrial,0.001,-2,1.5,good\nrepair,NaN,4,3\n",
	"value first":             "f,a,b\n0.001,1.5,-2\nnan,3,4\n",
	"value named":             "a,Cost,b\n1.5,0.001,-2\n3,nan,4\n",
	"rows not yet run":        "a,b,c\n1.5,-2,0.001\n7,8,\n3,4,nan\n",
	"points among semicolons": "1.500;-2;0.001\n3;4;nan\n",
	"a column of words":       "a,b,cost,who\n1.5,-2,0.001,me\n3,4,nan,you\n",
	"joined files":            "a,b,c\n1.5,-2,0.001\na,b,c\n3,4,nan\n",
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	for name, text := range tables {
		points, values, err := ReadEvaluations(writeFile(t, text))
		if got := fmt.Sprint(points, values); got != "[[1.5 -2] [3 4]] [0.001 NaN]" {
			t.Errorf("%s: got %s, %v", name, got, err)
		}
	}
}

func TestTablesThatAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"":                              "no evaluations",
		"a,b\n":                         "no evaluations",
		"1\n2\n":                        "one column",
		"1,2\n1,2,3\n":                  "line 2 has 3 columns",
		"1,2,3\n1,2\n":                  "line 2 has 2 columns",
		"a,b,c\n\n1,x,3\n1,2,3\n":       `line 3, column 2: "x"`,
		"1,2\n#REF!,2\n":                "line 2, column 1",
		"inf,2\n":                       "line 1, column 1",
		"\"1,234\",5\n":                 `"1,234" is not a plain number`,
		"1.23;5,5\n":                    `"5,5" is not a plain number`,
		"a;b\n1.200;5\n3;4\n":           `line 2, column 1: "1.200" is ambiguous`,
		"1;2.500\n3;4,5\n":              `"2.500" is ambiguous`,
		"a,b\n1,50%\n":                  "line 2, column 2",
		`{"x":[1],"f":2}` + "\n" + `{}`: "not a buplab journal",
	} {
		if _, _, err := ReadEvaluations(writeFile(t, text)); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%.30q: want an error with %q, got %v", text, want, err)
		}
	}
}

// FuzzTable holds that an accepted table is a rectangle of finite points.
func FuzzTable(f *testing.F) {
	for _, text := range tables {
		f.Add(text, uint8(len(text)))
	}
	f.Add(`{"format":"buplab-journal","version":2,"x0":[0],"outputs":["skip","f","le"]}`+"\n"+`{"evaluation":1,"x":[1],"f":2,"outputs":[null,2,3]}`, uint8(4))
	f.Fuzz(func(t *testing.T, text string, kind uint8) {
		shape := []Shape{
			{}, {Variables: 2}, {Names: []string{"a", "b"}}, {Outputs: []string{AnyResiduals}}, {Variables: 1, Outputs: []string{"skip", "f", "le"}},
		}[kind%5]
		warm, err := parseWarmStart(text, shape)
		if err != nil {
			return
		}
		points, values := warm.Points, warm.Values
		for _, x := range points {
			if len(x) == 0 || len(x) != len(points[0]) || len(points) != len(values) {
				t.Fatalf("points %v, values %v", points, values)
			}
			for _, v := range x {
				if math.IsNaN(v) || math.IsInf(v, 0) {
					t.Fatalf("point %v", x)
				}
			}
		}
	})
}
