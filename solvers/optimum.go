package solvers

import (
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
	c, err := p.certify(ctx)
	const rounding = 0x1p-51
	return Optimum{Value: c.Value, Bound: c.Bound + rounding*math.Abs(c.Value)}, err
}

// searching lets one search at a time have the CPUs.
var searching sync.Mutex

// certify lets auto go as far as it can. If that is not all the way, a slower and surer method goes on from there.
func (p *Problem) certify(ctx context.Context) (objective.Certificate, error) {
	if p.world != nil { // No solver of threads works on rows that are divided among ranks.
		return p.p.Certify(ctx, nil)
	}
	searching.Lock()
	defer searching.Unlock()
	if !p.p.Reg.Uniform() || p.loss.isHinge() { // For these the sure method is also the fastest.
		return p.p.Certify(ctx, nil)
	}

	const mostPasses = 3000
	used := *p
	used.p, _ = p.p.Compacted()
	monitor, err := engine.NewProvingMonitor(used.p, mostPasses)
	if err != nil {
		return objective.Certificate{}, err
	}
	proof := monitor.Proof
	if !proof.Exact() {
		// An error says only that a method does not fit in memory, and the other may.
		o := Options{Threads: usefulThreads(p.p, machine.CPUs()), MaxPasses: mostPasses}
		if o.Threads > 1 { // Threads that wait for each other crawl if one has to share its CPU.
			o.Threads = min(o.Threads, threads.IdleCPUs())
		}
		_ = runChoices(ctx, &used, chooseMethods, o, monitor, &Result{})
	}
	if proof.NearlyExact() || ctx.Err() != nil {
		return proof.Certificate, ctx.Err()
	}
	return used.p.Certify(ctx, proof.X)
}
