package claims

import (
	"fmt"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/solvers"
)

// invented returns a cell whose runs end so after the given seconds, at 100 steps each.
func invented(variant string, threads int, status solvers.Status, seconds ...float64) *metric.Cell {
	c := &metric.Cell{
		Cell: spec.Cell{Sweep: "measured", Data: "zipf", Variant: variant, Threads: threads},
		Mode: spec.Measured, Record: &store.Record{},
	}
	c.Record.Settings.Options.Target = 1e-10
	for _, s := range seconds {
		c.Samples = append(c.Samples, store.Sample{Status: status, Clock: solvers.Measured, Trace: store.Trace{
			{Gap: 1}, {Seconds: s / 4, Steps: 25, Gap: 1e-3}, {Seconds: s, Steps: 100, Gap: 1e-6},
		}})
	}
	return c
}

func TestVerdicts(t *testing.T) {
	const ratio = "of: {variant: sgd, metric: seconds, threads: 1}, over: {variant: svrg}, "
	six := []float64{8, 9, 10, 10, 11, 12}
	sgd := func(status solvers.Status) *metric.Cell { return invented("sgd", 1, status, six...) }
	for _, c := range []struct {
		claim string
		cell  *metric.Cell
		want  string
	}{
		{ratio + "at_least: 4", sgd(solvers.Converged), "5 [4, 6] holds"},
		{ratio + "at_least: 7", sgd(solvers.Converged), "5 [4, 6] fails"},
		{ratio + "at_least: 1, at_most: 3", sgd(solvers.Converged), "5 [4, 6] fails"},
		{ratio + "at_least: 5", sgd(solvers.Converged), "5 [4, 6] undecided: the interval spans the bound"},
		{
			ratio + "at_least: 1", invented("sgd", 1, solvers.Converged, 10, 10),
			"5 undecided: an interval needs 6 repetitions",
		},
		{ratio + "at_least: 4", sgd(solvers.Budget), "≥ 5 [4, ∞] holds"},
		{ratio + "at_most: 100", sgd(solvers.Budget), "≥ 5 [4, ∞] undecided: runs ended short of the target"},
		{ratio + "at_most: 100", sgd(solvers.Diverged), "∞ [∞, ∞] fails"},
		{ratio + "at_least: 1, needs: {cpus: 10}", sgd(solvers.Converged), "5 [4, 6] not testable: needs 10 CPUs"},
		{
			ratio + "at_least: 1, needs: {real_data: true}", sgd(solvers.Converged),
			"5 [4, 6] not testable: needs the real data",
		},
		{"of: {variant: sgd, metric: seconds, to: gap 1e-2}, at_most: 3", sgd(solvers.Budget), "2.5 [2, 3] holds"},
		{"of: {variant: sgd, metric: seconds, to: progress 0.99}, at_most: 3", sgd(solvers.Budget), "2.5 [2, 3] holds"},
		{
			"of: {variant: svrg, metric: speedup}, at_least: 1", invented("svrg", 2, solvers.Converged, six...),
			"0.2 [0.167, 0.25] fails",
		},
		{
			"of: {variant: svrg, metric: speedup}, at_least: 1", invented("svrg", 2, solvers.Budget, six...),
			"0.2 (from steps/s) [0.167, 0.25] inconsistent",
		},
		{
			"of: {variant: svrg, metric: seconds, threads: 2}, at_least: 1", sgd(solvers.Converged),
			"- not testable: it was not run on 2 threads",
		},
		{
			"of: {variant: svrg, metric: seconds, threads: max}, over: {threads: 1}, at_least: 1",
			sgd(solvers.Converged), "- not testable: only 1 thread ran",
		},
	} {
		text := fmt.Sprintf("{data: {zipf: }, variants: {svrg: , sgd: }, sweeps: {measured: {threads: [1, 2]}}, "+
			"claims: {c: {says: x, %s}}}", c.claim)
		s, err := spec.Read(strings.NewReader(strings.ReplaceAll(text, ": ,", ": {},")), "s.yaml", "quick")
		if err != nil {
			t.Fatal(err)
		}
		f := Judge(&metric.Experiment{
			Spec: s, Manifest: &store.Manifest{Machine: machine.Info{CPUs: 2}},
			Cells: []*metric.Cell{invented("svrg", 1, solvers.Converged, 2, 2, 2, 2, 2, 2), c.cell},
		})[0]
		f.DecidedOn = ""
		if got := f.Ours + " " + f.Outcome(); got != c.want {
			t.Errorf("%s: got %q, want %q", c.claim, got, c.want)
		}
	}
}
