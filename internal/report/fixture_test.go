package report

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/figure"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

const twoMethods = `
data: {a: {}}
variants: {svrg: {}, saga: {}}
sweeps:
  measured: {threads: [1, 2]}
  simulated: {threads: 4}
  cluster: {workers: 8, steps: 0.5, spreads: 2, compute_factors: 10}
claims:
  quick: {says: SVRG is quick, source: Figure 1, of: {variant: svrg, metric: seconds, threads: 1}, at_most: 3}
`

func only(e invented.Experiment) []*metric.Experiment { return []*metric.Experiment{e.Experiment} }

func bySpec(all []*metric.Experiment) [][]figure.Source { return BySpec([]Folder{{Experiments: all}}) }

func compare(before, after invented.Experiment) *Comparison {
	return Compare([]Folder{{"old", only(before)}, {"new", only(after)}})
}

func near(a, b float64) bool { return scalar.EqualWithinAbsOrRel(a, b, 1e-12, 1e-9) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, dir, file string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(dir, file))
	must(t, err)
	return string(text)
}

// wantPhrases ignores how the text is spaced, so that a table's row can be given as one phrase.
func wantPhrases(t *testing.T, text string, phrases ...string) {
	t.Helper()
	words := strings.Join(strings.Fields(text), " ")
	for _, phrase := range phrases {
		if !strings.Contains(words, phrase) {
			t.Errorf("no %q in:\n%s", phrase, text)
		}
	}
}
