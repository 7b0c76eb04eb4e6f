package engine

import (
	"math/bits"

	"github.com/vrbench/vrbench/internal/engine/iterate"
)

// replicas is the scheduler under which each thread has its own rows and its own copy of the iterate.
// Changes travel in packed arrays, so that no thread ever touches another's copy.
type replicas struct {
	*direct
	*mergePlan
	e     *Engine
	views []iterate.View // By thread: the memory of its copy.

	x, mean   field
	eachMerge []*field // Those that steps change.

	// extrapolation is nil unless an epoch depends on x alone, and there are more than two replicas.
	extrapolation *extrapolation
}

// A field is x or ḡ on the shared features, by their position in the plan.
type field struct {
	words    func(iterate.View) []float64 // Picks the field out of a replica.
	merged   []float64                    // What all replicas held after the last merge.
	weights  []float64                    // Of the sum of the changes. Nil means 1.
	outboxes [][]float64                  // By thread: what it holds now.
}

// newReplicas plans the merges and gives each thread its copy. The engine's layout must be replicable.
func newReplicas(e *Engine) *replicas {
	layout, count := e.Layout.(replicable), len(e.threads)
	r := &replicas{e: e, mergePlan: planMerges(e, layout), views: make([]iterate.View, count)}
	newField := func(words func(iterate.View) []float64, weights []float64) field {
		return field{words, make([]float64, len(r.shared)), weights, make([][]float64, count)}
	}
	r.x = newField(func(v iterate.View) []float64 { return v.X }, r.weights)
	r.mean = newField(func(v iterate.View) []float64 { return v.Mean }, nil)
	r.eachMerge = []*field{&r.x}
	mergesMean := e.Mean == ChangingMean
	if mergesMean {
		r.eachMerge = append(r.eachMerge, &r.mean)
	}

	// Each thread makes its own copy, so that the memory lies near it.
	e.each(func(t *Thread) {
		t.X = layout.replica(e, r.features)
		r.views[t.ID] = t.X.View()
		r.x.outboxes[t.ID] = make([]float64, len(r.shared))
		if mergesMean {
			r.mean.outboxes[t.ID] = make([]float64, len(r.shared))
		} else {
			r.mean.outboxes[t.ID] = r.x.outboxes[t.ID] // The two are never merged at once.
		}
	})

	if count > 2 && e.Mean == FixedMean {
		r.extrapolation = newExtrapolation(len(r.shared), count)
	}
	if !e.P.Reg.Plain() { // Its linear term is part of ḡ from the start.
		r.post(e.threads[0], len(r.shared), &r.mean)
		copy(r.mean.merged, r.mean.outboxes[0])
	}
	return r
}

// run goes in rounds of steps, each of which ends in a merge of the features that are due.
func (r *replicas) run(count, remaining int64) int64 {
	e := r.e
	steps, end := e.steps, e.steps+count
	due := 0 // How many of the shared features, from the first, a round merges.
	for round := uint(1); steps < end && !e.halted.Load(); round++ {
		merged := due // By the round before. Threads adopt that at the start of this one, which saves a barrier.
		length := min(r.interval, end-steps)
		steps += length

		// Every second round takes in one more level, every fourth two more, and so on. The last takes all.
		due = r.dueAt[min(bits.TrailingZeros(round), len(r.dueAt)-1)]
		if steps == end {
			due = len(r.shared)
		}
		e.each(func(t *Thread) {
			// Each thread works on its own copy alone.
			r.adopt(t, merged, r.eachMerge...)
			r.advance(t, steps)
			r.post(t, due, r.eachMerge...)
		})
		r.combine(due, r.eachMerge...)
		if e.Machine != nil {
			stepping := float64(length) / float64(e.Threads) * e.costs.meanStep()
			e.modelledSeconds += stepping + e.costs.barrier() + e.costs.merge(due*len(r.eachMerge))
		}
	}

	// Extrapolate only at the end of an epoch, and only if every feature has just been merged.
	if r.extrapolation != nil && remaining == 0 && due == len(r.shared) {
		r.extrapolation.apply(e, r.x.merged)
	}
	e.each(func(t *Thread) { r.adopt(t, due, r.eachMerge...) })
	return r.taken() - e.steps
}

// refresh has each replica refresh its own rows, and sums their changes of ḡ.
func (r *replicas) refresh() {
	e, all := r.e, len(r.shared)
	e.each(func(t *Thread) {
		e.refreshOn(t, t.shard, nil)
		r.post(t, all, &r.mean)
	})
	r.combine(all, &r.mean)
	e.each(func(t *Thread) { r.adopt(t, all, &r.mean) })
}

// post is the first part of a merge: a thread packs its values of the first count shared features.
func (r *replicas) post(t *Thread, count int, fields ...*field) {
	for _, f := range fields {
		words := f.words(r.views[t.ID])
		stride := r.views[t.ID].Stride
		outbox := f.outboxes[t.ID][:count]
		for k, j := range r.shared[:count] {
			outbox[k] = words[int(j)*stride]
		}
	}
}

// combine is the second part: the threads' changes are added up.
// A field with weights, which is x, is also projected on the box.
func (r *replicas) combine(count int, fields ...*field) {
	const worthSplitting = 512 // Fewer values are less work than it is to wake the other threads.
	split, box := r.e.split, r.e.P.Reg.Box()
	if count*len(r.views) < worthSplitting {
		split = iterate.Serial
	}

	split(count, func(lo, hi int) {
		var buffer [512]float64 // A block of changes, which stays in the first-level cache.
		for _, f := range fields {
			for from := lo; from < hi; from += len(buffer) {
				merged := f.merged[from:min(from+len(buffer), hi)]
				changes := buffer[:len(merged)]
				clear(changes)
				for _, outbox := range f.outboxes {
					for k, v := range outbox[from:][:len(merged)] {
						changes[k] += v - merged[k]
					}
				}

				if f.weights == nil {
					for k, change := range changes {
						merged[k] += change
					}
					continue
				}
				for k, weight := range f.weights[from:][:len(merged)] {
					merged[k] = box.Clamp(merged[k] + weight*changes[k])
				}
			}
		}
	})
}

// adopt is the third part: a thread takes the merged values.
func (r *replicas) adopt(t *Thread, count int, fields ...*field) {
	for _, f := range fields {
		words := f.words(r.views[t.ID])
		stride := r.views[t.ID].Stride
		merged := f.merged[:count]
		for k, j := range r.shared[:count] {
			words[int(j)*stride] = merged[k]
		}
	}
}

// get has each thread copy its own features, so that no replica is drawn into another CPU's cache.
func (r *replicas) get(x []float64) {
	r.e.each(func(t *Thread) {
		view := r.views[t.ID]
		for j, f := range r.features {
			if int(f.owner) == t.ID {
				x[j] = view.X[j*view.Stride]
			}
		}
	})
}

// set gives every copy the same x. The algorithm then steers x from epoch to epoch, in place of the extrapolation.
func (r *replicas) set(x []float64) {
	r.extrapolation = nil
	r.e.each(func(t *Thread) { t.X.Set(x) })
	r.e.split(len(r.shared), func(lo, hi int) {
		for k := lo; k < hi; k++ {
			r.x.merged[k] = x[r.shared[k]]
		}
	})
}

// addToMean adds a vector to every copy's ḡ.
func (r *replicas) addToMean(change []float64) {
	r.e.each(func(t *Thread) { t.X.AddMean(change, 0, len(change)) })
	view := r.views[0]
	for k, j := range r.shared {
		r.mean.merged[k] = view.Mean[int(j)*view.Stride]
	}
}
