package solvers

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/ascent"
	"github.com/vrbench/vrbench/internal/engine/steps"
	"github.com/vrbench/vrbench/internal/machine"
)

// Solve runs a method from x = 0 until it converges, diverges or uses its budget; all
// three are results. An error means that the run could not start, or that ctx ended it.
//
// Without Options.Optimum it certifies one, which Result.Options then has. A run of auto without a budget is itself
// the search, and its result is the same as if it had known.
//
// The clock covers the solver's set-up and steps, not the evaluations. While real
// threads run, the process's garbage collector is off.
func Solve(ctx context.Context, problem *Problem, o Options) (*Result, error) {
	o, m, err := o.resolve(problem)
	if err != nil {
		return nil, err
	}
	return m.run(ctx, problem, o)
}

// run hands resolved options to the engine.
func (m *Method) run(ctx context.Context, problem *Problem, o Options) (*Result, error) {
	if o.Optimum == nil && o.searches(problem) {
		r, optimum, err := problem.solveOnce(ctx, m, o)
		if r != nil || err != nil {
			return r, err
		}
		o.Optimum = &optimum
	}
	monitor, err := m.prepare(ctx, problem, &o)
	if err != nil {
		return nil, err
	}
	r := &Result{}
	switch {
	case m.choose != nil:
		err = runChoices(ctx, problem, m.choose, o, monitor, r)
	case m.Distributed():
		err = m.runOnCluster(ctx, problem, o, monitor, r)
	default:
		m.onThreads(problem, o).run(ctx, monitor, r)
	}
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	r.finish(monitor)
	return r, nil
}

// finish takes what the monitor has of a run that has ended.
func (r *Result) finish(monitor *engine.Monitor) {
	r.Status, r.Reason, r.TimedOut = monitor.Status, monitor.Reason, monitor.TimedOut
	r.Weights, r.Trace = monitor.Weights, monitor.Trace
	if r.Clock == NoClock {
		r.Phases, r.SerialSeconds = Phases{}, 0
		for k := range r.Trace {
			r.Trace[k].Seconds = 0
		}
	}
}

// prepare checks that a run fits in memory, gives its resolved options the optimum, and returns its monitor.
func (m *Method) prepare(ctx context.Context, problem *Problem, o *Options) (*engine.Monitor, error) {
	if err := problem.fit(m, *o); err != nil && m.choose == nil { // What it picks may have fewer threads.
		return nil, err
	}
	if o.Stretch != nil {
		return engine.NewBlindMonitor(engine.Goal{MaxPasses: maxPasses, Timeout: o.Timeout}), nil
	}
	if o.Optimum == nil {
		optimum, err := problem.Optimum(ctx)
		if err != nil {
			return nil, err
		}
		o.Optimum = &optimum
	}
	goal := m.goal(problem, *o)
	goal.Optimum, goal.Bound = o.Optimum.Value, o.Optimum.Bound
	monitor, err := engine.NewMonitor(problem.p, goal)
	if err != nil {
		return nil, err
	}
	o.Target, o.ownTarget = monitor.Target, false
	return monitor, nil
}

// goal returns that of resolved options, without the optimum.
func (m *Method) goal(problem *Problem, o Options) engine.Goal {
	return engine.Goal{
		Target: o.Target, GradientTarget: o.GradientTarget,
		MayOvershoot: m.Overshoots && o.Step*problem.smoothness <= 1,
		MaxPasses:    o.MaxPasses, MaxSeconds: o.MaxSeconds, Timeout: o.Timeout, Checks: o.Checks,
		MayScale: o.ownTarget, WhileGaining: o.whileGaining,
	}
}

// needsCSR reports whether the update is defined by the rows' nonzeros, which dense storage hides.
func (p *Problem) needsCSR(m *Method, o Options) bool {
	return p.p.Dense && m.traits().FollowsGradients && o.Update != Dense
}

// Memory estimates the bytes that a run holds, with its data, on a matrix of the given shape and size.
func (o Options) Memory(rows, cols int, matrixBytes float64) float64 {
	// Vectors of the iterate, the monitor and the search for the optimum. Threads add objective.Sums.
	const common = 14
	vectors := common + min(2*float64(o.Threads), 4+matrixBytes/12/float64(max(cols, 1)))
	if m, err := lookup(o.Solver); err == nil {
		matrixBytes *= 1 + m.traits().ExtraMatrices
		switch {
		case m.Distributed() && o.Cluster != MPI:
			vectors = common + 7*float64(o.Workers)
		case m.Kind == wholePasses:
			vectors = common + 6 + 2*float64(o.Threads)
		case o.Writes == Replica:
			vectors = common + 6*float64(o.Threads)
		case o.Simulate:
			vectors = common
		}
		if m.compact {
			vectors += 4 // Those of Catalyst, or the indices without the unused features.
		}
	}
	return matrixBytes + 8*float64(cols)*vectors + 48*float64(rows)
}

// fit refuses a run that would not fit in memory.
func (p *Problem) fit(m *Method, o Options) error {
	bytes := float64(p.p.Matrix.Bytes())
	if p.needsCSR(m, o) || m == &proximalNewtonMethod {
		bytes *= 2.5 // With the copy, which has an index beside each value.
	}
	if m == &ascentMethod {
		bytes += 8 * float64(ascent.Words(p.p))
		if ascent.Words(p.p) >= math.MaxUint32 {
			return fmt.Errorf("%d entries are more than %s can number; sdca has no such limit", p.p.Stored, m.Name)
		}
	}
	what := fmt.Sprintf("%s on %d rows × %d features with %d threads or workers",
		o.Solver, p.p.N, p.p.Cols, max(o.Threads, o.Workers))
	return machine.Fit(what, o.Memory(p.p.Count, p.p.Cols, bytes))
}

// Status is why a run ended.
type Status = engine.Status

// The ends of a run, which are spelled "converged", "budget" and "diverged".
const (
	Converged = engine.Converged // It reached the target.
	Budget    = engine.Budget    // It ran out of passes or time.
	Diverged  = engine.Diverged  // Its objective rose far above the start, or overflowed.
)

// Clock is what a run's seconds are.
type Clock string

// The clocks. Without one, seconds are 0.
const (
	Measured Clock = "measured" // Wall time of threads or ranks that had a CPU each.
	Modelled Clock = "modelled" // A simulated cluster's.
	NoClock  Clock = "none"     // Simulated threads, or real ones that shared CPUs.
)

// Overflow stands for an infinite or undefined value in a Point, so that it can be stored as JSON.
const Overflow = engine.Overflow

// Point is the state of a run at one evaluation: its Seconds, Passes, Steps and Gradients so far, its Gap,
// and its GradientNorm, TestError and TestLoss where those are asked for.
type Point = engine.Point

// Result is the outcome of a run.
type Result struct {
	Status Status `json:"status"`
	Reason string `json:"reason"`
	Observations

	Options Options `json:"options"` // As run, with the step and the optimum.

	// Trace begins at x = 0 and ends at Weights.
	Trace   []Point   `json:"trace"`
	Weights []float64 `json:"-"`

	handedOver int // The length of the trace when auto last changed its method.
}

// Observations are what a run shows besides its trace.
type Observations struct {
	Clock Clock `json:"clock"`

	// Disturbed is set if something else had a thread's CPU for over a tenth of the run.
	Disturbed bool `json:"disturbed"`

	// TimedOut is set if Options.Timeout ended the run, which then does not repeat exactly.
	TimedOut bool `json:"timed_out,omitempty"`

	// Picked says what the solver auto chose, and why. Options then has that method, unless another took over.
	Picked string `json:"picked,omitempty"`

	// Delay is nil unless threads were simulated or observed.
	Delay *Delay `json:"delay,omitempty"`

	// LostShare is the share of coordinate writes that simulated racy threads lost.
	LostShare float64 `json:"lost_share,omitempty"`

	// Unseen, if not empty, says what the method did that simulated threads cannot follow. It then has no LostShare.
	Unseen string `json:"unseen,omitempty"`

	// RowsPerStep is the mean number of rows that a step on threads touched, if that is more than one.
	RowsPerStep float64 `json:"rows_per_step,omitempty"`

	// StoredGradients is how many the algorithm must keep, as the papers count.
	StoredGradients int `json:"stored_gradients,omitempty"`

	// Messages and Bytes count a cluster's traffic, in both directions.
	Messages int64 `json:"messages,omitempty"`
	Bytes    int64 `json:"bytes,omitempty"`

	Timing
}

// Timing is of a run on real threads: its Phases and SerialSeconds, its CPUs, the Latency between them
// with its Probes, and its Memory.
type Timing = engine.Timing

// Phases are the seconds of a run's Setup, full Gradients and Steps, which add up to its time.
type Phases = engine.Phases

// Delay has the Mean and the Max of how many other writes came between each step's read and its write.
type Delay = steps.Delay

// Last returns the end of the trace.
func (r *Result) Last() Point { return r.Trace[len(r.Trace)-1] }
