package report

import (
	"fmt"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/figure"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

// numbered joins the format, written for each number from 1 to n.
func numbered(format string, n int) string {
	items := make([]string, n)
	for k := range items {
		items[k] = fmt.Sprintf(format, k+1)
	}
	return strings.Join(items, ", ")
}

// grid returns an experiment with so many data sets, variants and steps, each on 10 counts of threads.
func grid(b *testing.B, data, variants, steps int, views string) *metric.Experiment {
	e := invented.New(b, fmt.Sprintf("data: {%s}\nvariants: {%s}\nsweeps: {measured: {threads: [%s], steps: [%s]}}\n%s",
		numbered("d%d: {}", data), numbered("v%d: {solver: svrg}", variants), numbered("%d", 10),
		numbered("%d", steps), views))
	for _, c := range e.Cells {
		e.Manifest.Cells = append(e.Manifest.Cells, store.CellUsed{Cell: c.Cell, Reps: 1})
	}
	seconds := 1.0
	return invented.AsPlanned(b, e.Spec, e.Manifest, func(spec.Cell) store.Sample {
		seconds += 0.01
		return invented.Timed(seconds)[0]
	}).Experiment
}

// BenchmarkDraw should give about the same time for a cell at each size, whichever way the spec grows.
func BenchmarkDraw(b *testing.B) {
	all := func(*metric.Experiment) bool { return true }
	for _, view := range []struct{ name, keys string }{
		{"traces", "panels: {x: seconds, y: normalised}"},
		{"speedups", "panels: {x: threads, y: [speedup, speedup-over-best]}\ntable: {columns: step-span}"},
		{"ratios", "panels: [{x: step, y: seconds, over: {variant: v1, threads: max}}, {x: variant, y: passes}]"},
		{"profile", "panels: {x: tau}\nclaims: {c: {says: x, of: {variant: v1, metric: speedup}, at_least: 1}}"},
	} {
		for axis, grows := range []string{"data", "variants", "steps"} {
			for _, cells := range []int{1000, 4000} {
				b.Run(fmt.Sprintf("view=%s/grows=%s/cells=%d", view.name, grows, cells), func(b *testing.B) {
					sizes := [3]int{2, 2, 2}
					sizes[axis] = cells / 40
					f := Figures{Dir: b.TempDir(), Options: figure.DefaultOptions()}
					f.Options.Formats = []figure.Format{figure.SVG}
					for b.Loop() {
						b.StopTimer()
						e := grid(b, sizes[0], sizes[1], sizes[2], view.keys)
						b.StartTimer()
						folders := []Folder{{Experiments: []*metric.Experiment{e}}}
						if err := f.Draw(folders, all, func(string, ...any) {}); err != nil {
							b.Fatal(err)
						}
					}
					b.ReportMetric(b.Elapsed().Seconds()/float64(b.N*cells), "sec/cell")
				})
			}
		}
	}
}
