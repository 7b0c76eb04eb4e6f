package report

import (
	"bytes"
	"path/filepath"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

// ended gives svrg on so many threads a repetition for each letter: Converged, Budget, Timed out or Diverged.
// F is a command that failed, L data that failed to load, and S a cell that was skipped.
func ended(t *testing.T, text string, threads int, letters string) invented.Experiment {
	t.Helper()
	run := invented.Run(1, 0.5)
	runs := map[rune]store.Sample{
		'C': run, 'B': invented.OutOfPasses(run), 'T': invented.TimedOut(run), 'D': invented.Diverged(run),
	}
	var samples []store.Sample
	for _, letter := range letters {
		samples = append(samples, runs[letter])
	}
	e := invented.New(t, text)
	c := e.Ran("svrg", threads, samples...)
	if why := map[string]string{"F": "<crashed>", "L": "failed: no file", "S": "needs CPUs"}[letters]; why != "" {
		*c = metric.Cell{Cell: c.Cell, Mode: c.Mode, Skipped: why, Failed: letters == "F"}
	}
	return e
}

func TestEveryChangeOfOutcomeIsReported(t *testing.T) {
	opposite := map[direction]direction{worse: better, different: different}
	for pair, want := range map[string]direction{
		"CC DD": worse, "CC TT": worse, "CC BB": worse, "CC F": worse, "CC L": worse,
		"CCC CCD": worse, "CCC CTC": worse, "CCB CBB": worse, "CB CD": worse,
		"BB DD": worse, "TT DD": worse, "BB F": worse, "TT F": worse, "DD F": worse,
		"BB TT": different, "CBB CBT": different,
		"CC CCCCCC": "", "CD DC": "", "CD CDCD": "", "F L": "", "CC S": "", "F S": "",
	} {
		first, second, _ := strings.Cut(pair, " ")
		for _, threads := range []int{1, 4, 8} { // Measured, simulated, and on a cluster.
			a, b := ended(t, twoMethods, threads, first), ended(t, twoMethods, threads, second)
			for c, want := range map[*Comparison]direction{compare(a, b): want, compare(b, a): opposite[want]} {
				var got direction
				for _, row := range c.Outcomes {
					got += row.Change
				}
				if got != want {
					t.Errorf("%s on %d: got %q, want %q", pair, threads, got, want)
				}
			}
		}
	}
}

func TestChangedOutcomeInTextJSONAndHTML(t *testing.T) {
	c := compare(ended(t, twoMethods, 2, "CCT"), ended(t, twoMethods, 2, "F"))
	var out bytes.Buffer
	must(t, c.Print(&out))
	must(t, c.WriteJSON(&out))
	wantPhrases(t, out.String(),
		"Outcomes that changed: 1, of which 1 for the worse",
		"demo a (synthetic) svrg 2 threads 2 converged, 1 timed out failed: <crashed> worse",
		`"changed_outcomes":1,"worse_outcomes":1`,
		`"variant":"svrg","on":"2 threads","before":{"converged":2,"budget":0,"timed_out":1,"diverged":0},`,
	)
	dir := t.TempDir()
	must(t, Page{Machines: c}.Write(filepath.Join(dir, "compare.html")))
	wantPhrases(t, read(t, dir, "compare.html"),
		"Outcomes that changed: 1, of which 1 for the worse",
		`timed out<td data-name="new">failed: &lt;crashed&gt;<td data-name="">worse`)
}

func TestOutcomesAreFollowedThroughEditsOfTheSpec(t *testing.T) {
	for text, want := range map[string]string{
		strings.Replace(twoMethods, "measured:", "renamed:", 1): "worse",
		twoMethods + "no_benchmarks: true":                      "worse",
		twoMethods + "stop: {passes: 3}":                        "worse, with other settings",
	} {
		rows := compare(ended(t, twoMethods, 1, "C"), ended(t, text, 1, "B")).outcomeTable("new").Rows
		if len(rows) != 1 || rows[0][6] != want {
			t.Errorf("got %q, want one row that is %s, from %s", rows, want, text)
		}
	}
}

func TestOutcomesOfAnotherProfileAreNotCompared(t *testing.T) {
	larger := ended(t, twoMethods, 1, "T")
	larger.Spec.Profile = "paper"
	if got := compare(ended(t, twoMethods, 1, "C"), larger).Outcomes; len(got) > 0 {
		t.Errorf("got %+v, want none", got)
	}
}
