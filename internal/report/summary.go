// Package report writes what a run found: tables for a terminal, benchstat's input, the claims and the HTML page.
//
// [Screen], [Summary], [WriteBench], [WriteClaims] and [Page] each take experiments that package metric has loaded.
// The screen and the page both arrange the findings by paper, as papers.go describes.
// [Compare] sets results folders against each other. alike.go decides which problems they share. On those it
// matches benchmarks by the names of bench.txt, and tests the ratios of their times as difference.go describes.
// outcome.go finds the runs that ended differently.
package report

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/analysis/caveat"
	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/figure"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/atomicfile"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/internal/support/table"
	"github.com/vrbench/vrbench/solvers"
)

// cellWidth is the width allowed to a cell of a table on the terminal.
const cellWidth = 44

// Summary prints each experiment's cells, table and tests, and then the verdict on each claim of a paper.
func Summary(w io.Writer, experiments []*metric.Experiment) error {
	for _, e := range experiments {
		if _, err := printTables(w, e, math.MaxInt); err != nil {
			return err
		}
		for _, f := range claims.Judge(e) {
			printFinding(w, f)
		}
	}
	for _, p := range Papers(experiments) {
		if p.Name != "" {
			printPaper(w, p, false)
		}
	}
	return nil
}

// printTables prints an experiment's title and those of its tables that have room, and returns how many rows
// of it are left. What a reader must know of the tables follows in any case.
func printTables(w io.Writer, e *metric.Experiment, room int) (int, error) {
	printWrapped(w, "", fmt.Sprintf("%s (%s): %s", e.Spec.Name, e.Spec.Profile, e.Spec.Title))
	fmt.Fprintln(w)
	for _, t := range []*table.Table{cellTable(e), figure.Table([]figure.Source{{Experiment: e}})} {
		if t == nil || len(t.Rows) == 0 || len(t.Rows) > room {
			continue
		}
		room -= len(t.Rows)
		if err := t.Print(w, cellWidth); err != nil {
			return room, err
		}
		fmt.Fprintln(w)
	}
	for _, note := range caveat.Of(e, e.Cells...).Only(caveat.Failed, caveat.Unlike).Notes() {
		fmt.Fprint(w, table.OneLine(note), "\n\n")
	}
	return room, nil
}

// printFinding prints a finding's fields one to a line, without the empty ones.
func printFinding(w io.Writer, f claims.Finding) {
	line := func(name, text string) {
		if text != "" {
			fmt.Fprintf(w, "  %-8s %s\n", name, table.OneLine(text))
		}
	}
	line("claim", f.Says)
	line("source", cmp.Or(f.Source, "the spec's own"))
	line("data", f.Data+", "+f.Scale)
	line("paper", f.Paper)
	line("test", f.Test)
	line("ours", f.Ours)
	line("verdict", f.Outcome())
	line("evidence", withAsides(string(f.Evidence), f.Basis))
	for _, note := range f.Notes {
		line("note", note)
	}
	fmt.Fprintln(w)
}

// cellTable has a row for each cell and placement, but one for all of a variant's cells that were skipped for want
// of CPUs.
func cellTable(e *metric.Experiment) *table.Table {
	t := table.New("data", "method", "on", "step × L", "ended", "passes", "seconds", "final error")
	all := caveat.Of(e, e.Cells...)
	t.Note = strings.Join(append(all.Only(caveat.Failed).Notes(), all.UnderTable()), " ")
	rowOf := func(c *metric.Cell) spec.Cell {
		if c.Skipped != "" && e.LacksCPUs(c) {
			return spec.WithoutSetting(c.Cell)
		}
		return c.Cell
	}
	for _, cells := range lists.GroupBy(e.Cells, rowOf) {
		c, last := cells[0], cells[len(cells)-1]
		on, why := e.Setting(c), c.Absence()+": "+c.Skipped
		if c.Failed { // What the command said follows the table.
			why = c.Absence()
		}
		if len(cells) > 1 {
			on, why = e.Count(last), "skipped: needs more CPUs"
		}
		if last.Threads > c.Threads {
			on = fmt.Sprint(c.Threads, " to ", on)
		}
		row := []string{e.DataLabel(c.Data), e.Label(c), on}
		if c.Skipped != "" {
			t.Add(append(row, "-", why, "-", "-", "-")...)
			continue
		}

		// Costs are to the cell's own target.
		caveats := caveat.OfRatio(e, cells, nil)
		step := withAsides(stepOf(c), caveats.Only(caveat.OfTuning...).Tags())
		for _, at := range e.PlacementsOf(c) {
			brief := func(m spec.Metric) string { return at.Measure(c, m, spec.Target{}).Brief(m) }
			seconds := brief(spec.Seconds)
			if c.Clock() == solvers.Modelled {
				seconds += " modelled"
			} else if c.Blocks != nil && seconds == "-" {
				seconds = "too few rounds"
			}
			seconds = withAsides(seconds, caveats.Only(caveat.Disturbed, caveat.Invocations, caveat.Pooled).Tags())
			t.Add(row[0], row[1], at.PlacedSetting(c), step, c.Ends().String(),
				brief(spec.Passes), seconds, brief(spec.FinalError))
		}
	}
	return t
}

// withAsides puts any asides after the words, in brackets.
func withAsides(words string, asides []string) string {
	if asides == nil {
		return words
	}
	return words + " (" + strings.Join(asides, ", ") + ")"
}

// stepOf words a cell's η·L, which may differ from one tuning to the next, and the other settings that tuning chose.
func stepOf(c *metric.Cell) string {
	var words []string
	if c.Record.Options.Step != 0 {
		steps := metric.Span{Lo: math.Inf(1)}
		for rep := range c.Samples {
			steps = metric.Span{Lo: min(steps.Lo, c.StepOverL(rep)), Hi: max(steps.Hi, c.StepOverL(rep))}
		}
		words = append(words, steps.String())
	}
	if tuning := c.Record.Tuning; tuning != nil {
		words = append(words, choiceWords(tuning.Winner.Choice.Spec())...)
	} else if words != nil {
		words[0] += " (not tuned)"
	}
	return cmp.Or(strings.Join(words, ", "), "-")
}

// choiceWords words the settings other than the step that a choice has, in sorted order.
func choiceWords(choice spec.Choice) []string {
	var words []string
	for name, value := range choice.Parameters {
		words = append(words, name+" "+metric.Number(value))
	}
	for name, word := range choice.Words {
		words = append(words, name+" "+word)
	}
	slices.Sort(words)
	return words
}

// WriteClaims writes claims.json in dir: every finding with its own machine and build, and the verdict on
// each claim of a paper, under a number for the file's format.
func WriteClaims(dir string, experiments []*metric.Experiment) error {
	const format = 1
	type entry struct {
		claims.Finding
		Build store.Build `json:"build"`
	}
	entries := []entry{} // Not nil, so that JSON has an empty list.
	for _, e := range experiments {
		for _, f := range claims.Judge(e) {
			entries = append(entries, entry{f, e.Manifest.Build})
		}
	}
	rows := []Row{}
	for _, p := range Papers(experiments) {
		if p.Name != "" {
			rows = append(rows, p.Rows...)
		}
	}
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetIndent("", " ")
	err := encoder.Encode(struct {
		Format int     `json:"format"`
		Claims []entry `json:"claims"`
		Rows   []Row   `json:"conclusions"`
	}{format, entries, rows})
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(filepath.Join(dir, "claims.json"), escapeControls(text.Bytes()))
}
