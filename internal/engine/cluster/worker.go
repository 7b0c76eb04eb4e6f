package cluster

import (
	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/engine/sample"
	"github.com/vrbench/vrbench/internal/engine/tally"
)

// Worker is what the working half of a distributed method works with.
type Worker struct {
	*iterate.Dense // Its own x and ḡ.

	Index int
	P     *objective.Problem
	Size  int       // The number of its rows.
	Table []float64 // Each row's stored slope.

	// Message is what Sum and Exchange send, and replace with the answer.
	Message []float64

	// Turns counts the rows that the method touches, in case they are more than it has drawn.
	Turns tally.Turns

	link    WorkerLink
	shard   sample.Shard
	samples *sample.Sampler

	sealed          []float64     // Message and then the counters.
	counts          [Counters]int // Since the last message.
	chargeGradients bool          // See Config.
}

// newWorker returns the worker that holds rows. Table has a place for each of p's rows, not only for those.
func newWorker(
	p *objective.Problem, c Config, link WorkerLink, index int, rows sample.Shard, table []float64,
) *Worker {
	w := &Worker{
		Dense: iterate.NewDense(p, iterate.Access{}, c.NoMean),
		Index: index, P: p, Size: rows.Size(), Table: table,
		link: link, shard: rows, samples: sample.NewSampler(rows, c.Permute, c.Seed, uint64(index)),
		sealed: make([]float64, c.Vectors*p.Cols+Counters), chargeGradients: c.Model.SVRGGradients == 2,
	}
	w.samples.Prefetch(p, [2]sample.RowArray{sample.ArrayOf(p.Labels), sample.ArrayOf(table)}, iterate.View{})

	// The capacity is cut, so that an append to Message cannot overwrite the counters.
	length := c.Vectors * p.Cols
	w.Message = w.sealed[:length:length]
	return w
}

// Draw samples one of the worker's rows for a step, and returns it with its slope at x.
func (w *Worker) Draw() (i int, slope float64) {
	w.counts[countedRows]++
	w.counts[countedSteps]++
	w.counts[countedGradients]++
	i = w.samples.Next()
	return i, w.P.Slope(i, w.Margin(i))
}

// CountGradients books gradients beyond the one of each visit to a row.
func (w *Worker) CountGradients(count int) { w.counts[countedGradients] += count }

// Refresh stores every row's slope at x, and sums with all workers to make ḡ their mean gradient.
func (w *Worker) Refresh() {
	p := w.P
	clear(w.Message)
	for _, run := range w.shard {
		for i := run.Lo; i < run.Hi; i++ {
			w.Table[i] = p.Slope(i, w.Margin(i))
			p.Add(i, w.Message[:p.Cols], w.Table[i]/float64(p.N))
		}
	}
	w.counts[countedRows] += w.Size
	w.counts[countedGradients] += w.Size

	w.Sum()
	copy(w.Mean, w.Message)
}

// Sum replaces the message with its sum over the server and all workers.
func (w *Worker) Sum() { w.link.Sum(w.seal()) }

// Exchange sends the message to the server, and replaces it with the reply.
func (w *Worker) Exchange() Signal { return w.link.Exchange(w.seal()) }

// EndRound meets the server's, and reports whether the run goes on.
func (w *Worker) EndRound() bool { return w.link.Check() }

// seal moves the counts into the message, and charges their work to the modelled clock.
func (w *Worker) seal() []float64 {
	w.counts[countedRows] += w.Turns.Beyond(w.counts[countedRows])
	w.counts[countedGradients] = max(w.counts[countedGradients], w.counts[countedRows])
	visits := w.counts[countedRows]
	steps := w.counts[countedSteps]
	if w.chargeGradients {
		visits = w.counts[countedGradients]
	}
	// A step writes all d coordinates, and any other visit only its row's.
	rowLength := w.P.Stored / w.P.Count
	w.link.Compute(visits, steps*w.P.Cols+(visits-steps)*rowLength)

	for k, count := range w.counts {
		w.sealed[len(w.Message)+k] = float64(count)
	}
	w.counts = [Counters]int{}
	return w.sealed
}
