package report

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/internal/support/table"
)

// Folder is a results folder's experiments, of which there is at least one.
type Folder struct {
	Name        string
	Experiments []*metric.Experiment
}

// Comparison sets each later folder against the first. Its JSON fields are a promise to users' scripts.
type Comparison struct {
	Format     int              `json:"format"`    // The version of this layout.
	Base       string           `json:"base"`      // The first folder's name.
	Summaries  []folderSummary  `json:"summaries"` // One for each later folder.
	Warnings   []string         `json:"warnings"`
	Benchmarks []benchmarkRatio `json:"benchmarks"`
	Verdicts   []changedVerdict `json:"changed_verdicts"`
	Outcomes   []changedOutcome `json:"changed_outcomes"`
	Omissions  []omission       `json:"not_compared"`

	folders []Folder
}

// A folderSummary counts how one later folder's benchmarks compare with the base's.
type folderSummary struct {
	Results       string  `json:"results"`
	Common        int     `json:"common"` // Benchmarks in both folders.
	Faster        int     `json:"faster"`
	Slower        int     `json:"slower"`
	Untested      int     `json:"untested"` // Those with too few repetitions.
	OnlyInBase    int     `json:"only_in_base"`
	OnlyInResults int     `json:"only_in_results"`
	GeometricMean float64 `json:"geometric_mean,omitempty"` // Of all common ratios, tested or not.
	Drift         drift   `json:"drift"`

	ChangedOutcomes int `json:"changed_outcomes"` // Cells whose runs ended differently.
	WorseOutcomes   int `json:"worse_outcomes"`

	coverage
}

// A benchmarkRatio is one benchmark's time in a later folder over that in the base. Its seconds are medians,
// and its ratio is a [difference]'s, which need not be their quotient.
type benchmarkRatio struct {
	Name        string  `json:"name"` // As in bench.txt.
	Results     string  `json:"results"`
	Threads     int     `json:"threads"` // Or workers.
	BaseSeconds float64 `json:"base_seconds"`
	Seconds     float64 `json:"seconds"`
	Ratio       float64 `json:"ratio"` // Above 1 if the later folder is slower.
	Differs     bool    `json:"differs"`

	// These are null if there are too few repetitions for a test.
	Interval *claims.Bounds `json:"interval"`
	P        *float64       `json:"p"`

	benchmark benchmark
}

// A changedVerdict is a claim whose verdict on one data set differs between the base and a later folder.
type changedVerdict struct {
	Results string         `json:"results"`
	Before  claims.Finding `json:"before"`
	After   claims.Finding `json:"after"`
}

// Compare compares the outcomes, the times and the verdicts of two folders or more, as far as they
// solved the same problems.
func Compare(folders []Folder) *Comparison {
	base := folders[0]

	// The lists start empty and not nil, so that JSON has [] and never null.
	c := &Comparison{
		Format: 1, Base: base.Name, folders: folders,
		Warnings: []string{}, Benchmarks: []benchmarkRatio{}, Verdicts: []changedVerdict{},
		Outcomes: []changedOutcome{}, Omissions: []omission{},
	}
	for _, other := range folders[1:] {
		both := pairs(base, other)
		s := c.addTimes(base, other, both)
		c.addExperiments(&s, base, other)
		for _, row := range changedOutcomes(other.Name, both) {
			c.Outcomes = append(c.Outcomes, row)
			s.ChangedOutcomes++
			if row.Change == worse {
				s.WorseOutcomes++
			}
		}
		for _, p := range both {
			c.addUnlike(&s, p)
			c.addVerdicts(&s, p)
		}
		c.Summaries = append(c.Summaries, s)
		if warning := latencyWarning(base, other); warning != "" {
			c.Warnings = append(c.Warnings, warning)
		}
	}
	return c
}

// measuredBenchmarks returns the benchmarks whose times can be compared between folders.
func measuredBenchmarks(f Folder) []benchmark {
	return slices.DeleteFunc(benchmarks(f.Experiments), func(b benchmark) bool {
		return !b.measured || b.value.Range().Lo <= 0 // A time of 0 has no ratio.
	})
}

// addTimes adds a row for each benchmark that both folders have, and counts them.
func (c *Comparison) addTimes(base, other Folder, both []pair) folderSummary {
	olds := measuredBenchmarks(base)
	news := measuredBenchmarks(other)

	// A name does not tell two files of one real data set apart.
	alike := slices.DeleteFunc(slices.Clone(news), func(b benchmark) bool {
		return slices.ContainsFunc(both, func(p pair) bool {
			return p.new == b.experiment && p.unlike[b.cell.Data] != ""
		})
	})
	differences, allowed := findDifferences(olds, alike)
	common := len(differences)
	s := folderSummary{
		Results: other.Name, Common: common,
		OnlyInBase: len(olds) - common, OnlyInResults: len(news) - common, Drift: allowed,
	}
	var logSum float64
	for _, d := range differences {
		row := benchmarkRatio{
			Name: d.old.name, Results: other.Name, Threads: d.old.cell.Threads,
			BaseSeconds: d.old.value.Median().Lo, Seconds: d.new.value.Median().Lo,
			Ratio: d.ratio, Differs: d.differs, benchmark: d.old,
		}
		if d.tested {
			row.Interval = &claims.Bounds{Lo: &d.interval.Lo, Hi: &d.interval.Hi}
			row.P = &d.p
		}
		c.Benchmarks = append(c.Benchmarks, row)
		logSum += math.Log(d.ratio)
		switch {
		case !d.tested:
			s.Untested++
		case d.differs && d.ratio < 1:
			s.Faster++
		case d.differs:
			s.Slower++
		}
	}
	if common > 0 {
		s.GeometricMean = math.Exp(logSum / float64(common))
	}
	return s
}

// addVerdicts adds the verdicts that changed, and counts those that could and could not be compared.
func (c *Comparison) addVerdicts(s *folderSummary, p pair) {
	for was, is := range p.findings() {
		if p.restsOnUnlike(is) {
			s.UnlikeVerdicts++
			continue
		}
		s.ComparedVerdicts++
		if is.Verdict != was.Verdict {
			c.Verdicts = append(c.Verdicts, changedVerdict{s.Results, was, is})
		}
	}
}

// WriteJSON writes the comparison for a program.
func (c *Comparison) WriteJSON(w io.Writer) error {
	text, err := json.Marshal(c)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, "%s\n", escapeControls(text))
	return err
}

// Print writes a summary, how the machines differ, and then each later folder's changes and times.
func (c *Comparison) Print(w io.Writer) error {
	fmt.Fprint(w, "Summary\n\n")
	tables := []Titled{{"Machines", c.MachineTable()}}
	for _, s := range c.Summaries {
		fmt.Fprint(w, strings.Join(c.Lines(s), "\n"), "\n\n")
		tables = append(tables, c.Changes(s.Results)...)
		tables = append(tables, Titled{"Measured time of " + s.Results + " over " + c.Base, c.timeTable(s.Results)})
	}
	for _, warning := range c.Warnings {
		fmt.Fprintf(w, "Warning: %s.\n\n", table.OneLine(warning))
	}
	for _, t := range lists.Filter(tables, Titled.hasRows) {
		fmt.Fprintf(w, "%s\n\n", t.Title)
		if err := t.Print(w, cellWidth); err != nil {
			return err
		}
		fmt.Fprintln(w)
	}
	return nil
}

// Titled is a table with its title.
type Titled struct {
	Title string
	*table.Table
}

func (t Titled) hasRows() bool { return len(t.Rows) > 0 }

// Changes returns those that have rows of a later folder's tables, other than that of its times.
func (c *Comparison) Changes(results string) []Titled {
	fromTo := " that changed from " + c.Base + " to " + results
	return lists.Filter([]Titled{
		{"Not compared", c.omissionTable(results)},
		{"Outcomes" + fromTo, c.outcomeTable(results)},
		{"Verdicts" + fromTo, c.verdictTable(results)},
	}, Titled.hasRows)
}

// Lines sums up what was compared of a later folder, and with what result.
func (c *Comparison) Lines(s folderSummary) (lines []string) {
	add := func(applies bool, format string, args ...any) {
		if applies {
			lines = append(lines, fmt.Sprintf(format, args...))
		}
	}
	add(s.Common == 0, "%s against %s: no times to compare.", s.Results, c.Base)
	add(s.Common > 0,
		"%s against %s: %d slower, %d faster, and %d with no difference found, allowing for the number of tests.",
		s.Results, c.Base, s.Slower, s.Faster, s.Common-s.Slower-s.Faster-s.Untested)
	add(true, "Experiments compared: %d; only in %s: %d; only in %s: %d",
		s.Experiments, c.Base, s.ExperimentsOnlyInBase, s.Results, s.ExperimentsOnlyInResults)
	add(s.OtherProfile > 0, "Experiments not compared, as their profiles differ: %d", s.OtherProfile)
	add(s.UnlikeCells+s.UnlikeVerdicts > 0, "Cells not compared, as their data or objectives differ: %d; verdicts: %d",
		s.UnlikeCells, s.UnlikeVerdicts)
	add(s.ChangedOutcomes > 0, "Outcomes that changed: %d, of which %d for the worse",
		s.ChangedOutcomes, s.WorseOutcomes)
	add(s.Untested > 0, "Too few repetitions for a test: %d", s.Untested)
	add(s.Common > 0, "Geometric mean of the ratios: %s", metric.Number(s.GeometricMean))
	add(s.Common > 0, "Drift allowed for: %.0f%% on one thread, %.0f%% on several",
		100*s.Drift.Serial, 100*s.Drift.Parallel)
	add(true, "Benchmarks in both: %d; only in %s: %d; only in %s: %d",
		s.Common, c.Base, s.OnlyInBase, s.Results, s.OnlyInResults)
	add(true, "Verdicts that changed: %d of %d compared", len(c.verdictTable(s.Results).Rows), s.ComparedVerdicts)
	return lines
}

// timeTable lists the benchmarks of the later folder of that name.
func (c *Comparison) timeTable(results string) *table.Table {
	t := table.New("spec", "data", "method", "on", "benchmark", c.Base+" (s)", results+" (s)", "ratio", "p", "")
	for _, row := range c.Benchmarks {
		if row.Results != results {
			continue
		}
		p := "-"
		if row.P != nil {
			p = fmt.Sprintf("%.3f", *row.P)
		}
		e, cell := row.benchmark.experiment, row.benchmark.cell
		t.Add(e.Spec.Name, e.DataLabel(cell.Data), e.Label(cell),
			e.PlacedSetting(cell), row.benchmark.what,
			metric.Number(row.BaseSeconds), metric.Number(row.Seconds), row.words(), p, row.outcome())
	}
	return t
}

// words gives the ratio with its interval, if it has one.
func (r benchmarkRatio) words() string {
	ratio := metric.Number(r.Ratio)
	if r.Interval == nil {
		return ratio
	}
	return fmt.Sprintf("%s [%s, %s]", ratio, metric.Number(*r.Interval.Lo), metric.Number(*r.Interval.Hi))
}

func (r benchmarkRatio) outcome() string {
	switch {
	case r.P == nil:
		return "not tested"
	case !r.Differs && *r.P < 1-metric.Confidence:
		return "not significant among so many tests"
	case !r.Differs:
		return "not significant"
	case r.Ratio < 1:
		return "faster"
	default:
		return "slower"
	}
}

// verdictTable lists the changed verdicts of the later folder of that name.
func (c *Comparison) verdictTable(results string) *table.Table {
	t := table.New("spec", "claim or question", c.Base, results)
	citesPaper := slices.ContainsFunc(c.folders[0].Experiments, func(e *metric.Experiment) bool {
		return slices.ContainsFunc(e.Spec.Claims, func(claim spec.Claim) bool { return claim.Source != "" })
	})
	describe := func(f claims.Finding) string {
		verdict := Row{Question: f.Own && citesPaper}.Words(f.Verdict, f.Evidence)
		return fmt.Sprintf("%s%s; %s on %s, %s", verdict, f.Qualification(), f.Ours, f.Data, f.Profile)
	}
	for _, change := range c.Verdicts {
		if change.Results == results {
			t.Add(change.After.Spec, change.After.Says, describe(change.Before), describe(change.After))
		}
	}
	return t
}
