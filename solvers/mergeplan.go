package solvers

import (
	"math"
	"math/bits"
	"slices"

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

type tally struct {
	rows int32
	// squares bounds the column's share of AᵀA. Two replicas' changes can be added whatever the
	// other columns do, and it is the sum of squares. More would overshoot along correlated
	// columns, and it is Gershgorin's bound, the sum of |aᵢⱼ|·‖aᵢ‖₁.
	squares float32
}

func planMerges(e *Engine, m *Method) *mergePlan {
	p, threads := e.p, len(e.threads)
	plan := &mergePlan{features: survey(e)}
	top := topLevel(e, m)
	plan.interval = max(int64(threads), (e.items-1)>>top+1)

	// A pass takes feature j a factor e^−stiffness(j) towards where its gradient vanishes.
	eta := e.options.Step
	if m.layout == dual {
		eta = 1 / (p.MinRidge * float64(p.N))
	}
	bend := p.MaxBend()
	stiffness := func(f *feature) float64 { return min(eta*bend*float64(f.squares), 1e9) }
	levelOf := func(f *feature) int {
		writes := uint(f.rows) / uint(threads) // Of one thread in a pass, against which merges must be few.
		if m.replicas != fixedMean {           // A stale table or dual sum does harm however soft the feature is.
			return min(top, bits.Len(writes/8))
		}
		return min(top, bits.Len(writes/2), bits.Len(uint(2*stiffness(f))))
	}
	plan.sortShared(e, top, levelOf)

	e.split(len(plan.shared), func(lo, hi int) {
		for k, j := range plan.shared[lo:hi] {
			f := &plan.features[j]
			sharers, passes := float64(f.sharers), max(e.options.Epoch, 1)
			if level := levelOf(f); level > 0 {
				passes = float64(plan.interval<<(top-level)) / float64(p.N)
			}
			// A replica closes a share 1 − e^−a of its distance between merges, and one
			// thread that took all their steps would close 1 − e^−(sharers·a).
			a := (stiffness(f) + eta*p.Ridge[j]*float64(p.N)) * passes / sharers
			if plan.weights[lo+k] = closed(sharers*a) / (sharers * closed(a)); m.layout == dual {
				plan.weights[lo+k] = 1 / sharers // Its steps were magnified by as much.
			}
		}
	})
	return plan
}

// closed is 1 − e^−a to a few percent, and much faster.
func closed(a float64) float64 {
	a = max(a, 1e-100)
	grown := a * (1 + a*(0.5+a/6))
	return grown / (1 + grown)
}

// topLevel leaves a thread some microseconds of work between two barriers, unless the data is so small that passes would suffer.
func topLevel(e *Engine, m *Method) int {
	const entriesPerRow, entriesPerMerge = 50, 8000 // The first is a step's fixed cost.
	entries, threads := e.p.Stored, len(e.threads)
	if e.p.Dense {
		entries /= 4
	}
	top := bits.Len(uint((entries+entriesPerRow*e.p.N)/threads/entriesPerMerge)) - 1
	switch {
	case m.replicas != fixedMean:
		top = max(top, 6)
	case threads == 2:
		top = 3 // More would save no pass.
	default:
		top = max(top, 3)
	}
	return max(1, min(top, bits.Len(uint(e.p.N/threads))-2))
}

// sortShared is a counting sort, in parallel over ranges of features.
func (plan *mergePlan) sortShared(e *Engine, top int, levelOf func(*feature) int) {
	next := make([][64]int, len(e.threads)) // By thread and level: a count, and then a position.
	sweep := func(visit func(j int, next *int)) {
		e.each(func(t *Thread) {
			lo, hi := portion(len(plan.features), t.id, len(e.threads))
			for j := lo; j < hi; j++ {
				if f := &plan.features[j]; f.sharers > 1 {
					visit(j, &next[t.id][levelOf(f)])
				}
			}
		})
	}
	sweep(func(_ int, count *int) { *count++ })
	total := 0
	for level := top; level >= 0; level-- {
		for id := range next {
			next[id][level], total = total, total+next[id][level]
		}
		plan.dueAt = append(plan.dueAt, total)
	}
	plan.dueAt, plan.shared, plan.weights = plan.dueAt[:top], make([]int32, total), make([]float64, total)
	sweep(func(j int, position *int) {
		plan.shared[*position] = int32(j)
		*position++
	})
}

func survey(e *Engine) []feature {
	p, threads := e.p, len(e.threads)
	if e.options.Update == Dense { // Every step writes every feature.
		squares := float32(math.MaxFloat32)
		if threads > 2 {
			squares = float32(newScale(p, e.options, 0).meanSmoothness() * float64(p.N) / p.MaxBend())
		}
		return slices.Repeat([]feature{{tally{int32(p.N), squares}, uint16(threads), 0}}, p.Cols)
	}
	tallies := make([][]tally, threads)
	e.each(func(t *Thread) {
		own := machine.Alloc[tally](p.Cols)
		for _, run := range t.shard {
			for i := run.lo; i < run.hi; i++ {
				indices, values := p.Sparse(i)
				var itself, whole float64 = 1, 0
				if threads > 2 {
					itself, whole = 0, floats.Norm(values, 1)
				}
				for k, j := range indices {
					c, v := &own[j], math.Abs(values[k])
					c.rows, c.squares = c.rows+1, c.squares+float32(v*(itself*v+whole))
				}
			}
		}
		tallies[t.id] = own
	})
	features := machine.Alloc[feature](p.Cols)
	e.split(p.Cols, func(lo, hi int) {
		for id, own := range tallies {
			for j := lo; j < hi; j++ {
				f, has := &features[j], uint16(min(own[j].rows, 1))
				*f = feature{tally{f.rows + own[j].rows, f.squares + own[j].squares}, f.sharers + has, max(f.owner, has*uint16(id))}
			}
		}
	})
	return features
}
