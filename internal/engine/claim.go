package engine

import (
	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/kernel"
)

// claimsAhead reports whether threads should fetch the next row's coordinates for writing, a step early.
// That hides the wait for lines that another core wrote last. But a line that several rows under way
// have in common is taken from a thread that still needs it, so it pays only where rows seldom collide.
func (e *Engine) claimsAhead() bool {
	const mostCollisions = 0.03
	if !kernel.CanPrefetch || e.Threads == 1 || e.replicas != nil || e.Update == Dense || !e.Layout.Traits().WritesRows {
		return false
	}
	return e.collisionShare()*float64(e.Threads-1) < mostCollisions
}

// collisionShare estimates the share of a row's features that another row has too, from a few pairs of distant rows.
func (e *Engine) collisionShare() float64 {
	const pairs = 128
	var common, all int
	for k := range pairs {
		i := k * (e.P.N / 2) / pairs
		first, _ := e.P.Sparse(i)
		second, _ := e.P.Sparse(i + e.P.N/2)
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
func (e *Engine) sweepsInBlocks() bool {
	const fewestBlocks = 3
	return e.Threads > 1 && e.Writes == Racy && e.Update == Dense && e.P.Reg.Plain() &&
		e.P.Cols > (fewestBlocks-1)*iterate.SweepBlock
}
