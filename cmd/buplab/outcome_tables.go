package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/internal/run/spec"
)

// writeTable writes a blank line and then rows in columns.
func writeTable(w io.Writer, rows [][]string) {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		fmt.Fprintln(table, strings.Join(row, "\t"))
	}
	_ = table.Flush() // a Builder takes all
	fmt.Fprintln(w)
	for line := range strings.Lines(text.String()) {
		fmt.Fprintln(w, strings.TrimRight(line, " \n"))
	}
}

// estimate formats entry i of values, which may be missing or withheld.
func estimate(values []float64, i int) string {
	if i >= len(values) || math.IsNaN(values[i]) || math.IsInf(values[i], 0) {
		return "-"
	}
	return fmt.Sprintf("%.4g", values[i]+0) // adding 0 turns −0 into 0
}

// writeVariables writes a row for each variable, if there is more to say than x does.
func (o outcome) writeVariables(w io.Writer) {
	hasErrors := slices.ContainsFunc(o.StandardErrors, func(e float64) bool { return !math.IsNaN(e * 0) })
	if o.plan.Names == nil && !hasErrors && len(o.Undetermined) == 0 {
		return
	}
	rows := [][]string{{"variable", "value", "standard error", ""}}
	for i, label := range spec.Labels(o.plan.Names, len(o.X)) {
		rows = append(rows, []string{label, fmt.Sprintf("%.8g", o.X[i]), estimate(o.StandardErrors, i), o.remarkOn(i)})
	}
	if !hasErrors {
		for i, row := range rows {
			rows[i] = slices.Delete(row, 2, 3)
		}
	}
	writeTable(w, rows)
	if hasErrors {
		fmt.Fprintln(w, "Standard errors assume independent residuals of one variance, which is estimated from f,\n"+
			"and a model that is nearly linear within them.")
	}
	if pairs := o.strongCorrelations(); pairs != nil {
		fmt.Fprintf(w, "Strongly correlated: %s.\n", abridgedList(pairs))
	}
}

func (o outcome) remarkOn(variable int) string {
	isOn := func(bounds []float64) bool { return bounds != nil && bounds[variable] == o.X[variable] }
	switch {
	case isOn(o.plan.Lower) && isOn(o.plan.Upper):
		return "fixed"
	case isOn(o.plan.Lower):
		return "on its lower bound"
	case isOn(o.plan.Upper):
		return "on its upper bound"
	case slices.Contains(o.AtBounds, variable):
		return "on a linear constraint"
	case slices.Contains(o.Undetermined, variable):
		return "not determined by the data"
	}
	return ""
}

func (o outcome) strongCorrelations() (pairs []string) {
	const strong = 0.95
	labels := spec.Labels(o.plan.Names, len(o.X))
	for i, row := range o.Correlations {
		for j := i + 1; j < len(row); j++ {
			if math.Abs(row[j]) >= strong {
				pairs = append(pairs, fmt.Sprintf("%s and %s (%.3f)", labels[i], labels[j], row[j]))
			}
		}
	}
	return pairs
}

// A constraint asks that lower ≤ value ≤ upper.
type constraint struct {
	text                string
	value, lower, upper float64
	multiplier          string
}

// constraints lists those that the program prints, and then the linear ones.
func (o outcome) constraints() (all []constraint) {
	for position, role := range o.plan.Outputs {
		if !spec.IsConstraint(role) || len(all) == len(o.Constraints) {
			continue
		}
		c, relation := constraint{value: o.Constraints[len(all)], multiplier: estimate(o.Multipliers, len(all))}, "="
		switch role {
		case buplab.RoleAtMostZero:
			c.lower, relation = math.Inf(-1), "<="
		case buplab.RoleAtLeastZero:
			c.upper, relation = math.Inf(1), ">="
		}
		c.text = fmt.Sprintf("output %d %s 0", position+1, relation)
		all = append(all, c)
	}
	for k, linear := range o.plan.Linear {
		c := constraint{text: linear.Text, lower: linear.Lower, upper: linear.Upper, multiplier: estimate(o.LinearMultipliers, k)}
		for i, coefficient := range linear.Coefficients {
			c.value += coefficient * o.X[i]
		}
		all = append(all, c)
	}
	return all
}

// writeConstraints lists the broken constraints, then the active ones, and counts the rest.
func (o outcome) writeConstraints(w io.Writer) {
	var broken, active [][]string
	all := o.constraints()
	for _, c := range all {
		margin := min(c.value-c.lower, c.upper-c.value)
		row := []string{c.text, fmt.Sprintf("%.3g", margin+0), c.multiplier}
		if margin < -o.plan.Feasibility {
			broken = append(broken, append(row, "broken"))
		} else if margin <= o.plan.Feasibility || c.multiplier != "-" && c.multiplier != "0" {
			active = append(active, append(row, "active"))
		}
	}
	rows := slices.Concat(broken, active)
	if len(rows) == 0 {
		if len(all) > 0 {
			fmt.Fprintln(w, "\nNo constraint is active: each holds with room to spare.")
		}
		return
	}
	writeTable(w, append([][]string{{"constraint", "margin", "multiplier", ""}}, rows[:min(len(rows), mostListed)]...))
	if len(rows) > mostListed || len(rows) < len(all) {
		fmt.Fprintf(w, "In all: %d broken, %d active, %d with room to spare.\n", len(broken), len(active), len(all)-len(rows))
	}
	if slices.ContainsFunc(active, func(row []string) bool { return row[2] != "-" }) {
		fmt.Fprintln(w, "A multiplier's size is the gain in f for each unit by which its constraint is eased.")
	}
}
