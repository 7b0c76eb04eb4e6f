package solvers

import (
	"math"
	"os"
	"slices"
	"strconv"

	"github.com/vrbench/vrbench/internal/iterate"
)

func knob(name string, fallback float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv(name), 64); err == nil {
		return v
	}
	return fallback
}

// replicas is the scheduler under which each thread has its own rows and its own copy of the iterate.
//
// A feature that one thread's rows alone have needs no merging, which spares most of a wide
// matrix. Of the shared features, the frequent ones are merged several times a pass,
// and the rest when a stretch of steps ends.
type replicas struct {
	*direct
	e        *Engine
	views    []iterate.View
	owner    []int32 // For each feature, a replica that holds its value.
	shared   []int32 // The frequent features first.
	frequent int
	interval int64 // Steps between merges of the frequent features.
	learns   bool  // Steps change ḡ.

	// By position in shared.
	weights  []float64
	x, mean  []float64 // As last merged.
	outboxes [][]float64
}

func newReplicas(e *Engine, m *Method) *replicas {
	count := len(e.threads)
	r := &replicas{e: e, views: make([]iterate.View, count), outboxes: make([][]float64, count), learns: m.Name == "saga"}
	r.interval = max(int64(count), (e.items+int64(knob("MERGES", 4))-1)/int64(knob("MERGES", 4)))
	rows, sharers := r.survey()
	r.chooseShared(m, rows, sharers)
	e.each(func(t *Thread) {
		switch sparse := e.options.Update == Sparse; {
		case m.layout == dual && sparse:
			t.x = iterate.NewScaledDual(e.p, sharers)
		case m.layout == dual:
			t.x = iterate.NewDual(e.p, iterate.Access{}, float64(count))
		case sparse:
			t.x = iterate.NewSparse(e.p, e.options.Step, iterate.Access{}, rows, iterate.Serial)
		default:
			t.x = iterate.NewDense(e.p, iterate.Access{}, false)
		}
		r.views[t.id], r.outboxes[t.id] = t.x.View(), make([]float64, len(r.shared))
	})
	r.x, r.mean = make([]float64, len(r.shared)), make([]float64, len(r.shared))
	if view := r.views[0]; view.Mean != nil {
		for k, j := range r.shared {
			r.mean[k] = view.Mean[int(j)*view.Stride]
		}
	}
	return r
}

// survey returns, for each feature, how many steps of a pass write it, and on how many threads.
func (r *replicas) survey() (rows, sharers []int32) {
	e, p := r.e, r.e.p
	r.owner = make([]int32, p.Cols)
	if e.options.Update == Dense {
		return slices.Repeat([]int32{int32(p.N)}, p.Cols), slices.Repeat([]int32{int32(len(e.threads))}, p.Cols)
	}
	counts := make([][]int32, len(e.threads))
	e.each(func(t *Thread) {
		own := make([]int32, p.Cols)
		_, indices, _ := p.Matrix.Raw()
		for _, run := range t.shard {
			for _, j := range indices[p.Offsets[run.lo]:p.Offsets[run.hi]] {
				own[j]++
			}
		}
		counts[t.id] = own
	})
	rows, sharers = counts[0], make([]int32, p.Cols)
	e.split(p.Cols, func(lo, hi int) {
		for j := lo; j < hi; j++ {
			var total, threads, owner int32
			for id, own := range counts {
				has := min(own[j], 1)
				total, threads, owner = total+own[j], threads+has, max(owner, has*int32(id))
			}
			rows[j], sharers[j], r.owner[j] = total, threads, owner
		}
	})
	return rows, sharers
}

func (r *replicas) chooseShared(m *Method, rows, sharers []int32) {
	p, o := r.e.p, r.e.options
	often := int32(knob("OFTEN", 8)) * int32(o.Threads)
	var rare []int32
	for j, threads := range sharers {
		if threads < 2 {
			continue
		}
		if rows[j] >= often {
			r.shared = append(r.shared, int32(j))
		} else {
			rare = append(rare, int32(j))
		}
	}
	r.frequent, r.shared = len(r.shared), append(r.shared, rare...)

	squares := make([]float64, p.Cols)
	if knob("AVG", 0) == 0 {
		for i := range p.Count {
			p.Each(i, func(j int, v float64) { squares[j] += v * v })
		}
	}
	r.weights = make([]float64, len(r.shared))
	for k, j := range r.shared {
		threads := float64(sharers[j])
		if r.weights[k] = 1 / threads; m.layout == dual || knob("AVG", 0) == 1 {
			continue
		}
		steps := float64(r.interval)
		if k >= r.frequent {
			steps = max(o.Epoch, 1) * float64(p.N)
		}
		a := o.Step * (knob("BEND", 1)*p.MaxBend()*squares[j]/float64(p.N) + p.Ridge[j]) * steps / threads
		r.weights[k] = math.Expm1(-threads*a) / (threads * math.Expm1(-a))
	}
}

func (r *replicas) run(count, _ int64) int64 {
	e := r.e
	for steps, end := e.steps, e.steps+count; steps < end && !e.halted.Load(); {
		steps = min(steps+r.interval, end)
		e.each(func(t *Thread) { r.advance(t, steps) })
		features := r.frequent
		if steps == end || e.halted.Load() {
			features = len(r.shared)
		}
		r.merge(features, r.x, r.weights, func(v iterate.View) []float64 { return v.X })
		if r.learns {
			r.merge(features, r.mean, nil, func(v iterate.View) []float64 { return v.Mean })
		}
	}
	return r.taken() - e.steps
}

func (r *replicas) mergeMeans() {
	r.merge(len(r.shared), r.mean, nil, func(v iterate.View) []float64 { return v.Mean })
}

// merge adds the replicas' changes of the first count shared features to base, each sum
// times its weight if there are weights, and hands the result to all. Changes travel in
// packed arrays, so that no thread ever touches another's copy.
func (r *replicas) merge(count int, base, weights []float64, field func(iterate.View) []float64) {
	e, features := r.e, r.shared[:count]
	e.each(func(t *Thread) {
		words, stride, outbox := field(r.views[t.id]), r.views[t.id].Stride, r.outboxes[t.id]
		for k, j := range features {
			outbox[k] = words[int(j)*stride]
		}
	})
	e.split(count, func(lo, hi int) {
		for k := lo; k < hi; k++ {
			var change float64
			for _, outbox := range r.outboxes {
				change += outbox[k] - base[k]
			}
			if weights != nil {
				base[k] = e.p.Box.Clamp(base[k] + weights[k]*change)
			} else {
				base[k] += change
			}
		}
	})
	e.each(func(t *Thread) {
		words, stride := field(r.views[t.id]), r.views[t.id].Stride
		for k, j := range features {
			words[int(j)*stride] = base[k]
		}
	})
}

func (r *replicas) get(x []float64) {
	for j, owner := range r.owner {
		x[j] = r.views[owner].X[j*r.views[owner].Stride]
	}
}
