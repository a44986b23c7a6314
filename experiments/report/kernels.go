package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/buplab/buplab/experiments/internal/document"
	"github.com/buplab/buplab/experiments/internal/figure"
	"github.com/buplab/buplab/internal/bench"
)

// machine is one file of kernel timings.
type machine struct {
	*bench.File
	// name is the CPU's, with the path if that alone would be ambiguous.
	name, path string
}

func compareMachines(paths []string) (document.Document, error) {
	var machines []machine
	withCPU := map[string]int{}
	for _, path := range paths {
		file, err := bench.Read(path)
		if err != nil {
			return document.Document{}, err
		}
		machines = append(machines, machine{File: file, name: cmp.Or(file.CPU, path), path: path})
		withCPU[file.CPU]++
	}
	for i, m := range machines {
		if withCPU[m.CPU] > 1 {
			machines[i].name += " (" + m.path + ")"
		}
	}

	var byMachine []document.Item
	for i, m := range machines {
		byMachine = append(byMachine, m.setsChart(i)...)
	}
	return document.Document{Title: "Kernel timings", Sections: []document.Section{
		section("Across CPUs", "", slices.Concat(machineTable(machines), speedTable(machines), speedCharts(machines))),
		section("Each CPU", "", byMachine),
	}}, nil
}

func machineTable(machines []machine) []document.Item {
	var rows [][]document.Cell
	for i, m := range machines {
		peak := missing()
		if m.PeakGFLOPS > 0 {
			peak = number("%.1f", m.PeakGFLOPS)
		}
		rows = append(rows, []document.Cell{
			count(i + 1), document.Label(m.CPU), document.Label(m.Platform), document.Label(m.Kernels), peak,
			document.Label(m.Buplab), document.Label(m.path),
		})
	}
	return tableItem(document.Item{
		Name: "cpus", Title: "Machines", Headline: true,
		Caption: "The kernel set is the one that a solver uses. The peak is the measured rate of multiply-adds on one core.",
	}, []document.Column{
		numbers("No.", "number"), {Title: "CPU"}, {Title: "Platform"}, {Title: "Kernels"},
		numbers("Peak GFLOP/s", "peak_gflops"), {Title: "Version"}, {Title: "File"},
	}, rows)
}

// inUse returns the timings of the set that a solver uses on the machine.
func (m machine) inUse() []bench.Result {
	return slices.DeleteFunc(slices.Clone(m.Results), func(r bench.Result) bool { return r.Implementation != m.Kernels })
}

func speedTable(machines []machine) []document.Item {
	columns := []document.Column{{Title: "Kernel"}, {Title: "Shape"}}
	var rows [][]document.Cell
	rowOf := map[[2]string]int{}
	for j, m := range machines {
		columns = append(columns, numbers(fmt.Sprintf("CPU %d", j+1),
			fmt.Sprint("gflops_", j+1), fmt.Sprint("nanoseconds_", j+1), fmt.Sprint("spread_", j+1), fmt.Sprint("peak_share_", j+1)))
		for _, r := range m.inUse() {
			key := [2]string{r.Kernel, r.Shape}
			if _, seen := rowOf[key]; !seen {
				rowOf[key] = len(rows)
				labels := []document.Cell{document.Label(r.Kernel), document.Label(r.Shape)}
				rows = append(rows, append(labels, slices.Repeat([]document.Cell{missing()}, len(machines))...))
			}
			rows[rowOf[key]][2+j] = speedCell(r)
		}
	}
	return tableItem(document.Item{
		Name: "speeds", Title: "Speeds", Headline: true, Folded: true,
		Caption: "GFLOP/s of each machine's kernel set, and in brackets its share of the peak.",
	}, columns, rows)
}

func speedCell(r bench.Result) document.Cell {
	cell := document.Cell{Text: fmt.Sprintf("%.1f", r.GFLOPS), Values: []float64{r.GFLOPS, r.Nanoseconds, r.Spread}}
	if r.PeakShare > 0 {
		cell.Text += fmt.Sprintf(" (%.0f%%)", 100*r.PeakShare)
		cell.Values = append(cell.Values, r.PeakShare)
	}
	return cell
}

func speedCharts(machines []machine) []document.Item {
	speed, share := newKernelChart("GFLOP/s"), newKernelChart("Share of the peak (%)")
	for i, m := range machines {
		for _, r := range m.inUse() {
			speed.add(r, m.name, i, r.GFLOPS)
			if r.PeakShare > 0 {
				share.add(r, m.name, i, 100*r.PeakShare)
			}
		}
	}
	return slices.Concat(
		chartItem(document.Item{Name: "speed", Title: "Speed by size", Caption: "Each machine's kernel set, on one core."}, speed.Chart),
		chartItem(document.Item{
			Name: "peak-share", Title: "Share of the peak by size", Caption: "How well the kernels use each core, whatever its speed.",
		}, share.Chart),
	)
}

func (m machine) setsChart(index int) []document.Item {
	chart := newKernelChart("GFLOP/s")
	// This order gives each the same look on every machine.
	implementations := []string{m.Kernels, "gonum", "go"}
	for _, r := range m.Results {
		if !slices.Contains(implementations, r.Implementation) {
			implementations = append(implementations, r.Implementation)
		}
		chart.add(r, r.Implementation, slices.Index(implementations, r.Implementation), r.GFLOPS)
	}
	return chartItem(document.Item{
		Name: fmt.Sprint("cpu-", index+1), Title: m.name, Caption: "Each kernel set beside gonum.",
	}, chart.Chart)
}

// kernelChart has a panel for each kernel.
type kernelChart struct{ figure.Chart }

func newKernelChart(quantity string) *kernelChart {
	return &kernelChart{figure.Chart{
		X: figure.Axis{Label: "Size", Scale: figure.Log2}, Y: figure.Axis{Label: quantity, Include: []float64{0}}, Columns: 3,
	}}
}

func (c *kernelChart) add(r bench.Result, name string, style int, value float64) {
	p := slices.IndexFunc(c.Panels, func(panel figure.Panel) bool { return panel.Title == r.Kernel })
	if p < 0 {
		p, c.Panels = len(c.Panels), append(c.Panels, figure.Panel{Title: r.Kernel})
	}
	panel := &c.Panels[p]
	s := slices.IndexFunc(panel.Series, func(series figure.Series) bool { return series.Style == style })
	if s < 0 {
		s, panel.Series = len(panel.Series), append(panel.Series, figure.Series{Name: name, Style: style, Mark: figure.LinePoints})
	}
	series := &panel.Series[s]
	at, _ := slices.BinarySearch(series.X, float64(r.Size))
	series.X, series.Y = slices.Insert(series.X, at, float64(r.Size)), slices.Insert(series.Y, at, value)
}
