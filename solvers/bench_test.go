package solvers

import (
	"fmt"
	"slices"
	"testing"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/data/catalog"
	"github.com/vrbench/vrbench/internal/data/synth"
	"github.com/vrbench/vrbench/internal/testkit/realdata"
)

func generate(model synth.Model, shape synth.Shape) *datasets.Dataset {
	rows := make([]int, shape.Rows)
	for i := range rows {
		rows[i] = i
	}
	return must(model.Generate(shape, 1, rows))
}

// perNonzero reports the median, over runs to the default target, of the time for a nonzero in a pass, set-up included.
func perNonzero(b *testing.B, data *datasets.Dataset, o Options) {
	data.Normalize()
	p := must(NewProblem(data, Logistic, 1/float64(len(data.Labels))))
	o.Optimum = new(must(p.Optimum(b.Context())))
	var times []float64
	var r *Result
	for b.Loop() {
		r = must(Solve(b.Context(), p, o))
		times = append(times, 1e9*r.Last().Seconds/r.Last().Passes/float64(data.X.Nonzeros()))
	}
	slices.Sort(times)
	b.ReportMetric(0, "ns/op") // It would include the evaluations.
	b.ReportMetric(times[len(times)/2], "ns/nonzero")
	b.ReportMetric(float64(r.Memory), "B/run")
}

func BenchmarkNewsgroups(b *testing.B) {
	data, _, err := datasets.ReadFile(realdata.Path(b, "text/newsgroups.bz2"), datasets.ReadOptions{})
	if err != nil {
		b.Fatal(err)
	}
	perNonzero(b, data, Options{Update: Sparse, Writes: Racy})
}

// BenchmarkRows takes the rcv1 stand-in to ten times its rows, which is out of cache.
func BenchmarkRows(b *testing.B) {
	rcv1, _, _ := catalog.Lookup("rcv1")
	for _, factor := range []int{1, 10} {
		shape := rcv1.Shape
		shape.Rows *= factor
		data := generate(rcv1.Model, shape)
		for _, solver := range []string{"svrg", "saga", "sdca"} {
			b.Run(fmt.Sprintf("solver=%s/rows=%d", solver, shape.Rows), func(b *testing.B) {
				perNonzero(b, data, Options{Solver: solver})
			})
		}
		for _, o := range []Options{{Solver: "svrg", Writes: Split}, {Solver: "newton"}, {Solver: "auto"}} {
			o.Threads = 2
			b.Run(fmt.Sprintf("solver=%s/writes=%s/threads=2/rows=%d", o.Solver, o.Writes, shape.Rows),
				func(b *testing.B) { perNonzero(b, data, o) })
		}
	}
}

// BenchmarkStorage shows from what share of nonzeros dense rows are faster.
func BenchmarkStorage(b *testing.B) {
	for _, percent := range []int{15, 30, 50} {
		shape := synth.Shape{Rows: 10_000, Features: 200, Nonzeros: float64(2 * percent)}
		sparse := generate(synth.Sparse{Labels: synth.Labels{Sharpness: 4}}, shape)
		dense := &datasets.Dataset{X: sparse.X.ToDense(), Labels: sparse.Labels}
		b.Run(fmt.Sprintf("nonzeros=%d%%/storage=csr", percent), func(b *testing.B) {
			perNonzero(b, sparse, Options{})
		})
		b.Run(fmt.Sprintf("nonzeros=%d%%/storage=dense", percent), func(b *testing.B) {
			perNonzero(b, dense, Options{})
		})
	}
}
