package ascent

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/sample"
	"github.com/vrbench/vrbench/internal/engine/threads"
	"github.com/vrbench/vrbench/internal/machine"
)

// A worker is one thread's state. The rows are dealt out anew in each pass: if workers kept theirs, errors in their
// slopes that cancel in u would be very slow to go.
type worker struct {
	_   threads.Pad
	m   *Method
	id  int
	rng rand.PCG

	u    []float64
	rows []kernel.Packed // Its part of this pass.

	// With other workers, base is u as of their last meeting. The changes since then go out in turn through two boxes,
	// so that the others can read one while the next is filled.
	base  []float64
	boxes [2][]float64

	squares float64 // The sum of the norms of the rows that it has copied.
	change  float64
	batcher
	_ threads.Pad
}

func (w *worker) makeRoom(features int) {
	vector := func() []float64 { return machine.Alloc[float64](features + kernel.LineWords)[:features] }
	if w.u = vector(); len(w.m.workers) > 1 {
		w.base, w.boxes = vector(), [2][]float64{vector(), vector()}
	}
}

// takeTurn adds the changes of the round before, steps on its part of this round's rows, and sends its changes out.
// The last turn of a pass only adds.
func (w *worker) takeTurn(round int) {
	m, workers := w.m, len(w.m.workers)
	if round == 0 {
		w.change = 0
		w.deal()
	} else if workers > 1 {
		merged := m.mergedAfter(round - 1)
		for _, other := range m.workers {
			kernel.Combine(w.base[:merged], 1, other.boxes[(round-1)%2][:merged], 1)
		}
		copy(w.u, w.base[:merged])
	}
	if round == m.rounds {
		return
	}
	lo, hi := engine.Portion(len(w.rows), round, m.rounds)
	for k := lo; k < hi; k += m.batch {
		w.step(w.rows[k:], min(m.batch, hi-k))
	}
	if workers > 1 {
		box := w.boxes[round%2][:m.mergedAfter(round)]
		floats.SubTo(box, w.u[:len(box)], w.base[:len(box)])
		floats.Mul(box, m.weights[:len(box)])
	}
}

// deal takes the worker's turns at the rows of the last pass, and shuffles them.
func (w *worker) deal() {
	last, workers := w.m.next, len(w.m.workers)
	first := 0
	for earlier := range w.id {
		first += int(sample.Dealt(int64(len(last)), earlier, workers))
	}
	rows := w.m.order[first:][:sample.Dealt(int64(len(last)), w.id, workers)]
	for k := range rows {
		other := w.rng.Uint64() >> 32 * uint64(k+1) >> 32
		rows[k] = rows[other]
		rows[other] = last[k*workers+w.id]
	}
	w.rows = rows
}
