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

// comparison makes the tables and figures of the paper's Section 5, for some of a study's runs.
type comparison struct {
	baseline *study.Solver
	// peers are the other recorded solvers with which the sweeps' own are compared.
	peers []*study.Solver
	// levels index the tolerances that runs had the chance to reach, loosest first.
	levels []int
}

// newComparison takes as its baseline the chosen solver if that has runs in the
// view, or else the first peer that has, or else the first solver.
func newComparison(view study.View, chosen *study.Solver) comparison {
	present := view.Present().Solvers
	c := comparison{baseline: chosen, levels: []int{0}}
	if !slices.Contains(present, chosen) {
		c.peers = slices.DeleteFunc(slices.Clone(present), func(s *study.Solver) bool { return !s.Recorded })
		if c.baseline = present[0]; len(c.peers) > 0 {
			c.baseline, c.peers = c.peers[0], c.peers[1:]
		}
	}
	tightest := view.StopAt()
	if !slices.ContainsFunc(view.Instances, func(i *study.Instance) bool { return !isConstrained(i) }) {
		tightest = max(tightest, constrainedTolerance)
	}
	for level, tolerance := range results.Tolerances() {
		if level > 0 && tolerance >= tightest {
			c.levels = append(c.levels, level)
		}
	}
	return c
}

func (c comparison) tightest() int { return c.levels[len(c.levels)-1] }

func compareSolvers(ctx context.Context, options Options) (document.Document, error) {
	peers := options.Peers
	if options.Baseline != "" && slices.Contains(results.PeerNames(), options.Baseline) && !slices.Contains(peers, options.Baseline) {
		peers = append(slices.Clip(peers), options.Baseline)
	}
	runs, err := study.Load(ctx, options.Paths, peers)
	if err != nil {
		return document.Document{}, err
	}
	if len(runs.Instances) == 0 {
		return document.Document{}, errors.New(`there are no finished runs to report on; "buplab sweep" makes them`)
	}
	baseline, err := chooseSolvers(runs, options)
	if err != nil {
		return document.Document{}, err
	}
	return document.Document{
		Title:    title(runs.Sources),
		Findings: opening(runs.View, baseline),
		Notes:    notes(runs),
		Sections: append(sections(runs.View, baseline), sourcesSection(runs)),
	}, nil
}

// chooseSolvers renames and chooses the study's solvers. It returns the baseline, if the options name one.
func chooseSolvers(runs *study.Study, options Options) (*study.Solver, error) {
	if err := runs.Rename(options.Rename); err != nil {
		return nil, err
	}
	baseline := runs.Named(options.Baseline)
	switch {
	case baseline != nil || options.Baseline == "":
		return baseline, runs.Choose(options.Solvers, baseline)
	case slices.Contains(results.PeerNames(), options.Baseline):
		return nil, errors.New("the baseline " + noSharedRuns(options.Baseline))
	}
	return nil, option.Unknown("baseline", options.Baseline, runs.Names())
}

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

func sections(all study.View, baseline *study.Solver) []document.Section {
	var sections []document.Section
	if exact := all.Where(noiseFree); len(exact.Instances) > 0 {
		c := newComparison(exact, baseline)
		items := c.overviewProfile(exact.MatchAll())
		if len(parts(exact)) > 1 {
			// The kinds of one suite often have peers of their own, and these tables then repeat theirs.
			for _, item := range slices.Concat(c.ratios(exact), c.ratiosAgainstPeers(exact)) {
				item.Headline = len(study.GroupBy(exact, suiteOf)) > 1
				items = append(items, item)
			}
		}
		sections = append(sections, section("All suites", "", items))
	}
	for _, p := range parts(all) {
		if exact := p.Where(noiseFree); len(exact.Instances) > 0 {
			sections = append(sections, section(p.title, p.filePrefix, newComparison(exact, baseline).noiseFreeItems(exact)))
		}
		if inexact := p.Where(noisy); len(inexact.Instances) > 0 {
			sections = append(sections, section(p.title+" under noise", p.filePrefix+"-noise", newComparison(inexact, baseline).noiseItems(p.View)))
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
		c.ratiosAgainstPeers(suite),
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
