// Package replica is the mode in which each thread has its own rows and its own copy of the iterate.
// Changes travel in packed arrays, so that no thread ever touches another's copy.
package replica

import (
	"math/bits"

	"github.com/vrbench/vrbench/internal/engine/sample"
	"github.com/vrbench/vrbench/internal/engine/steps"

	"github.com/vrbench/vrbench/internal/engine/iterate"
)

// Mode implements steps.Mode, for a layout that writes rows.
type Mode struct {
	*mergePlan
	r     *steps.Run
	run   func(t *steps.Thread, count int64)
	views []iterate.View // By thread: the memory of its copy.

	x, mean   field
	eachMerge []*field // Those that steps change.

	// Steer, if not nil, may move the merged x at the end of each stretch of steps. It gets the Shared features only.
	Steer func(x []float64)
}

// A field is x or ḡ on the shared features, by their position in the plan.
type field struct {
	words    func(iterate.View) []float64 // Picks the field out of a replica.
	merged   []float64                    // What all replicas held after the last merge.
	weights  []float64                    // Of the sum of the changes. Nil means 1.
	outboxes [][]float64                  // By thread: what it holds now.
}

// New plans the merges and gives each thread its copy. Epoch is the steps between full gradients over n, or 0.
func New(r *steps.Run, epoch float64) *Mode {
	layout, count := rulesFor(r.Layout), r.Threads
	m := &Mode{r: r, mergePlan: planMerges(r, layout, epoch), views: make([]iterate.View, count)}
	newField := func(words func(iterate.View) []float64, weights []float64) field {
		return field{words, make([]float64, len(m.shared)), weights, make([][]float64, count)}
	}
	m.x = newField(func(v iterate.View) []float64 { return v.X }, m.weights)
	m.mean = newField(func(v iterate.View) []float64 { return v.Mean }, nil)
	m.eachMerge = []*field{&m.x}
	mergesMean := r.Mean == steps.ChangingMean
	if mergesMean {
		m.eachMerge = append(m.eachMerge, &m.mean)
	}

	// Each thread makes its own copy, so that the memory lies near it.
	r.EachThread(func(t *steps.Thread) {
		t.X = layout.replica(r, m.features)
		m.views[t.ID] = t.X.View()
		m.x.outboxes[t.ID] = make([]float64, len(m.shared))
		if mergesMean {
			m.mean.outboxes[t.ID] = make([]float64, len(m.shared))
		} else {
			m.mean.outboxes[t.ID] = m.x.outboxes[t.ID] // The two are never merged at once.
		}
	})

	if !r.P.Reg.Uniform() { // Its linear term is part of ḡ from the start.
		m.post(r.Team[0], len(m.shared), &m.mean)
		copy(m.mean.merged, m.mean.outboxes[0])
	}
	return m
}

// Shared returns the number of features that several threads write.
func (m *Mode) Shared() int { return len(m.shared) }

// Begin implements steps.Mode.
func (m *Mode) Begin(a steps.Algorithm) {
	r := m.r
	r.EachThread(func(t *steps.Thread) { t.Samples = r.NewSampler(t, t.Shard) })
	m.run = a.Run
	if r.StepCost > 0 && !r.Simulate {
		m.run = func(t *steps.Thread, count int64) {
			for range count {
				nonzeros := r.Layout.Support(r, t.Samples.Peek())
				a.Run(t, 1)
				t.Padding.Half(2 * nonzeros)
			}
		}
	}
}

// Observed implements steps.Mode. No step is delayed by another, and none is lost.
func (*Mode) Observed() (*steps.Delay, float64) { return nil, 0 }

// Steps implements steps.Mode. It goes in rounds, each of which ends in a merge of the features that are due.
func (m *Mode) Steps(count, remaining int64) int64 {
	r := m.r
	taken, end := r.Taken(), r.Taken()+count
	due := 0 // How many of the shared features, from the first, a round merges.
	for round := uint(1); taken < end && !r.Ended(); round++ {
		merged := due // By the round before. Threads adopt that at the start of this one, which saves a barrier.
		length := min(m.interval, end-taken)
		taken += length

		// Every second round takes in one more level, every fourth two more, and so on. The last takes all.
		due = m.dueAt[min(bits.TrailingZeros(round), len(m.dueAt)-1)]
		if taken == end {
			due = len(m.shared)
		}
		r.EachThread(func(t *steps.Thread) {
			// Each thread works on its own copy alone.
			m.adopt(t, merged, m.eachMerge...)
			r.Advance(t, taken, m.run)
			m.post(t, due, m.eachMerge...)
		})
		m.combine(due, m.eachMerge...)
	}

	if m.Steer != nil && remaining == 0 && due == len(m.shared) { // Every feature has just been merged.
		m.Steer(m.x.merged)
	}
	r.EachThread(func(t *steps.Thread) { m.adopt(t, due, m.eachMerge...) })
	return r.Uncounted()
}

// Refresh implements steps.Mode. It has each replica refresh its own rows, and sums their changes of ḡ.
func (m *Mode) Refresh(sample.Shard) {
	r, all := m.r, len(m.shared)
	r.EachThread(func(t *steps.Thread) {
		r.RefreshOn(t, t.Shard)
		m.post(t, all, &m.mean)
	})
	m.combine(all, &m.mean)
	r.EachThread(func(t *steps.Thread) { m.adopt(t, all, &m.mean) })
}

// post is the first part of a merge: a thread packs its values of the first count shared features.
func (m *Mode) post(t *steps.Thread, count int, fields ...*field) {
	for _, f := range fields {
		words := f.words(m.views[t.ID])
		stride := m.views[t.ID].Stride
		outbox := f.outboxes[t.ID][:count]
		for k, j := range m.shared[:count] {
			outbox[k] = words[int(j)*stride]
		}
	}
}

// combine is the second part: the threads' changes are added up.
// A field with weights, which is x, is also projected on the box.
func (m *Mode) combine(count int, fields ...*field) {
	const worthSplitting = 512 // Fewer values are less work than it is to wake the other threads.
	split, box := m.r.Split, m.r.P.Reg.Box()
	if count*len(m.views) < worthSplitting {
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
func (m *Mode) adopt(t *steps.Thread, count int, fields ...*field) {
	for _, f := range fields {
		words := f.words(m.views[t.ID])
		stride := m.views[t.ID].Stride
		merged := f.merged[:count]
		for k, j := range m.shared[:count] {
			words[int(j)*stride] = merged[k]
		}
	}
}

// CopyX implements steps.Mode. Each thread copies its own features,
// so that no replica is drawn into another CPU's cache.
func (m *Mode) CopyX(x []float64) {
	m.r.EachThread(func(t *steps.Thread) {
		view := m.views[t.ID]
		for j, f := range m.features {
			if int(f.owner) == t.ID {
				x[j] = view.X[j*view.Stride]
			}
		}
	})
}

// SetX implements steps.Mode.
func (m *Mode) SetX(x []float64) {
	m.r.EachThread(func(t *steps.Thread) { t.X.Set(x) })
	m.r.Split(len(m.shared), func(lo, hi int) {
		for k := lo; k < hi; k++ {
			m.x.merged[k] = x[m.shared[k]]
		}
	})
}

// CopyMean implements steps.Mode, but no replica has ḡ whole.
func (*Mode) CopyMean([]float64) { panic("solvers: a method that runs on replicas cannot read ḡ") }

// AddToMean implements steps.Mode.
func (m *Mode) AddToMean(change []float64) {
	m.r.EachThread(func(t *steps.Thread) { t.X.AddMean(0, change) })
	view := m.views[0]
	for k, j := range m.shared {
		m.mean.merged[k] = view.Mean[int(j)*view.Stride]
	}
}
