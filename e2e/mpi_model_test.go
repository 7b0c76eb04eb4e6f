//go:build mpi && linux

package e2e

import (
	"encoding/json"
	"fmt"
	"slices"
	"testing"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/solvers"
)

const modelRows, modelPasses = 5000, 12

// secondsOnMPI returns the median time of five jobs.
func (f folder) secondsOnMPI(workers, features int, solver string, flags ...string) float64 {
	times := make([]float64, 5)
	for k := range times {
		args := mpirun(workers+1, "solve", "toy-logistic", "--json", "--solver", solver,
			"--gradient-target", "1e-30", "--rows", fmt.Sprint(workers*modelRows),
			"--features", fmt.Sprint(features), "--max-passes", fmt.Sprint(modelPasses))
		stdout, _ := f.succeed("mpirun", append(args, flags...)...)
		if err := json.Unmarshal([]byte(stdout), &struct{ Seconds *float64 }{&times[k]}); err != nil || times[k] == 0 {
			f.t.Skip("this needs a CPU for each rank", err)
		}
	}
	slices.Sort(times)
	return times[len(times)/2]
}

// BenchmarkModel measures the model's constants with one worker at two widths, and then
// sets modelled beside measured seconds at a third width, with a CPU for each rank.
func BenchmarkModel(b *testing.B) {
	const narrow, wide, checked = 20, 1000, 200
	f := newFolder(b, nil)
	perRow := func(features int, solver string, flags ...string) float64 {
		return f.secondsOnMPI(1, features, solver, flags...) / (modelRows * modelPasses)
	}
	compute := []float64{perRow(narrow, "d-svrg"), perRow(wide, "d-svrg")}
	trips := []float64{
		perRow(narrow, "easgd", "--period", "1") - compute[0],
		perRow(wide, "easgd", "--period", "1") - compute[1],
	}
	model := solvers.Model{
		PerNonzero: (compute[1] - compute[0]) / (wide - narrow),
		Bandwidth:  2 * 8 * (wide - narrow) / (trips[1] - trips[0]),
		Spread:     1,
	}
	model.PerRow, model.Latency = compute[0]-narrow*model.PerNonzero, trips[0]/2-8*narrow/model.Bandwidth
	fmt.Printf("constants %+v\n", model)

	workers := min(machine.CPUs()-1, 8)
	w, err := (&workload.Loader{}).Load(workload.Recipe{
		Source: workload.Source{Name: "toy-logistic", Rows: workers * modelRows, Features: checked, Seed: 1},
		Loss:   solvers.Logistic,
	})
	if err != nil {
		b.Fatal(err)
	}
	for _, m := range slices.DeleteFunc(solvers.Methods(), func(m solvers.Method) bool { return !m.Distributed() }) {
		b.Run(fmt.Sprintf("solver=%s/workers=%d", m.Name, workers), func(b *testing.B) {
			o := solvers.Options{
				Solver: m.Name, Workers: workers, Model: &model, GradientTarget: 1e-30, MaxPasses: modelPasses,
			}
			r, err := solvers.Solve(b.Context(), w.Problem, o)
			if err != nil {
				b.Fatal(err)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(1e3*r.Last().Seconds, "modelled-ms")
			b.ReportMetric(1e3*folder{b, f.dir}.secondsOnMPI(workers, checked, m.Name), "measured-ms")
		})
	}
}
