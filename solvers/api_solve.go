package solvers

import (
	"cmp"
	"context"
	"fmt"

	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/machine"
)

// Solve runs a method from x = 0 until it converges, diverges or uses its budget; all
// three are results. An error means that the run could not start, or that ctx ended it.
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
	r.Status, r.Reason, r.TimedOut = Status(monitor.Status), monitor.Reason, monitor.TimedOut
	r.Weights = monitor.Weights
	for _, point := range monitor.Trace {
		if r.Clock == NoClock {
			point.Seconds = 0
		}
		r.Trace = append(r.Trace, Point(point))
	}
	return r, nil
}

// prepare checks that a run fits in memory, gives its resolved options the optimum, and returns its monitor.
func (m *Method) prepare(ctx context.Context, problem *Problem, o *Options) (*engine.Monitor, error) {
	if err := problem.fit(m, *o); err != nil && m.choose == nil { // What it picks may have fewer threads.
		return nil, err
	}
	if o.Optimum == nil {
		optimum, err := problem.Optimum(ctx)
		if err != nil {
			return nil, err
		}
		o.Optimum = &optimum
	}
	monitor, err := engine.NewMonitor(problem.p, engine.Goal{
		Optimum: o.Optimum.Value, Bound: o.Optimum.Bound, Target: o.Target, GradientTarget: o.GradientTarget,
		MayOvershoot: m.Overshoots && o.Step*problem.smoothness <= 1,
		MaxPasses:    o.MaxPasses, MaxSeconds: o.MaxSeconds, Timeout: o.Timeout, Checks: o.Checks,
		MayScale: o.ownTarget, WhileGaining: o.whileGaining,
	})
	if err != nil {
		return nil, err
	}
	o.Target, o.ownTarget = monitor.Target, false
	return monitor, nil
}

// needsCSR reports whether the update is defined by the rows' nonzeros, which dense storage hides.
func (p *Problem) needsCSR(m *Method, o Options) bool {
	return p.p.Dense && m.traits().FollowsGradients && o.Update != Dense
}

// Memory estimates the bytes that a run holds, with its data, on a matrix of the given shape and size.
func (o Options) Memory(rows, cols int, matrixBytes float64) float64 {
	const common = 14 // Vectors of the iterate, the monitor and the search for the optimum.
	vectors := common + 2*float64(o.Threads)
	if m, err := lookup(o.Solver); err == nil {
		matrixBytes *= 1 + m.traits().ExtraMatrices
		switch {
		case m.Distributed() && o.Cluster != MPI:
			vectors = common + 7*float64(o.Workers)
		case m.Kind == wholePasses:
			vectors += 6
		case o.Writes == Replica:
			vectors = common + 6*float64(o.Threads)
		case o.MachineModel != nil:
			vectors = common + 3 // The state of the cache lines.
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
	what := fmt.Sprintf("%s on %d rows × %d features with %d threads or workers",
		o.Solver, p.p.N, p.p.Cols, max(o.Threads, o.Workers))
	return machine.Fit(what, o.Memory(p.p.Count, p.p.Cols, bytes))
}
