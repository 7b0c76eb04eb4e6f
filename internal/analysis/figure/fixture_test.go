package figure

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/testkit/invented"
)

// withPanel returns an experiment that has one panel with the given keys.
func withPanel(t *testing.T, keys string) invented.Experiment {
	t.Helper()
	return invented.New(t, `
data: {a: {}}
variants: {svrg: {}, saga: {}, sgd: {stop: {gradient: 1e-5}}}
sweeps:
  measured: {threads: [1, 2, 8], observe_delay: true}
  cluster: {workers: 4, steps: [0.5, 2], spreads: 3, compute_factors: 10}
panels: [{`+keys+`}]
`)
}

func alone(e invented.Experiment) []Source { return []Source{{Experiment: e.Experiment}} }

func chartOf(e invented.Experiment) *chart { return charts(alone(e))[0] }

// wantPoints checks the rows of the figure's CSV, each given as its curve, x, median, min, max and mark.
func wantPoints(t *testing.T, e invented.Experiment, want ...string) {
	t.Helper()
	rows, err := csv.NewReader(bytes.NewReader(numbers(charts(alone(e))).CSV())).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, row := range rows[1:] {
		var cells []string
		for _, column := range []string{"curve", "x", "median", "min", "max", "mark"} {
			cells = append(cells, row[slices.Index(rows[0], column)])
		}
		got = append(got, strings.TrimSpace(strings.Join(cells, " ")))
	}
	if !slices.Equal(got, want) {
		t.Errorf("got points %q, want %q", got, want)
	}
}
