package solvers

import (
	"github.com/vrbench/vrbench/internal/cluster"
	"github.com/vrbench/vrbench/internal/iterate"
	"github.com/vrbench/vrbench/internal/kernel"
	"github.com/vrbench/vrbench/internal/objective"
)

// worker is what the working half of a cluster method works with.
type worker struct {
	*iterate.Dense // Its own x and ḡ.

	p       *objective.Problem
	options Options
	link    cluster.Worker
	shard   shard
	size    int
	weight  float64 // Its share of all rows.
	rows    *sampler
	table   []float64

	// payload is the part of message before the counters.
	message, payload []float64
	counts           [counters]int
}

func newWorker(p *objective.Problem, m *Method, o Options, link cluster.Worker, index int, rows shard, table []float64) *worker {
	w := &worker{
		Dense: iterate.NewDense(p, iterate.Access{}, m.meanless), p: p, options: o, link: link,
		shard: rows, size: rows.size(), weight: float64(rows.size()) / float64(p.N),
		rows: newSampler(rows, o.Sampling, o.Seed, uint64(index)), table: table,
		message: make([]float64, m.distributed.vectors*p.Cols+counters),
	}
	w.rows.prefetch(p, table)
	w.payload = w.message[:len(w.message)-counters]
	return w
}

// draw samples a row and returns its slope, as a step that evaluates so many gradients by the paper's count.
func (w *worker) draw(gradients int) (i int, slope float64) {
	w.counts[countedRows]++
	w.counts[countedSteps]++
	w.counts[countedGradients] += gradients
	i = w.rows.next()
	return i, w.p.Slope(i, w.Margin(i))
}

// swap stores row i's slope and returns its change.
func (w *worker) swap(i int, slope float64) float64 {
	change := slope - w.table[i]
	w.table[i] = slope
	return change
}

// fullGradient stores every row's slope at x, and sums with all workers to set ḡ.
func (w *worker) fullGradient() {
	clear(w.payload)
	for _, run := range w.shard {
		for i := run.lo; i < run.hi; i++ {
			w.table[i] = w.p.Slope(i, w.Margin(i))
			w.p.Add(i, w.payload[:w.p.Cols], w.table[i]/float64(w.p.N))
		}
	}
	w.counts[countedRows] += w.size
	w.counts[countedGradients] += w.size
	w.sum()
	copy(w.Mean, w.payload)
}

// seal moves the counts into the message, and charges their work to the modelled clock.
// A step writes all d coordinates, and a visit outside one only the row's.
func (w *worker) seal() []float64 {
	visits, steps := w.counts[countedRows], w.counts[countedSteps]
	if model := w.options.Model; model != nil && model.SVRGGradients == 2 {
		visits = w.counts[countedGradients]
	}
	w.link.Compute(visits, steps*w.p.Cols+(visits-steps)*(w.p.Stored/w.p.Count))
	for k, count := range w.counts {
		w.message[len(w.payload)+k] = float64(count)
	}
	w.counts = [counters]int{}
	return w.message
}

func (w *worker) sum()                  { w.link.Sum(w.seal()) }
func (w *worker) exchange() cluster.Tag { return w.link.Exchange(w.seal()) }

// adopt takes the payload as x and ḡ.
func (w *worker) adopt() {
	copy(w.X, w.payload)
	copy(w.Mean, w.payload[len(w.X):])
}

// putChange writes scale·(now − old) into out, and brings old up to date.
func putChange(out, now, old []float64, scale float64) {
	kernel.Combine3(out, 0, now, scale, old, -scale)
	copy(old, now)
}

// serveChanges is the server of the asynchronous methods that send changes of x and ḡ.
func serveChanges(s *server) {
	for more := true; more; more = s.proceed() {
		worker, payload := s.receive()
		kernel.Combine(s.state, 1, payload, 1)
		copy(payload, s.state)
		s.link.Reply(worker, cluster.Continue)
	}
}
