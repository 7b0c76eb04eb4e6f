package solvers

import (
	"math/bits"

	"github.com/vrbench/vrbench/internal/iterate"
)

// replicas is the scheduler under which each thread has its own rows and its own copy of the iterate.
// Changes travel in packed arrays, so that no thread ever touches another's copy.
type replicas struct {
	*direct
	*mergePlan
	e     *Engine
	views []iterate.View

	x, mean   field
	eachMerge []*field  // Those that steps change.
	momentum  *momentum // Only for SVRG, whose epochs depend on x alone, and only on more than two replicas.
}

// A field is x or ḡ on the shared features, by their position in the plan.
type field struct {
	words    func(iterate.View) []float64
	merged   []float64
	weights  []float64 // Of the sum of the changes. Nil means 1.
	outboxes [][]float64
}

func newReplicas(e *Engine, m *Method) *replicas {
	count := len(e.threads)
	r := &replicas{e: e, mergePlan: planMerges(e, m), views: make([]iterate.View, count)}
	newField := func(words func(iterate.View) []float64, weights []float64) field {
		return field{words, make([]float64, len(r.shared)), weights, make([][]float64, count)}
	}
	r.x = newField(func(v iterate.View) []float64 { return v.X }, r.weights)
	r.mean = newField(func(v iterate.View) []float64 { return v.Mean }, nil)
	if r.eachMerge = []*field{&r.x}; m.replicas == changingMean {
		r.eachMerge = append(r.eachMerge, &r.mean)
	}
	e.each(func(t *Thread) {
		switch sparse := e.options.Update == Sparse; {
		case m.layout == dual && sparse:
			t.x = iterate.NewScaledDual(e.p, func(j int) int32 { return int32(r.features[j].sharers) })
		case m.layout == dual:
			t.x = iterate.NewDual(e.p, iterate.Access{}, float64(count))
		case sparse:
			t.x = iterate.NewSparse(e.p, e.options.Step, iterate.Access{}, func(j int) int32 { return r.features[j].rows }, iterate.Serial)
		default:
			t.x = iterate.NewDense(e.p, iterate.Access{}, false)
		}
		r.views[t.id], r.x.outboxes[t.id] = t.x.View(), make([]float64, len(r.shared))
		if r.mean.outboxes[t.id] = r.x.outboxes[t.id]; m.replicas == changingMean {
			r.mean.outboxes[t.id] = make([]float64, len(r.shared))
		}
	})
	if count > 2 && m.replicas == fixedMean {
		r.momentum = &momentum{previous: make([]float64, len(r.shared)), start: make([]float64, len(r.shared)), agreements: make([]float64, count)}
	}
	if e.p.Linear != nil { // It is part of ḡ from the start.
		r.post(e.threads[0], len(r.shared), &r.mean)
		copy(r.mean.merged, r.mean.outboxes[0])
	}
	return r
}

func (r *replicas) run(count, remaining int64) int64 {
	e, due := r.e, 0
	for round, steps, end := uint(1), e.steps, e.steps+count; steps < end && !e.halted.Load(); round++ {
		adopted := due
		steps = min(steps+r.interval, end)
		if due = r.dueAt[min(bits.TrailingZeros(round), len(r.dueAt)-1)]; steps == end {
			due = len(r.shared)
		}
		e.each(func(t *Thread) {
			r.adopt(t, adopted, r.eachMerge...)
			r.advance(t, steps)
			r.post(t, due, r.eachMerge...)
		})
		r.combine(due, r.eachMerge...)
	}
	if r.momentum != nil && remaining == 0 && due == len(r.shared) {
		r.momentum.extrapolate(e, r.x.merged)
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

// post, combine and adopt are the three parts of a merge of the first count shared features.
func (r *replicas) post(t *Thread, count int, fields ...*field) {
	for _, f := range fields {
		words, stride, outbox := f.words(r.views[t.id]), r.views[t.id].Stride, f.outboxes[t.id][:count]
		for k, j := range r.shared[:count] {
			outbox[k] = words[int(j)*stride]
		}
	}
}

func (r *replicas) combine(count int, fields ...*field) {
	split, box := r.e.split, r.e.p.Box
	if count*len(r.views) < 512 { // Less work than it is to wake the others.
		split = iterate.Serial
	}
	split(count, func(lo, hi int) {
		var buffer [512]float64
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

func (r *replicas) adopt(t *Thread, count int, fields ...*field) {
	for _, f := range fields {
		words, stride, merged := f.words(r.views[t.id]), r.views[t.id].Stride, f.merged[:count]
		for k, j := range r.shared[:count] {
			words[int(j)*stride] = merged[k]
		}
	}
}

// get has each thread copy its own features, so that no replica is drawn into another CPU's cache.
func (r *replicas) get(x []float64) {
	r.e.each(func(t *Thread) {
		view := r.views[t.id]
		for j, f := range r.features {
			if int(f.owner) == t.id {
				x[j] = view.X[j*view.Stride]
			}
		}
	})
}
