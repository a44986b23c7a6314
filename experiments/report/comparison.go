package report

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/buplab/buplab/experiments/internal/document"
	"github.com/buplab/buplab/experiments/internal/study"
	"github.com/buplab/buplab/internal/option"
	"github.com/buplab/buplab/internal/results"
)

// comparison makes the tables and figures of the paper's Section 5.
type comparison struct {
	baseline *study.Solver
	// levels index the tolerances that runs had the chance to reach, loosest first.
	levels []int
}

func compareSolvers(ctx context.Context, options Options) (document.Document, error) {
	peers := options.Peers
	if options.Baseline != "" && slices.Contains(study.ShippedPeers(), options.Baseline) && !slices.Contains(peers, options.Baseline) {
		peers = append(slices.Clip(peers), options.Baseline)
	}
	runs, err := study.Load(ctx, options.Paths, peers)
	if err != nil {
		return document.Document{}, err
	}
	if len(runs.Instances) == 0 {
		return document.Document{}, errors.New(`there are no finished runs to report on; "buplab sweep" makes them`)
	}
	c, err := newComparison(runs, options)
	if err != nil {
		return document.Document{}, err
	}
	return document.Document{
		Title:    title(runs.Sources),
		Findings: c.opening(runs.View),
		Notes:    notes(runs),
		Sections: append(c.sections(runs.View), sourcesSection(runs)),
	}, nil
}

// newComparison renames and chooses the study's solvers, and finds the baseline.
func newComparison(runs *study.Study, options Options) (comparison, error) {
	if err := runs.Rename(options.Rename); err != nil {
		return comparison{}, err
	}
	baseline := runs.Named(options.Baseline)
	switch {
	case baseline != nil || options.Baseline == "":
	case slices.Contains(study.ShippedPeers(), options.Baseline):
		return comparison{}, errors.New("the baseline " + noSharedRuns(options.Baseline))
	default:
		return comparison{}, option.Unknown("baseline", options.Baseline, runs.Names())
	}
	if err := runs.Choose(options.Solvers, baseline); err != nil {
		return comparison{}, err
	}
	if baseline == nil {
		firstPeer := slices.IndexFunc(runs.Solvers, func(s *study.Solver) bool { return s.Recorded })
		baseline = runs.Solvers[max(0, firstPeer)]
	}
	return comparison{baseline: baseline, levels: reachableLevels(runs.Sources)}, nil
}

// opening judges each solver on all its noise-free runs, and on all its noisy ones.
func (c comparison) opening(all study.View) []document.Findings {
	exact, inexact := all.Where(noiseFree), all.Where(noisy)
	return append(c.findings(exact, "On "+suiteNames(exact)), c.findings(inexact, "Under noise on "+suiteNames(inexact))...)
}

func suiteNames(view study.View) string {
	var names []string
	for _, suite := range study.GroupBy(view, suiteOf) {
		names = append(names, suite.Instances[0].Suite)
	}
	if len(names) == 1 {
		return "suite " + names[0]
	}
	return "suites " + strings.Join(names, ", ")
}

func reachableLevels(sources []study.Source) []int {
	stopAt := slices.MaxFunc(sources, func(a, b study.Source) int { return cmp.Compare(a.StopAt, b.StopAt) }).StopAt
	levels := []int{0}
	for level, tolerance := range results.Tolerances() {
		if level > 0 && tolerance >= stopAt {
			levels = append(levels, level)
		}
	}
	return levels
}

func (c comparison) tightest() int { return c.levels[len(c.levels)-1] }

func title(sources []study.Source) string {
	var names []string
	for _, source := range sources {
		name := source.Name
		if source.Folder != nil {
			name = cmp.Or(source.Folder.Manifest.Name, name)
		}
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return "Solvers compared: " + strings.Join(names, ", ")
}

func (c comparison) sections(all study.View) []document.Section {
	var sections []document.Section
	if exact := all.Where(noiseFree); len(exact.Instances) > 0 {
		items := c.overviewProfile(exact.MatchAll())
		if len(study.GroupBy(exact, suiteOf)) > 1 {
			items = append(items, c.ratios(exact)...)
		}
		sections = append(sections, section("All suites", "", items))
	}
	for _, suite := range study.GroupBy(all, suiteOf) {
		name := suite.Instances[0].Suite
		if exact := suite.Where(noiseFree); len(exact.Instances) > 0 {
			sections = append(sections, section("Suite "+name, name, c.noiseFreeItems(exact)))
		}
		if len(suite.Where(noisy).Instances) > 0 {
			sections = append(sections, section("Suite "+name+" under noise", name+"-noise", c.noiseItems(suite)))
		}
	}
	return slices.DeleteFunc(sections, func(s document.Section) bool { return len(s.Items) == 0 })
}

// noiseFreeItems follows the order of Section 5.2. Here and below, a function
// returns no items if it has nothing to compare.
func (c comparison) noiseFreeItems(suite study.View) []document.Item {
	shared := suite.MatchAll()
	return slices.Concat(
		c.successRates(shared),
		c.ratios(suite),
		c.ratiosByDimension(suite),
		c.ratiosByProblem(suite),
		c.logRatioProfiles(suite),
		c.costByDimension(shared),
		c.costByParameter(suite),
		c.successDifferences(suite),
		c.errorTests(suite),
		c.errorScatter(suite),
		c.performanceProfiles(shared),
		c.dataProfiles(shared),
		convergence(suite),
	)
}

func section(title, filePrefix string, items []document.Item) document.Section {
	for i := range items {
		items[i].Name = filePrefix + "-" + items[i].Name
	}
	return document.Section{Title: title, Items: items}
}

func noiseFree(i *study.Instance) bool   { return i.Noise == 0 }
func noisy(i *study.Instance) bool       { return i.Noise > 0 }
func suiteOf(i *study.Instance) string   { return i.Suite }
func problemOf(i *study.Instance) string { return i.Problem }
func dimensionOf(i *study.Instance) int  { return i.N }
func noiseOf(i *study.Instance) float64  { return i.Noise }

// ascending splits a view by a key, smallest first.
func ascending[Key cmp.Ordered](view study.View, key func(*study.Instance) Key) []study.View {
	groups := study.GroupBy(view, key)
	slices.SortFunc(groups, func(a, b study.View) int { return cmp.Compare(key(a.Instances[0]), key(b.Instances[0])) })
	return groups
}
