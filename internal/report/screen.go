package report

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mitchellh/go-wordwrap"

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

func printDigest(w io.Writer, experiments []*metric.Experiment) error {
	few := len(experiments) <= fewSpecs
	if few {
		if err := printShortTables(w, experiments); err != nil {
			return err
		}
	}
	papers, own := arrange(alone(experiments))
	for _, p := range papers {
		printPaper(w, p, few)
	}
	if len(papers) == 0 {
		printPaper(w, own, true)
	} else if few {
		printAnswers(w, own)
	}
	printFailures(w, experiments)
	for _, line := range tallies(claims.Judge(experiments...)) {
		fmt.Fprintln(w, line)
	}
	fmt.Fprintln(w, "--verbose prints every cell and finding, and measures nothing again.")
	return nil
}

// printShortTables prints the experiments' tables for as long as they are short.
func printShortTables(w io.Writer, experiments []*metric.Experiment) error {
	room := shortTables
	for _, e := range experiments {
		printWrapped(w, "", fmt.Sprintf("%s (%s): %s", e.Spec.Name, e.Spec.Profile, e.Spec.Title))
		fmt.Fprintln(w)
		var err error
		if room, err = printTables(w, e, room); err != nil {
			return err
		}
	}
	return nil
}

// printPaper prints a heading, and a paragraph for each verdict that occurs. What fails always has our figure.
func printPaper(w io.Writer, p *paper, withFigures bool) {
	if len(p.Claims) == 0 {
		return
	}
	heading := p.Heading()
	var bases []string
	for _, basis := range p.RestsOn() {
		bases = append(bases, string(basis))
	}
	if bases != nil {
		heading += " (" + strings.Join(bases, ", ") + ")"
	}
	printWrapped(w, "", heading)
	for _, verdict := range claims.Verdicts {
		points := p.points(verdict)
		if len(points) == 0 {
			continue
		}
		text := listPoints(points, mostPoints, verdict == claims.Fails || withFigures && verdict != claims.NotTestable)
		if verdict == claims.NotTestable || verdict == claims.Undecided && withFigures {
			text += " [" + strings.Join(atMost(2, reasons(points...)), "; ") + "]"
		}
		printWrapped(w, fmt.Sprintf("  %-14s", verdict), text)
	}
}

// printAnswers prints what the specs ask beside a paper's claims.
func printAnswers(w io.Writer, own *paper) {
	if len(own.Claims) > 0 {
		fmt.Fprintln(w, "The specs' own questions and controls")
	}
	for _, verdict := range claims.Verdicts {
		if points := own.points(verdict); len(points) > 0 {
			printWrapped(w, fmt.Sprintf("  %-14s", verdict.Answer()), listPoints(points, mostPoints, true))
		}
	}
}

func listPoints(points []point, most int, withFigures bool) string {
	var words []string
	for _, p := range points {
		words = append(words, p.words(withFigures))
	}
	return strings.Join(atMost(most, words), "; ")
}

// printFailures names the cells whose command or data failed or that did not fit, with one line for each cause.
func printFailures(w io.Writer, experiments []*metric.Experiment) {
	var causes []string
	for _, e := range experiments {
		for _, c := range e.Cells {
			switch {
			case c.Failed:
				causes = lists.AppendNew(causes, e.Spec.Name+", "+e.Label(c)+": "+c.Skipped)
			case strings.HasPrefix(c.Skipped, "failed"):
				causes = lists.AppendNew(causes, e.Spec.Name+", "+e.DataLabel(c.Data)+": "+c.Skipped)
			case c.Skipped != "" && c.Skipped != store.NotRun && !e.LacksCPUs(c):
				causes = lists.AppendNew(causes, e.Spec.Name+", "+e.DataLabel(c.Data)+", "+e.Count(c)+": "+c.Skipped)
			}
		}
	}
	for _, cause := range atMost(mostFailures, causes) {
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
