package replica

import (
	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/steps"
)

// rules are all that replicas do differently for one layout and another.
type rules interface {
	// replica returns one copy. Each feature's facts are about all threads' rows.
	replica(r *steps.Run, features []feature) iterate.Iterate

	// step returns the η by which to judge how fast a feature settles.
	step(r *steps.Run) float64

	// weight returns the factor on the sum of so many copies' changes,
	// each of which has closed a share 1 − e^−progress of its distance.
	weight(sharers, progress float64) float64
}

func rulesFor(layout steps.Layout) rules {
	if layout.Traits().FollowsGradients {
		return gradientRules{}
	}
	return dualRules{}
}

type gradientRules struct{}

func (gradientRules) replica(r *steps.Run, features []feature) iterate.Iterate {
	if r.Update == steps.Dense {
		return iterate.NewDense(r.P, iterate.Access{}, false)
	}
	counts := func(j int) int32 { return features[j].rows }
	return iterate.NewSparse(r.P, r.BaseStep(), iterate.Access{}, counts, iterate.Serial)
}

func (gradientRules) step(r *steps.Run) float64 { return r.Step }

// weight makes the merged change that of one thread which took all the copies' steps. That is a sum
// for a feature that has hardly moved, and a mean for one that has settled.
func (gradientRules) weight(sharers, progress float64) float64 {
	return closed(sharers*progress) / (sharers * closed(progress))
}

// closed is 1 − e^−a to a few percent, and much faster.
func closed(a float64) float64 {
	a = max(a, 1e-100)
	grown := a * (1 + a*(0.5+a/6))
	return grown / (1 + grown)
}

type dualRules struct{}

// replica magnifies each step by the number of copies that write the coordinate, so that their mean is safe.
func (dualRules) replica(r *steps.Run, features []feature) iterate.Iterate {
	if r.Update == steps.Dense {
		return iterate.NewDual(r.P, iterate.Access{}, float64(r.Threads))
	}
	return iterate.NewScaledDual(r.P, func(j int) int32 { return int32(features[j].sharers) })
}

func (dualRules) step(r *steps.Run) float64 { return 1 / (r.P.Reg.Convexity() * float64(r.P.N)) }

func (dualRules) weight(sharers, _ float64) float64 { return 1 / sharers }
