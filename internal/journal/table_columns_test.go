package journal

import (
	"fmt"
	"strings"
	"testing"
)

// counting returns a table with the given header and one row, in which each column holds its number.
func counting(header string) string {
	row := "1"
	for column := range strings.Count(header, ",") {
		row += fmt.Sprint(",", column+2)
	}
	return header + "\n" + row + "\n"
}

func roles(text string) []string { return strings.Split(text, ",") }

func TestHeadersAreReadAsMeantOrRefused(t *testing.T) {
	names, residuals := []string{"mass", "k"}, []string{AnyResiduals}
	for _, test := range []struct {
		text  string
		shape Shape
		want  string // the point and its value or outputs, or part of the error
	}{
		{counting("x2,x1,cost"), Shape{}, "[2 1] 3"},
		{counting("x[1],X_0,energy"), Shape{}, "[2 1] 3"},
		{counting("energy,x1,x2"), Shape{Variables: 2}, "[2 3] 1"},
		{counting("x1,x2,energy,seconds"), Shape{Variables: 2}, "[1 2] 3"},
		{counting("x1,x2,energy,weight"), Shape{Variables: 2}, "not clear which"},
		{counting("x1,x2,f,cost"), Shape{}, "[1 2] 3"},
		{counting("x1,x1,f"), Shape{}, `two columns are named "x1"`},
		{counting("x1,y1,x2,y2,f"), Shape{Variables: 4}, "[1 2 3 4] 5"},
		{counting("x1,y1,x2,y2,f"), Shape{}, `"y1", "y2" may or may not be variables`},
		{counting("x2,y2,x1,y1,f"), Shape{Variables: 4}, "may or may not be variables"},
		{counting("x1,x2,mass,f"), Shape{}, `"mass" may or may not be`},
		{counting("x1,x2,mass,f"), Shape{Variables: 2}, "[1 2] 4"},
		{"x1,who,f\n1,me,3\n", Shape{}, "[1] 3"},
		{counting("mass,k,f,seconds"), Shape{}, "[1 2] 3"},
		{counting("mass,k,f,seconds"), Shape{Variables: 2}, "[1 2] 3"},
		{counting("mass,k,f,memory"), Shape{Variables: 2}, "[1 2] 3"},
		{counting("mass,k,f,memory"), Shape{}, "f may be the value or a variable"},
		{counting("mass,k,f,memory"), Shape{Variables: 3}, "f may be the value or a variable"},
		{counting("amplitude,f,cost"), Shape{Variables: 2}, "[1 2] 3"},
		{counting("mass,loss,cost"), Shape{}, `any of "loss", "cost" may be`},
		{counting("Run,time,k,Cost (USD),Time (s)"), Shape{}, "[2 3] 4"},
		{counting("threads,block,seconds"), Shape{Variables: 2}, "[1 2] 3"},
		{counting("mass,k,energy,seconds"), Shape{Variables: 2}, "[1 2] 3"},
		{counting("mass,k,energy,seconds"), Shape{}, "not clear which"},
		{counting("evaluation,kind,f,best_f,radius,violation,mass,k"), Shape{}, "[7 8] 3"},
		{counting("# cost,mass,k"), Shape{}, "[2 3] 1"},
		{"# columns: cost, mass, k\n1 2 3\n", Shape{}, "[2 3] 1"},
		{"# f x2 x1\n1 2 3\n", Shape{}, "[3 2] 1"},
		{"# cost of runs\n1,2,3\n", Shape{}, "this comment may name the columns"},
		{"# made in May\n1,2,3\n", Shape{Names: names}, "[1 2] 3"},

		{counting("K (N/m),note,Mass,energy"), Shape{Names: names}, "[3 1] 4"},
		{counting("x2,x1,f"), Shape{Names: names}, "[2 1] 3"},
		{counting("mass,stiffness,f"), Shape{Names: names}, `no column is named "k"`},
		{counting("t,T,cost"), Shape{Names: []string{"T", "t"}}, "[2 1] 3"},
		{counting("cost,f,value"), Shape{Names: []string{"f", "cost"}}, "[2 1] 3"},

		{"1,2,3,4\n", Shape{Outputs: roles("f,le")}, "[1 2] [3 4]"},
		{"1,2,3,4\n", Shape{Variables: 1, Outputs: residuals}, "[1] [2 3 4]"},
		{"1,2,3,4\n", Shape{Outputs: residuals}, "nothing says where the residuals begin"},
		{"1,2,3\n", Shape{Variables: 2, Outputs: roles("f,le")}, "too few"},
		{counting("x1,r2,r1,f,seconds"), Shape{Outputs: residuals}, "[1] [3 2]"},
		{counting("x1,y1,x2,r1"), Shape{Outputs: residuals}, `"y1" may be a variable or an output`},
		{counting("x1,y1,x2,r1"), Shape{Variables: 3, Outputs: residuals}, "[1 2 3] [4]"},
		{counting("mass,k,cost"), Shape{Names: names, Outputs: residuals}, "the run needs residuals"},
		{counting("stress,k,cost,mass"), Shape{Names: names, Outputs: roles("f,le")}, "[4 2] [3 1]"},
		{counting("a,b,weight,stress"), Shape{Outputs: roles("f,le")}, "[1 2] [3 4]"},
		{counting("x1,f,c"), Shape{Outputs: roles("f,skip,ge")}, "[1] [2 0 3]"},
		{"x1,f,spare\n1,2,nan\n", Shape{Outputs: roles("f,skip")}, "[1] [2 0]"},
		{"1,nan,2\n", Shape{Outputs: roles("skip,f")}, "[1] [0 2]"},
		{counting("x1,f,c1,c2"), Shape{Outputs: roles("f,le")}, "the run needs the outputs f, le"},
		{"x1,f,c\n1,failed\n", Shape{Outputs: roles("f,le")}, "[1] [NaN]"},
		{"x1,f,c\n1,2,\n", Shape{Outputs: roles("f,le")}, "line 2, column 3"},
	} {
		warm, err := parseWarmStart(test.text, test.shape)
		if got := summary(warm, err); got != test.want && (err == nil || !strings.Contains(got, test.want)) {
			t.Errorf("%q for %+v: got %s, want %s", test.text, test.shape, got, test.want)
		}
	}
}

func summary(warm WarmStart, err error) string {
	switch {
	case err != nil:
		return err.Error()
	case warm.Outputs != nil:
		return fmt.Sprint(warm.Points[0], warm.Outputs[0])
	}
	return fmt.Sprint(warm.Points[0], warm.Values[0])
}

func TestTheReadingNamesEveryColumn(t *testing.T) {
	for text, want := range map[string]string{
		counting(",x2,x1,cost,seconds"): `the variables are "x1", "x2"; the value is "cost"; not used: column 1, "seconds"`,
		"1,2,3\n":                       "the variables are column 1, column 2; the value is column 3",
	} {
		if warm, err := parseWarmStart(text, Shape{}); warm.Reading != want {
			t.Errorf("got %s, %v; want %s", warm.Reading, err, want)
		}
	}
}

func TestAJournalIsMatchedToTheRun(t *testing.T) {
	const text = `{"format":"buplab-journal","version":2,"x0":[0,0],"names":["a","b"],"outputs":["f","le"]}
{"evaluation":1,"x":[1,2],"f":3,"outputs":[3,-4]}
`
	for want, shape := range map[string]Shape{
		"[1 2] 3":           {},
		"[2 1] [3 -4]":      {Names: []string{"b", "a"}, Outputs: roles("f,le")},
		`no variable "c"`:   {Names: []string{"a", "c"}},
		"needs residuals":   {Outputs: []string{AnyResiduals}},
		"the outputs f, ge": {Outputs: roles("f,ge")},
	} {
		if got := summary(parseWarmStart(text, shape)); !strings.Contains(got, want) {
			t.Errorf("%+v: got %s, want %s", shape, got, want)
		}
	}
}

func TestAnEmptyListOfOutputsMeansAValueAlone(t *testing.T) {
	const text = `{"format":"buplab-journal","version":2,"x0":[0],"outputs":[]}` + "\n"
	if _, err := parseWarmStart(text, Shape{Outputs: roles("f,le")}); !strings.Contains(fmt.Sprint(err), "give a value alone") {
		t.Errorf("got %v", err)
	}
}
