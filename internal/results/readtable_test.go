package results

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
)

const columns = "solver,suite,problem,n,seed,noise,evaluations,hit1,hit3,hit5,hit7,rel_error\n"

func TestPeers(t *testing.T) {
	runs, solved := collect(t, Peers()), 0
	for _, run := range runs {
		if run.Solver == "prima-newuoa" && run.Suite == "paper" && run.Seed == 42 && run.Hits[3] > 0 {
			solved++
		}
	}
	if len(runs) != 1504 || solved != 78 {
		t.Errorf("%d runs, of which PRIMA's NEWUOA solves %d", len(runs), solved)
	}
}

func TestPeerNamesAreThoseOfTheTables(t *testing.T) {
	found := map[string]bool{}
	for _, run := range append(collect(t, Peers()), collect(t, CUTEstPeers())...) {
		found[run.Solver] = true
	}
	if got, want := slices.Sorted(slices.Values(PeerNames())), slices.Sorted(maps.Keys(found)); !slices.Equal(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func TestTablesAsToolsSaveThem(t *testing.T) {
	const plain = columns + "s,paper,trid,5,42,0,65,20,37,,,3e-4\n"
	want := fmt.Sprint(collect(t, tableRuns("t.csv", []byte(plain))))
	for name, text := range map[string]string{
		"semicolons":     strings.ReplaceAll(plain, ",", ";") + ";;;\n",
		"decimal commas": "sep=;\n" + strings.NewReplacer(",", ";", "3e-4", "3,0E-04").Replace(plain),
		"title":          "Runs of May 2025,,\n# by us\n\n" + plain + "# the end\n",
		"joined files":   columns + plain,
		"spaces":         strings.ReplaceAll(strings.Replace(plain, ",,,", ",NA,NA,", 1), ",", "  "),
		"exponents":      strings.Replace(plain, "5,42,0,65", "5.000e+00,4.2E1,0,6.5e+01", 1),
		"capitals":       strings.ReplaceAll(plain, "paper,trid", "Paper,TRID"),
		"tabs":           strings.ReplaceAll(plain, ",", "\t"),
		"pandas":         "," + strings.ToUpper(columns) + "0, s,paper,trid,5,42,0.0,65,20.0,37.0,NaN,NA,0.0003",
	} {
		if got := fmt.Sprint(collect(t, tableRuns("t.csv", []byte(text)))); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func TestTableFaultsNameTheLine(t *testing.T) {
	for text, want := range map[string]string{
		"":           "the file is empty",
		"solver,n\n": `line 1: no column "suite"`,
		columns + "s,paper,trid,five,42,0,65,,,,,1":                         `line 2: n is "five"`,
		columns + "s,paper,trid,5,42,0,65,,,,,0,5":                          "line 2: 13 cells under 12",
		strings.ReplaceAll(columns, ",", ";") + "s;a;b;5;42;0,1;65;;;;;1.5": `line 2: noise is "0,1", whose comma is not a decimal mark`,
		strings.ReplaceAll(columns, ",", ";") + "s;a;b;5;42;0;1.200;;;;;1":  `line 2, column 7: "1.200" is ambiguous`,
	} {
		var got error
		for _, got = range tableRuns("t.csv", []byte(text)) {
			continue
		}
		if got == nil || !strings.Contains(got.Error(), "t.csv: "+want) {
			t.Errorf("got %v, want %s", got, want)
		}
	}
}

func TestNamesAndMessagesDoNotPassForSyntax(t *testing.T) {
	text := strings.TrimSpace(columns) + ",error\n#1,paper,trid,5,42,0,65,,,,,1,failed; at 1 2 3 4 5 6 7 8 9 | code 2\n"
	if runs := collect(t, tableRuns("t.csv", []byte(text))); len(runs) != 1 || runs[0].Solver != "#1" || !strings.HasSuffix(runs[0].Error, "code 2") {
		t.Errorf("got %+v", runs)
	}
}
