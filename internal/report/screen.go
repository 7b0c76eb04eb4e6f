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
	mostPoints    = 8  // Of one paper and verdict.
	mostFailures  = 3
)

// Screen prints about a screen on the experiments. If their [Summary] fits, it is that. Otherwise it says for
// each paper what held, what failed and what could not be tested.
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
	papers, own := arrange(alone(experiments))
	asIs := func(v claims.Verdict) string { return string(v) }
	for _, p := range papers {
		printPoints(w, p.Heading(), p.Findings, asIs, few)
	}
	if len(papers) == 0 {
		printPoints(w, own.Heading(), own.Findings, asIs, true)
	} else if few {
		printPoints(w, "The specs' own questions and controls", own.Findings, claims.Verdict.Answer, true)
	}
	printFailures(w, experiments)
	for _, line := range allOf(papers, own).tallies() {
		fmt.Fprintln(w, line)
	}
	fmt.Fprintln(w, "--verbose prints every cell and finding, and measures nothing again.")
	return nil
}

// printPoints prints a heading, and a paragraph for each verdict that occurs. What fails always has our figure.
func printPoints(w io.Writer, heading string, all findings, word func(claims.Verdict) string, withFigures bool) {
	if all == nil {
		return
	}
	if substitutes := all.Substitutes(); substitutes != nil {
		heading += " (with " + metric.Enumerate(substitutes) + ")"
	}
	printWrapped(w, "", heading)
	for _, verdict := range claims.Verdicts {
		var clauses []string
		for _, p := range all.points() {
			some, asides := p.With(verdict), p.asides(verdict)
			if some.Ours() != "" && (verdict == claims.Fails || withFigures && verdict != claims.NotTestable) {
				asides = slices.Insert(asides, 0, "ours: "+some.Ours())
			}
			if some != nil {
				clauses = append(clauses, withAsides(p.Name, asides))
			}
		}
		text := strings.Join(metric.AtMost(mostPoints, clauses), "; ")
		if verdict == claims.NotTestable || verdict == claims.Undecided && withFigures {
			text += " [" + strings.Join(metric.AtMost(2, all.With(verdict).reasons()), "; ") + "]"
		}
		if clauses != nil {
			printWrapped(w, fmt.Sprintf("  %-14s", word(verdict)), text)
		}
	}
}

// printFailures names the cells whose command or data failed, or that did not fit.
func printFailures(w io.Writer, experiments []*metric.Experiment) {
	var causes []string
	for _, e := range experiments {
		due := lists.Filter(e.Cells, func(c *metric.Cell) bool { return c.Skipped != store.NotRun })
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

// printStandIns says in one note which data sets were generated for want of the real ones.
func printStandIns(w io.Writer, experiments []*metric.Experiment) {
	var names []string
	for _, e := range experiments {
		for _, used := range e.Manifest.Data {
			asked := strings.HasSuffix(e.Spec.DataNamed(used.Name).Source, "-standin")
			if used.Facts.Kind == workload.StandIn && used.Skipped == "" && !asked && used.Facts.Name != "" {
				names = lists.AppendNew(names, used.Facts.Name)
			}
		}
	}
	if names != nil {
		slices.Sort(names)
		printWrapped(w, "", "Stand-ins were generated for "+strings.Join(names, ", ")+
			". `vrbench data fetch NAME` gets the real data.")
	}
}

// printWrapped prints text after a label, and indents its later lines as far.
func printWrapped(w io.Writer, label, text string) {
	wrapped := wordwrap.WrapString(table.OneLine(text), uint(screenColumns-len(label)))
	fmt.Fprintln(w, label+strings.ReplaceAll(wrapped, "\n", "\n"+strings.Repeat(" ", len(label))))
}
