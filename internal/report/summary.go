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

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/figure"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/atomicfile"
	"github.com/vrbench/vrbench/internal/support/table"
	"github.com/vrbench/vrbench/solvers"
)

// cellWidth is the width allowed to a cell of a table on the terminal.
const cellWidth = 44

// Summary prints each experiment's cells, table and verdicts.
func Summary(w io.Writer, experiments []*metric.Experiment) error {
	for _, e := range experiments {
		fmt.Fprintf(w, "%s (%s): %s\n\n", e.Spec.Name, e.Spec.Profile, table.OneLine(e.Spec.Title))
		if _, err := printTables(w, e, math.MaxInt); err != nil {
			return err
		}
		for _, f := range claims.Judge(e) {
			printFinding(w, f)
		}
	}
	for _, line := range tallies(claims.Judge(experiments...)) {
		fmt.Fprintln(w, line)
	}
	return nil
}

// printTables prints those of an experiment's tables that have room, and returns how many rows of it are left.
// What a reader must know of the tables follows in any case.
func printTables(w io.Writer, e *metric.Experiment, room int) (int, error) {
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
	if unlike := e.UnlikeSettings(e.Cells); unlike != "" {
		fmt.Fprint(w, table.OneLine(unlike), "\n\n")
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
	for _, note := range f.Notes {
		line("note", note)
	}
	fmt.Fprintln(w)
}

// tallies counts apart the verdicts on the papers' experiments, on their theorems, and on the specs' own claims.
// Beside a paper's, those are questions and controls, and a no is not a failure.
func tallies(findings []claims.Finding) (lines []string) {
	var experiments, theorems, own []claims.Finding
	for _, f := range findings {
		switch {
		case f.Own:
			own = append(own, f)
		case f.Theorem:
			theorems = append(theorems, f)
		default:
			experiments = append(experiments, f)
		}
	}
	add := func(format string, some []claims.Finding, word func(claims.Verdict) string) {
		if len(some) > 0 {
			lines = append(lines, fmt.Sprintf(format, tally(some, word)))
		}
	}
	asIs := func(v claims.Verdict) string { return string(v) }
	add("Verdicts: %s (the papers' claims)", experiments, asIs)
	add("Theorems: %s (counted apart)", theorems, asIs)
	if len(own) < len(findings) {
		add("Answers: %s (the specs' own questions and controls)", own, claims.Verdict.Answer)
	} else {
		add("Verdicts: %s (the specs' own claims)", own, asIs)
	}
	return lines
}

// tally counts the findings of each verdict, also of those that none has.
func tally(findings []claims.Finding, word func(claims.Verdict) string) string {
	counts := map[claims.Verdict]int{}
	for _, f := range findings {
		counts[f.Verdict]++
	}
	var parts []string
	for _, verdict := range claims.Verdicts {
		parts = append(parts, fmt.Sprint(word(verdict), " ", counts[verdict]))
	}
	return strings.Join(parts, ", ")
}

// cellTable has a row for each cell, but one for all of a variant's cells that were skipped for want of CPUs.
func cellTable(e *metric.Experiment) *table.Table {
	t := table.New("data", "method", "on", "step × L", "ended", "passes", "seconds", "final error")
	t.Note = e.UnlikeSettings(e.Cells)
	for k := 0; k < len(e.Cells); k++ {
		c := e.Cells[k]
		row := []string{e.DataLabel(c.Data), e.Label(c), e.Setting(c)}
		if c.Skipped != "" {
			why := c.Absence() + ": " + c.Skipped
			lacksCPUs := e.LacksCPUs(c)
			curve := spec.WithoutSetting(c.Cell)
			// Cells are sorted by threads, so the rest of this curve lacks CPUs too and joins the row.
			for lacksCPUs && k+1 < len(e.Cells) && spec.WithoutSetting(e.Cells[k+1].Cell) == curve {
				k++
				row[2] = e.Count(e.Cells[k])
				if e.Cells[k].Threads > c.Threads {
					row[2] = fmt.Sprint(c.Threads, " to ", row[2])
				}
				why = "skipped: needs more CPUs"
			}
			t.Add(append(row, "-", why, "-", "-", "-")...)
			continue
		}

		// Costs are to the cell's own target. Seconds say so if they are modelled or from several invocations.
		brief := func(m spec.Metric) string { return e.Measure(c, m, spec.Target{}).Brief(m) }
		seconds := brief(spec.Seconds)
		if c.Clock() == solvers.Modelled {
			seconds += " modelled"
		} else if metric.Invocations(c) > 1 {
			seconds += fmt.Sprintf(" (%d invocations)", metric.Invocations(c))
		}
		if disturbed := metric.Disturbed(c); disturbed > 0 {
			seconds += fmt.Sprintf(" (%d disturbed)", disturbed)
		}
		t.Add(append(row, stepOf(c), c.Ends().String(), brief(spec.Passes), seconds, brief(spec.FinalError))...)
	}
	return t
}

// stepOf words a cell's step with the other settings that tuning chose.
func stepOf(c *metric.Cell) string {
	tuning := c.Record.Tuning
	var words []string
	if c.Record.Options.Step != 0 {
		words = append(words, stepRange(c))
	}
	if tuning != nil {
		words = append(words, choiceWords(tuning.Winner.Choice.Spec())...)
	}
	if c.AtListEnds() != nil {
		words[len(words)-1] += " (at a list's end)"
	}
	return cmp.Or(strings.Join(words, ", "), "-")
}

// stepRange words η·L, which may differ from one tuning to the next.
func stepRange(c *metric.Cell) string {
	shortest, longest := c.StepOverL(0), c.StepOverL(0)
	for rep := range c.Samples {
		shortest = min(shortest, c.StepOverL(rep))
		longest = max(longest, c.StepOverL(rep))
	}
	words := metric.Number(shortest)
	if metric.Number(longest) != words {
		words += " to " + metric.Number(longest)
	}
	switch {
	case c.Record.Tuning == nil:
		return words + " (not tuned)"
	case c.Capped():
		return words + " (at a limit)"
	default:
		return words
	}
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

// WriteClaims writes claims.json in dir: every finding with its own machine and build, under a number for the
// file's format.
func WriteClaims(dir string, experiments []*metric.Experiment) error {
	const format = 1
	type entry struct {
		claims.Finding
		Machine machine.Info `json:"machine"`
		Build   store.Build  `json:"build"`
	}
	entries := []entry{} // Not nil, so that JSON has an empty list.
	for _, e := range experiments {
		for _, f := range claims.Judge(e) {
			entries = append(entries, entry{f, e.Manifest.Machine, e.Manifest.Build})
		}
	}
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetIndent("", " ")
	err := encoder.Encode(struct {
		Format int     `json:"format"`
		Claims []entry `json:"claims"`
	}{format, entries})
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(filepath.Join(dir, "claims.json"), escapeControls(text.Bytes()))
}
