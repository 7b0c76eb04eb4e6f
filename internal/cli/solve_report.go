package cli

import (
	"bufio"
	"encoding/json"
	"errors"
	"io"
	"math"
	"strconv"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/support/atomicfile"
	"github.com/vrbench/vrbench/solvers"
)

// standardOutput is the name by which --weights asks for it.
const standardOutput = "-"

// finishSolve prints the result and writes the weights. A run that missed its target has weights only if
// the user's own budget ended it.
func (a *app) finishSolve(w *workload.Workload, r *solvers.Result, f *solveFlags) error {
	a.noteConditions(r, f)
	solution, weights := newSolution(w, r), r.Weights
	if w.Scaling != nil && !f.problem.Normalize && r.Status != solvers.Diverged {
		var offset float64
		weights, offset = w.Scaling.Undo(r.Weights)
		if math.IsInf(offset, 0) || math.IsNaN(offset) {
			return errors.New("the weights overflow in the file's units; rescale its smallest values")
		}
		solution.Offset, weights = &offset, append(weights, offset)
	}
	switch {
	case f.json:
		if err := json.NewEncoder(a.stdout).Encode(solution); err != nil {
			return err
		}
	case f.weights == standardOutput:
		solution.print(a.stderr)
	default:
		solution.print(a.stdout)
	}

	switch r.Status {
	case solvers.Diverged:
		return errors.New("diverged: " + r.Reason + "; " + f.adviseOnDivergence(r))
	case solvers.Budget:
		a.notef("the budget ran out before the target: the run %s", r.Reason)
		a.notef("%s", f.diagnose(w, r))
	}
	if f.weights == "" {
		return nil
	}
	if r.Status == solvers.Budget && !r.TimedOut && f.options.MaxPasses == 0 {
		return errors.New("no weights are written, since they miss the target; " +
			"with --max-passes, they are written wherever the run ends")
	}
	if start, end := r.Trace[0].Gap, r.Last().Gap; end > start {
		a.notef("warning: these weights are worse than x = 0, with a gap of %.3g against %.3g; do not use them",
			end, start)
	}
	write := func(out io.Writer) error { return writeWeights(out, weights) }
	if f.weights == standardOutput {
		return write(a.stdout)
	}
	return atomicfile.Write(f.weights, write)
}

// noteConditions says where the run was not quite what was asked for.
func (a *app) noteConditions(r *solvers.Result, f *solveFlags) {
	// Simulated threads never have a clock. A real run loses its own when it has to share CPUs.
	if r.Clock == solvers.NoClock && !r.Options.Simulate {
		a.notef("there are more threads or ranks than CPUs for them, so no time is reported")
	}
	if r.Unseen != "" && r.Options.Overlap > 0 {
		a.notef("simulated threads cannot follow %s, since %s; so no lost writes are reported",
			f.options.Solver, r.Unseen)
	}
	if r.Disturbed {
		a.notef("something else used the CPUs during the measurement, so do not trust the time;" +
			" see `vrbench machine`")
	}
	const stalled = 1e-13 // A share of the objective that is well above its rounding.
	usual, target, optimum := f.problem.Loss.DefaultTarget(), r.Options.Target, r.Options.Optimum
	switch start := optimum.Value + r.Trace[0].Gap; {
	case f.options.Target != 0 || target == 0 || target == usual:
	case target > usual && optimum.Bound > stalled*start:
		a.notef("the search for the optimum stalled at an error of up to %.1g, so the target is %g; "+
			"a larger --lambda lets it go further", optimum.Bound, target)
	default:
		a.notef("a gap of %g is out of scale with this objective, which is %.3g at x = 0, so the target is %g; "+
			"--target sets your own", usual, start, target)
	}
}

func writeWeights(out io.Writer, weights []float64) error {
	buffer := bufio.NewWriter(out)
	var line []byte
	for _, v := range weights {
		line = append(strconv.AppendFloat(line[:0], v, 'g', -1, 64), '\n')
		_, _ = buffer.Write(line)
	}
	return buffer.Flush() // It returns the first error of any write.
}
