package harness

import (
	"context"
	"runtime"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/support/median"
	"github.com/vrbench/vrbench/solvers"
)

// mapHeap comes before a timed run. Otherwise the cell after a long run, during which idle
// memory went back to the system, would alone pay for page faults.
// Known is the memory of an earlier run, or 0.
func mapHeap(w *workload.Workload, o solvers.Options, known uint64) {
	const guessed = 128 << 20 // The estimate is generous, and a page that is new can be dear.
	runtime.GC()
	machine.Prefault(max(int(known), int(min(o.Memory(w.Facts.Rows, w.Facts.Features, 0), guessed))))
}

// solveTimed is a variable so that tests can disturb a run.
var solveTimed = (*workload.Workload).Solve

// timeSample returns a run on real threads, and of how many it is the median. A cell whose times come from
// blocks needs no repeats.
func (c *cell) timeSample(ctx context.Context, w *workload.Workload, o solvers.Options) (*solvers.Result, int, error) {
	mapHeap(w, o, 0)
	solve := func() (*solvers.Result, error) { return solveTimed(w, ctx, o) }
	if c.Rounds > 0 {
		result, err := undisturbed(solve)
		return result, 1, err
	}
	return medianRun(func() (*solvers.Result, error) { return undisturbed(solve) })
}

// medianRun returns the median of a sample's runs, and their number. If some reach the target and some do not,
// it returns one that does not, so that none is hidden.
func medianRun(run func() (*solvers.Result, error)) (*solvers.Result, int, error) {
	// Repeating such a run would tell no more.
	final := func(r *solvers.Result) bool {
		return r.Clock != solvers.Measured || r.TimedOut || r.Status == solvers.Diverged
	}
	first, err := run()
	if err != nil || final(first) {
		return first, 1, err
	}
	var exception *solvers.Result // The run that stands for the sample in place of the median.
	seconds := func(r *solvers.Result) float64 { return r.Last().Seconds }
	middle, runs, err := median.Of(first, seconds, func() (*solvers.Result, bool, error) {
		result, err := run()
		switch {
		case err != nil:
		case final(result), result.Status != first.Status && first.Status == solvers.Converged:
			exception = result
		case result.Status != first.Status:
			exception = first
		}
		return result, exception == nil, err
	})
	if exception != nil {
		return exception, 1, nil
	}
	return middle, runs, err
}

// undisturbed retakes a run during which something else had one of its CPUs. If that goes on, the last
// try stands, and is marked.
func undisturbed(run func() (*solvers.Result, error)) (*solvers.Result, error) {
	const mostTries, mostSeconds = 4, 5
	var seconds float64
	for try := 1; ; try++ {
		result, err := run()
		if err != nil || !result.Disturbed {
			return result, err
		}
		seconds += result.Last().Seconds
		if try == mostTries || try > 1 && seconds > mostSeconds {
			return result, nil
		}
	}
}
