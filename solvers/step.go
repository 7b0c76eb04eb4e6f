package solvers

import (
	"math"

	"github.com/vrbench/vrbench/internal/engine/objective"
)

// Scale is what a default step depends on.
type Scale struct {
	Smoothness float64 // L or, under importance sampling, the mean over the rows of which it is the greatest.
	Ridge      float64 // λ, or the least rⱼ.
	Rows       int
	Features   int

	// Quadratic is set if the loss's curvature may stay at its bound all through a run.
	// That is so for every loss but the logistic one, whose curvature soon falls.
	Quadratic bool

	Options Options // With defaults filled in.

	p      *objective.Problem
	counts func() []int32 // Of each feature's rows.
}

func newScale(p *objective.Problem, o Options, smoothness float64) Scale {
	if o.Sampling == Importance {
		smoothness = 0
		for i := range p.N {
			smoothness += p.RowSmoothness(i, i+1) / float64(p.N)
		}
	}
	return Scale{
		Smoothness: smoothness, Ridge: p.Reg.Convexity(), Rows: p.N, Features: p.Cols,
		Quadratic: !p.Logistic, Options: o, p: p, counts: p.Matrix.ColumnCounts,
	}
}

// MeanSmoothness estimates the smoothness of f itself, which can be far below L.
// It takes a sample of rows, and errs upwards.
func (s Scale) MeanSmoothness() float64 { return s.p.SampledSmoothness() }

// step returns 1/(a·L + b·λ·n), with a doubled for a quadratic loss. The second term is for
// well-conditioned problems, on which a long step only adds noise.
func (s Scale) step(a, b float64) float64 {
	if s.Quadratic {
		a *= 2
	}
	return 1 / (a*s.Smoothness + b*s.Ridge*float64(s.Rows))
}

// localStep is the default for methods whose workers take the given number of steps on a stale ḡ.
// Their shards' curvatures differ from the whole's, and the longer they go alone, the more that tells.
func (s Scale) localStep(steps float64) float64 {
	if s.Options.Workers == 1 {
		return s.step(2, 1)
	}
	return 1 / (1/s.step(2, 0) + s.Ridge*steps)
}

func (s Scale) shardRows() float64 { return float64(s.Rows) / float64(s.Options.Workers) }

// DefaultStep returns the η that Solve takes if o has none, or 0 for a method without a step.
func DefaultStep(problem *Problem, o Options) (float64, error) {
	o, m, err := o.resolve(problem)
	if err != nil || m.Step == nil {
		return 0, err
	}
	return m.defaultStep(newScale(problem.p, o, problem.smoothness)), nil
}

func (m *Method) defaultStep(s Scale) float64 {
	step := m.Step(s)
	delay := s.Options.Threads - 1
	if delay <= 1 || m.Disjoint || !m.traits().FollowsGradients || !s.Options.Writes.sharesX() {
		return step
	}
	// A gradient that is τ steps old is stable only while η·τ times the curvature of f stays below π/2.
	curvature := s.MeanSmoothness()
	if !s.Quadratic {
		curvature *= 0.7 // It is at its bound only at the start.
	}
	return 1 / (1/step + float64(delay)*curvature)
}

// StepLimit returns the η above which the options are known to diverge, or +Inf if none is known.
func StepLimit(problem *Problem, o Options) float64 {
	if o.Update == Lazy {
		return newScale(problem.p, o, problem.smoothness).lazyLimit()
	}
	return math.Inf(1)
}

// lazyLimit is the lazy update's cap. Between visits to a feature, that update keeps applying the
// regulariser's gradient at the snapshot, which at a longer step overshoots on the rarest feature.
func (s Scale) lazyLimit() float64 {
	rarest := uint32(s.Rows - 1) // Less 1, so that an unused feature wraps round.
	for _, count := range s.counts() {
		rarest = min(rarest, uint32(count-1))
	}
	return 0.5 * float64(rarest+1) / float64(s.Rows) / s.p.Reg.Smoothness()
}
