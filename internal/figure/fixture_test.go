package figure

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/vrbench/vrbench/internal/support/owned"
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

func mainCharts(sources []Source) []*chart {
	main, _ := charts(sources)
	return main
}

func chartOf(e invented.Experiment) *chart { return mainCharts(alone(e))[0] }

// notesOf returns the full remarks on the main figure.
func notesOf(e invented.Experiment) string {
	return strings.Join(figureRemarks(alone(e), mainCharts(alone(e))).notes, " ")
}

// warningsOf returns what the first chart leaves out or is wrong in.
func warningsOf(e invented.Experiment) string {
	return strings.Join(chartOf(e).clauses(false), "; ")
}

func write(t testing.TB, dir string, e invented.Experiment, o Options) {
	t.Helper()
	folder, openErr := owned.Open(dir)
	d, err := Draw(alone(e), o)
	if err := errors.Join(openErr, err); err != nil {
		t.Fatal(err)
	}
	if err := d.Write(folder); err != nil {
		t.Fatal(err)
	}
}

// written writes the experiment by default as SVG, and returns the files by name and the notes.
func written(t *testing.T, e invented.Experiment, o Options) (files map[string]string, notes []string) {
	t.Helper()
	dir := t.TempDir()
	if o.Formats == nil {
		o.Formats = []Format{SVG}
	}
	o.Width, o.FontSize = cmp.Or(o.Width, 7*vg.Inch), 8
	o.Note = func(message string) {
		if !strings.Contains(message, "shows the sweep cluster") { // Few panels have both sweeps of withPanel.
			notes = append(notes, message)
		}
	}
	write(t, dir, e, o)
	paths, _ := filepath.Glob(filepath.Join(dir, "[^.]*"))
	files = map[string]string{}
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		files[filepath.Base(path)] = string(content)
	}
	return files, notes
}

// wantPoints checks the rows of the figure's CSV, each given as its curve, x, median, min, max and mark.
func wantPoints(t *testing.T, e invented.Experiment, want ...string) {
	t.Helper()
	rows, err := csv.NewReader(bytes.NewReader(numbers(mainCharts(alone(e))).CSV())).ReadAll()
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
