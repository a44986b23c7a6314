package document

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"github.com/buplab/buplab/experiments/internal/figure"
)

// latex returns a tabular environment for booktabs. It is left without a
// float, so that an author can place, scale and caption it.
func (t *Table) latex(caption string) []byte {
	var out bytes.Buffer
	var alignment string
	titles := make([]string, len(t.Columns))
	for j, column := range t.Columns {
		titles[j] = typeset(column.Title)
		if column.Numeric() {
			alignment += "r"
		} else {
			alignment += "l"
		}
	}
	fmt.Fprintf(&out, "%% %s\n%% Needs \\usepackage{booktabs}.\n", typeset(caption))
	fmt.Fprintf(&out, "\\begin{tabular}{%s}\n\\toprule\n%s \\\\\n\\midrule\n", alignment, strings.Join(titles, " & "))
	for _, row := range t.Rows {
		cells := make([]string, len(row))
		for j, cell := range row {
			cells[j] = cell.latex(t.Columns[j])
		}
		fmt.Fprintf(&out, "%s \\\\\n", strings.Join(cells, " & "))
	}
	out.WriteString("\\bottomrule\n\\end{tabular}\n")
	return out.Bytes()
}

func (c Cell) latex(column Column) string {
	switch {
	case !column.Numeric():
		// The braces keep a leading [ or * from the \\ of the row before.
		return "{" + latexEscapes.Replace(figure.Printable(c.Text)) + "}"
	case c.Detail != "":
		return `\begin{tabular}[t]{@{}r@{}}{` + typeset(c.Shown()) + `}\\{\footnotesize ` + typeset(c.Detail) + `}\end{tabular}`
	case c.Stress == Best:
		return `{\bfseries\boldmath ` + typeset(c.Shown()) + "}"
	default:
		return typeset(c.Shown())
	}
}

var (
	latexEscapes = strings.NewReplacer(
		`\`, `\textbackslash{}`, `{`, `\{`, `}`, `\}`, `$`, `\$`, `&`, `\&`, `#`, `\#`, `%`, `\%`, `_`, `\_`,
		`^`, `\textasciicircum{}`, `~`, `\textasciitilde{}`, `<`, `$<$`, `>`, `$>$`, `|`, `$|$`,
		"τ", `$\tau$`, "σ", `$\sigma$`, "δ", `$\delta$`, "µ", `$\mu$`, "≤", `$\le$`, "≥", `$\ge$`, "±", `$\pm$`,
		"×", `$\times$`, "−", `$-$`, "–", `--`, "†", `$\dagger$`, "∞", `$\infty$`,
	)
	scientific = regexp.MustCompile(`\b(\d(?:\.\d+)?)e\+?(-?\d+)\b`)
)

// typeset escapes text and sets numbers such as 4.2e-15 as powers of ten.
func typeset(text string) string {
	text = scientific.ReplaceAllString(latexEscapes.Replace(figure.Printable(text)), `$$${1}\times10^{${2}}$$`)
	return strings.ReplaceAll(text, `$1\times10`, `$10`)
}
