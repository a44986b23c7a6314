package document

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/buplab/buplab/experiments/internal/figure"
)

func sample(name string) Document {
	table := &Table{
		Columns: []Column{{Title: "Solver"}, {Title: "τ = 1e-3", Keys: []string{"error", "spread"}}},
		Rows: [][]Cell{
			{Label(name), {Text: "4.2e-15", Values: []float64{4.25e-15, math.NaN()}, Stress: Best}},
			{Label("[b]"), {Text: "–"}},
		},
	}
	chart := figure.Chart{Panels: []figure.Panel{{Title: name, Series: []figure.Series{{Name: name}}}}}
	return Document{Title: name, Notes: []string{name}, Sections: []Section{{Title: name, Items: []Item{
		{Name: "../" + name, Caption: name, Table: table, Headline: true},
		{Name: name, Title: name, Figure: chart},
	}}}}
}

func writeFolder(t *testing.T, d Document, dir string) {
	t.Helper()
	if _, err := d.WriteFolder(t.Context(), dir); err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, dir, pattern string) string {
	t.Helper()
	matches, _ := filepath.Glob(filepath.Join(dir, pattern))
	if len(matches) != 1 {
		t.Fatalf("%s matches %q, want one file", pattern, matches)
	}
	data, err := os.ReadFile(matches[0])
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestNamesStayText(t *testing.T) {
	dir := t.TempDir()
	d := sample("=A1<script>\\input{x}_%\n\x1b[2J")
	writeFolder(t, d, dir)
	var terminal strings.Builder
	d.WriteText(&terminal, false)

	for _, format := range []struct{ content, want, never string }{
		{read(t, dir, "index.html"), "=A1&lt;script&gt;", "<script"},
		{read(t, dir, "figures/*.svg"), "=A1&lt;script&gt;", "\x1b"},
		{read(t, dir, "tables/*.csv"), "\n'=A1", "\n="},
		{read(t, dir, "tables/*.tex"), `\textbackslash{}input\{x\}\_\%`, `\input`},
		{terminal.String(), "=A1<script>", "\x1b"},
	} {
		if !strings.Contains(format.content, format.want) || strings.Contains(format.content, format.never) {
			t.Errorf("want %q and never %q in:\n%s", format.want, format.never, format.content)
		}
	}
}

func TestTableFormats(t *testing.T) {
	dir := t.TempDir()
	writeFolder(t, sample("a"), dir)
	if got, want := read(t, dir, "tables/a.csv"), "solver,error,spread\na,4.25e-15,\n[b],,\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	const want = `\begin{tabular}{lr}
\toprule
Solver & $\tau$ = $10^{-3}$ \\
\midrule
{a} & {\bfseries\boldmath $4.2\times10^{-15}$} \\
{[b]} & -- \\
\bottomrule
\end{tabular}
`
	if got := read(t, dir, "tables/a.tex"); !strings.HasSuffix(got, want) {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestOnlyAnEarlierReportIsReplaced(t *testing.T) {
	dir := t.TempDir()
	writeFolder(t, sample("first"), dir)
	if err := os.WriteFile(filepath.Join(dir, "tables", "own.txt"), []byte("own"), 0o666); err != nil {
		t.Fatal(err)
	}
	writeFolder(t, sample("second"), dir)
	if !strings.Contains(read(t, dir, "tables/*.csv"), "second") || read(t, dir, "tables/own.txt") != "own" {
		t.Error("the new table or the user's own file is not as it should be")
	}

	if err := os.WriteFile(filepath.Join(dir, "index.html"), []byte("my site"), 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := sample("third").WriteFolder(t.Context(), dir); err == nil || read(t, dir, "index.html") != "my site" {
		t.Errorf("another page was not refused and kept: %v", err)
	}
}
