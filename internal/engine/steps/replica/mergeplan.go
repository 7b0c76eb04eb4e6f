package replica

import (
	"math"
	"math/bits"
	"slices"

	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/steps"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/internal/machine"
)

// mergePlan says which features replicas merge, how often, and with what weight.
//
// A feature that one thread's rows alone have needs no merging, which spares most of a wide
// matrix. A shared feature of level k is merged 2^k times a pass, and every one when a stretch
// of steps ends. Only frequent features have high levels, so merges cost a fraction of the steps.
type mergePlan struct {
	features []feature
	shared   []int32   // By descending level.
	weights  []float64 // By position in shared.
	interval int64     // Steps between merges of the highest level.
	dueAt    []int     // How many features are due after a multiple of 2^k intervals.
}

// feature sums up a column of the matrix.
type feature struct {
	tally
	sharers uint16 // The threads that write it.
	owner   uint16 // One of them.
}

// tally is what a set of rows holds of one feature.
type tally struct {
	rows int32 // Those that have the feature.
	// squares bounds the column's share of AᵀA. Two replicas' changes can be added whatever the
	// other columns do, and it is the sum of squares. More would overshoot along correlated
	// columns, and it is Gershgorin's bound, the sum of |aᵢⱼ|·‖aᵢ‖₁.
	squares float32
}

// planMerges surveys the threads' rows, and gives each shared feature its level and its weight.
func planMerges(r *steps.Run, layout rules, epoch float64) *mergePlan {
	p, threads := r.P, r.Threads
	plan := &mergePlan{features: survey(r)}
	top := topLevel(r)
	plan.interval = max(int64(threads), (int64(r.PassLength)-1)>>top+1)

	// A pass takes feature j a factor e^−rate(j) towards where its gradient vanishes.
	eta, curvature := layout.step(r), p.MaxCurvature()
	rate := func(f *feature) float64 { return min(eta*curvature*float64(f.squares), 1e9) }
	levelOf := func(f *feature) int {
		writes := uint(f.rows) / uint(threads) // Of one thread in a pass, against which merges must be few.
		if r.Mean != steps.FixedMean {
			// A stale ḡ or sum of rows does harm however soft the feature is.
			return min(top, bits.Len(writes/8))
		}
		return min(top, bits.Len(writes/2), bits.Len(uint(2*rate(f))))
	}
	plan.sortShared(r, top, levelOf)

	// A feature's weight depends on how far one replica takes it between two of its merges.
	r.Split(len(plan.shared), func(lo, hi int) {
		for k, j := range plan.shared[lo:hi] {
			f := &plan.features[j]
			sharers := float64(f.sharers)
			passes := max(epoch, 1) // Between two merges of the feature.
			if level := levelOf(f); level > 0 {
				passes = float64(plan.interval<<(top-level)) / float64(p.N)
			}
			progress := (rate(f) + eta*p.Reg.Curvature(int(j))*float64(p.N)) * passes / sharers
			plan.weights[lo+k] = layout.weight(sharers, progress)
		}
	})
	return plan
}

// topLevel returns the highest level. It leaves a thread some microseconds of work between
// two barriers, unless the data is so small that passes would suffer.
func topLevel(r *steps.Run) int {
	const entriesPerRow, entriesPerMerge = 50, 8000 // The first is a step's fixed cost.
	entries, threads := r.P.Work(), r.Threads
	work := (entries + entriesPerRow*r.P.N) / threads // Of one thread in a pass.
	top := bits.Len(uint(work/entriesPerMerge)) - 1

	switch {
	case r.Mean != steps.FixedMean:
		top = max(top, 6)
	case threads == 2:
		top = 3 // More would save no pass.
	default:
		top = max(top, 3)
	}

	// Unless it has fewer than four rows, a thread takes at least two steps between merges.
	return max(1, min(top, bits.Len(uint(r.P.N/threads))-2))
}

// sortShared lists the shared features by descending level, fills dueAt, and makes room for the weights.
// It is a counting sort, in parallel over ranges of features.
func (plan *mergePlan) sortShared(r *steps.Run, top int, levelOf func(*feature) int) {
	next := make([][64]int, r.Threads) // By thread and level: a count, and then a position.
	sweep := func(visit func(j int, next *int)) {
		r.EachThread(func(t *steps.Thread) {
			lo, hi := engine.Portion(len(plan.features), t.ID, r.Threads)
			for j := lo; j < hi; j++ {
				if f := &plan.features[j]; f.sharers > 1 {
					visit(j, &next[t.ID][levelOf(f)])
				}
			}
		})
	}

	// Count each level's features, and turn the counts into the positions at which they start.
	sweep(func(_ int, count *int) { *count++ })
	total := 0
	for level := top; level >= 0; level-- {
		for id := range next {
			count := next[id][level]
			next[id][level] = total
			total += count
		}
		plan.dueAt = append(plan.dueAt, total)
	}
	plan.dueAt = plan.dueAt[:top] // Level 0 is due only when a stretch ends.

	// Put each feature in its place.
	plan.shared = make([]int32, total)
	plan.weights = make([]float64, total)
	sweep(func(j int, position *int) {
		plan.shared[*position] = int32(j)
		*position++
	})
}

// survey sums up each feature: every thread over its own rows, and then over the threads.
func survey(r *steps.Run) []feature {
	p, threads := r.P, r.Threads
	if r.Update == steps.Dense { // Every step writes every feature.
		squares := float32(math.MaxFloat32)
		if threads > 2 {
			squares = float32(p.SampledSmoothness() * float64(p.N) / p.MaxCurvature())
		}
		every := feature{tally: tally{rows: int32(p.N), squares: squares}, sharers: uint16(threads)}
		return slices.Repeat([]feature{every}, p.Cols)
	}

	tallies := make([][]tally, threads)
	r.EachThread(func(t *steps.Thread) {
		own := machine.Alloc[tally](p.Cols)
		for _, run := range t.Shard {
			for i := run.Lo; i < run.Hi; i++ {
				indices, values := p.Sparse(i)
				// An entry v counts as |v|·(itself·|v| + whole); see tally.squares.
				var itself, whole float64 = 1, 0
				if threads > 2 {
					itself, whole = 0, floats.Norm(values, 1)
				}
				for k, j := range indices {
					c, v := &own[j], math.Abs(values[k])
					c.rows++
					c.squares += float32(v * (itself*v + whole))
				}
			}
		}
		tallies[t.ID] = own
	})

	// Of the threads that have a feature, the last owns it. Thread 0 owns one that no row has.
	features := machine.Alloc[feature](p.Cols)
	r.Split(p.Cols, func(lo, hi int) {
		for id, own := range tallies {
			for j := lo; j < hi; j++ {
				f := &features[j]
				has := uint16(min(own[j].rows, 1)) // As a number, since a branch here cannot be predicted.
				f.rows += own[j].rows
				f.squares += own[j].squares
				f.sharers += has
				f.owner = max(f.owner, has*uint16(id))
			}
		}
	})
	return features
}
