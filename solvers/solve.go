package solvers

import (
	"context"
	"fmt"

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
	if err := problem.fit(m, o); err != nil {
		return nil, err
	}
	if o.Optimum == nil {
		optimum, err := problem.Optimum(ctx)
		if err != nil {
			return nil, err
		}
		o.Optimum = &optimum
	}
	mon, err := newMonitor(problem, m, o)
	if err != nil {
		return nil, err
	}
	switch {
	case m.distributed != nil:
		solveOnCluster(ctx, problem, m, mon)
	case problem.needsCSR(m, o):
		solveOnThreads(ctx, problem.compressed(), m, mon)
	default:
		solveOnThreads(ctx, problem.p, m, mon)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if mon.result.Clock == NoClock {
		for k := range mon.result.Trace {
			mon.result.Trace[k].Seconds = 0
		}
	}
	return mon.result, nil
}

// DefaultStep returns the η that Solve takes if o has none, or 0 for a method without a step.
func DefaultStep(problem *Problem, o Options) (float64, error) {
	o, m, err := o.resolve(problem)
	if err != nil {
		return 0, err
	}
	return defaultStep(m, newScale(problem.p, o, problem.smoothness)), nil
}

func defaultStep(m *Method, s Scale) float64 {
	if m.Step == nil {
		return 0
	}
	step := m.Step(s)
	// A gradient that is τ steps old is stable only while η·τ times the curvature of f stays below π/2.
	if delay := s.Options.Threads - 1; delay > 1 && m.layout == primal && s.Options.Writes != Replica {
		curvature := s.meanSmoothness()
		if !s.Quadratic {
			curvature *= 0.7 // It is at its bound only at the start.
		}
		step = 1 / (1/step + float64(delay)*curvature)
	}
	return step
}

// needsCSR reports whether the update is defined by the rows' nonzeros, which dense storage hides.
func (p *Problem) needsCSR(m *Method, o Options) bool {
	return p.p.Dense && m.layout == primal && o.Update != Dense
}

// Memory estimates the bytes that a run holds, with its data, on a matrix of the given shape and size.
func (o Options) Memory(rows, cols int, matrixBytes float64) float64 {
	vectors := 14 + 2*float64(o.Threads)
	m, err := lookup(o.Solver)
	switch {
	case err != nil:
	case m.distributed != nil && o.Cluster != MPI:
		vectors = 14 + 7*float64(o.Workers)
	case o.Writes == Replica:
		vectors = 14 + 6*float64(o.Threads)
	case m.layout == coordinate:
		matrixBytes *= 2.5
	case o.Simulate:
		vectors = 14
	}
	return matrixBytes + 8*float64(cols)*vectors + 48*float64(rows)
}

func (p *Problem) fit(m *Method, o Options) error {
	bytes := float64(p.p.Matrix.Bytes())
	if p.needsCSR(m, o) {
		bytes *= 2.5
	}
	what := fmt.Sprintf("%s on %d rows × %d features with %d threads or workers", o.Solver, p.p.N, p.p.Cols, max(o.Threads, o.Workers))
	return machine.Fit(what, o.Memory(p.p.Count, p.p.Cols, bytes))
}
