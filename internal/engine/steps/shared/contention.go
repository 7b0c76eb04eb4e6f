package shared

import (
	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/engine/steps"
)

// prefetchesForWrite reports whether threads should fetch the next row's coordinates for writing, a step early.
// That hides the wait for lines that another core wrote last. But a line that several rows under way
// have in common is taken from a thread that still needs it, so it pays only where rows seldom collide.
// A method with shared vectors may not write x at all.
func prefetchesForWrite(r *steps.Run) bool {
	const mostCollisions = 0.03
	writesSparsely := r.Update != steps.Dense && r.Layout.Traits().WritesRows && r.Vectors == nil
	if !kernel.CanPrefetch || r.Threads == 1 || !writesSparsely {
		return false
	}
	return collisionShare(r.P)*float64(r.Threads-1) < mostCollisions
}

// collisionShare estimates the share of a row's features that another row has too, from a few pairs of distant rows.
func collisionShare(p *objective.Problem) float64 {
	const pairs = 128
	var common, all int
	for k := range pairs {
		i := k * (p.N / 2) / pairs
		first, _ := p.Sparse(i)
		second, _ := p.Sparse(i + p.N/2)
		common += countCommon(first, second)
		all += len(first)
	}
	return float64(common) / float64(max(all, 1))
}

// countCommon counts the numbers that are in both of two ascending lists.
func countCommon(a, b []int32) int {
	count := 0
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0] < b[0]:
			a = a[1:]
		case a[0] > b[0]:
			b = b[1:]
		default:
			count++
			a, b = a[1:], b[1:]
		}
	}
	return count
}

// sweepsInBlocks reports whether each thread's dense steps go over x in an order of their own. That pays under
// racy writes alone: a lock lets only one thread sweep, and compare-and-swap is too slow to form a convoy.
func sweepsInBlocks(r *steps.Run) bool {
	const fewestBlocks = 3
	return r.Threads > 1 && r.Guard.Racy() && r.Update == steps.Dense && r.P.Reg.Uniform() &&
		r.P.Cols > (fewestBlocks-1)*iterate.SweepBlock
}
