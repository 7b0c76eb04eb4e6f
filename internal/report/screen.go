package report

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mitchellh/go-wordwrap"

	"github.com/vrbench/vrbench/internal/analysis/caveat"
	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/internal/support/table"
)

// The size of a screen, and how much of it one list may take.
const (
	screenLines   = 40
	screenColumns = 100
	fewSpecs      = 3  // So many still get their tables, and our figure for each claim.
	shortTables   = 30 // Rows, over all the tables.
	mostRows      = 12 // Of one paper.
	mostFailures  = 3
)

// Screen prints about a screen on the experiments. If their [Summary] fits, it is that. Otherwise it has a line
// for each claim of a paper.
func Screen(w io.Writer, experiments []*metric.Experiment) error {
	var out bytes.Buffer
	if err := Summary(&out, experiments); err != nil {
		return err
	}
	if bytes.Count(out.Bytes(), []byte("\n")) > screenLines {
		out.Reset()
		if err := printDigest(&out, experiments); err != nil {
			return err
		}
	}
	if slices.ContainsFunc(experiments, isPreview) {
		printWrapped(&out, "", previewNote)
	}
	printStandIns(&out, experiments)
	_, err := out.WriteTo(w)
	return err
}

func printDigest(w io.Writer, experiments []*metric.Experiment) (err error) {
	few, room := len(experiments) <= fewSpecs, shortTables
	for k := 0; few && k < len(experiments); k++ {
		if room, err = printTables(w, experiments[k], room); err != nil {
			return err
		}
	}
	for _, p := range Papers(experiments) {
		if !few {
			p.Rows = slices.DeleteFunc(p.Rows, func(r Row) bool { return r.Question || r.Theorem() })
		}
		if len(p.Rows) > 0 {
			printPaper(w, p, few)
		}
	}
	printFailures(w, experiments)
	fmt.Fprintln(w, "--verbose prints every cell, test and question, and measures nothing again.")
	return nil
}

// printPaper prints a heading and each claim's verdict, with our figure where it fails.
// In full, all have that, and what they rest on.
func printPaper(w io.Writer, p Paper, inFull bool) {
	printWrapped(w, "", p.Heading())
	width := 1 + slices.Max(lists.Collect(p.Rows, func(r Row) int { return len(r.Outcome()) }))
	for _, r := range p.Rows[:min(len(p.Rows), mostRows)] {
		var asides []string
		if r.Ours() != "" && r.Verdict != claims.NotTestable && (inFull || r.Verdict == claims.Fails) {
			asides = append(asides, "ours: "+r.Ours())
		}
		if asides = append(asides, r.Split()); inFull || r.Verdict == claims.NotTestable {
			asides = append(asides, r.Basis())
		}
		asides = lists.Filter(asides, func(words string) bool { return words != "" })
		printWrapped(w, fmt.Sprintf("  %-*s%-9s", width, r.Outcome(), r.Evidence), withAsides(r.Name, asides))
	}
	if len(p.Rows) > mostRows {
		fmt.Fprintf(w, "  and %d more\n", len(p.Rows)-mostRows)
	}
}

// printFailures names the cells whose command or data failed, or that did not fit.
func printFailures(w io.Writer, experiments []*metric.Experiment) {
	var causes []string
	for _, e := range experiments {
		due := lists.Filter(e.Cells, func(c *metric.Cell) bool {
			return c.Skipped != store.NotRun && c.Skipped != store.NoFile
		})
		for _, c := range caveat.Of(e, due...).Only(caveat.Failed, caveat.Skipped) {
			for _, detail := range c.Details {
				causes = append(causes, e.Spec.Name+". "+detail)
			}
		}
	}
	for _, cause := range metric.AtMost(mostFailures, causes) {
		printWrapped(w, "Not measured: ", cause)
	}
}

// printStandIns says in one note which data sets were generated, or left out, for want of the real ones.
func printStandIns(w io.Writer, experiments []*metric.Experiment) {
	var generated, absent []string
	for _, e := range experiments {
		for _, used := range e.Manifest.Data {
			asked := strings.HasSuffix(e.Spec.DataNamed(used.Name).Source, "-standin")
			if used.Skipped == store.NoFile {
				absent = lists.AppendNew(absent, used.Facts.Name)
			} else if used.Facts.Kind == workload.StandIn && used.Skipped == "" && !asked && used.Facts.Name != "" {
				generated = lists.AppendNew(generated, used.Facts.Name)
			}
		}
	}
	var note string
	if slices.Sort(generated); generated != nil {
		note = "Stand-ins were generated for " + strings.Join(generated, ", ") + ". "
	}
	if absent != nil {
		note += "Runs on " + metric.Enumerate(absent) + " were skipped. "
	}
	if note != "" {
		printWrapped(w, "", note+"`vrbench data fetch NAME` gets the real data.")
	}
}

// printWrapped prints text after a label, and indents its later lines as far.
func printWrapped(w io.Writer, label, text string) {
	wrapped := wordwrap.WrapString(table.OneLine(text), uint(screenColumns-len(label)))
	fmt.Fprintln(w, label+strings.ReplaceAll(wrapped, "\n", "\n"+strings.Repeat(" ", len(label))))
}
