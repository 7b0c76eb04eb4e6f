package solvers

import (
	"cmp"
	"context"
	"math"
	"sync"

	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/engine/threads"
	"github.com/vrbench/vrbench/internal/machine"
)

// Optimum is a problem's minimum, with a proof of its accuracy.
type Optimum struct {
	Value float64 `json:"value"`

	// Bound is the most by which Value can exceed the true minimum, rounding included.
	Bound float64 `json:"bound"`
}

// Optimum finds the minimum, on all idle CPUs, and certifies it through the gradient there,
// or under the hinge loss through the duality gap.
// The certificate shares no code with the solver that finds the point, beyond the loss and the kernels.
func (p *Problem) Optimum(ctx context.Context) (Optimum, error) {
	if p.world != nil { // No solver of threads works on rows that are divided among ranks.
		return newOptimum(p.p.Certify(ctx, nil))
	}
	searching.Lock()
	defer searching.Unlock()
	if !p.p.Reg.Uniform() { // Within bounds, the sure method is also the fastest.
		return newOptimum(p.p.Certify(ctx, nil))
	}
	used := *p
	used.p, _ = p.p.Compacted()
	if used.p.Test != nil {
		used.p = new(*used.p)
		used.p.Test = nil
	}
	o := Options{Threads: usefulThreads(p.p, machine.CPUs()), MaxPasses: maxPasses}
	if o.Threads > 1 { // Threads that wait for each other crawl if one has to share its CPU.
		o.Threads = min(o.Threads, threads.IdleCPUs())
	}
	optimum, _, err := used.search(ctx, chooseMethods, engine.Goal{}, o, &Result{})
	return optimum, err
}

// searching lets one search at a time have the CPUs.
var searching sync.Mutex

func newOptimum(c objective.Certificate, err error) (Optimum, error) {
	const rounding = 0x1p-51
	return Optimum{Value: c.Value, Bound: c.Bound + rounding*math.Abs(c.Value)}, err
}

// search lets auto go as far as it can. If that is not all the way, a slower and surer method goes on from there.
func (p *Problem) search(
	ctx context.Context, choose chooser, goal engine.Goal, o Options, r *Result,
) (Optimum, *engine.Monitor, error) {
	goal.MaxPasses = 3000
	if p.loss.isHinge() { // It has no other method.
		goal.MaxPasses = 1e6
	}
	monitor, err := engine.NewProvingMonitor(p.p, goal)
	if err != nil {
		return Optimum{}, nil, err
	}
	proof := monitor.Proof
	if !proof.Exact() {
		err = runChoices(ctx, p, choose, o, monitor, r)
	}
	c := proof.Certificate
	if !proof.NearlyExact() && ctx.Err() == nil && !p.loss.isHinge() {
		c, err = p.p.Certify(ctx, proof.X) // An error so far said only that a method does not fit in memory.
	}
	optimum, err := newOptimum(c, cmp.Or(ctx.Err(), err))
	return optimum, monitor, err
}

// searches reports whether a run of resolved options can be its own search for the optimum.
func (o Options) searches(p *Problem) bool {
	return o.whileGaining && o.Timeout == 0 && o.GradientTarget == 0 && !o.Simulate && p.p.Reg.Uniform()
}

// solveOnce lets a timed run of auto go on until the optimum is certified, and then reads from its trace where it met
// the target. The result is nil if that cannot be told, and the run must be repeated.
func (p *Problem) solveOnce(ctx context.Context, auto *Method, o Options) (*Result, Optimum, error) {
	r := &Result{}
	optimum, monitor, err := p.search(ctx, auto.choose, auto.goal(p, o), o, r)
	if err != nil {
		return nil, optimum, err
	}
	known, err := monitor.Hindsight(optimum.Value, optimum.Bound)
	if known == nil || len(known.Trace) <= r.handedOver {
		return nil, optimum, err
	}
	r.Options.Optimum, r.Options.Target, r.Options.ownTarget = &optimum, known.Target, false
	r.Timing = known.Clock.Timing
	r.finish(known)
	return r, optimum, nil
}
