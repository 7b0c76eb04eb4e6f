package split

import (
	"math"

	"github.com/vrbench/vrbench/internal/engine/sample"
	"github.com/vrbench/vrbench/internal/engine/steps"

	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/threads"
)

// A worker is one thread's side of the mode. The package comment explains its stages.
type worker struct {
	// Other threads read these.
	_       threads.Pad
	margins *threads.Mailbox // Its part of each margin of a batch.
	moves   *threads.Mailbox // For its own rows in a batch: each one's η·slope, and each one's learn.
	own     []int32          // Its own rows in the round.
	_       threads.Pad

	*steps.Thread
	mode     *Mode
	workers  []*worker
	part     iterate.Part
	recorder recorder

	round round
	rows  []int32       // All of the round'm.
	spans []kernel.Span // The thread's entries of those, and some spare ones to prefetch.

	probes []probe // Its part of those of the round.

	// These have room for a batch.
	message, alphas, learns []float64

	// A full gradient has come to this row, of this run in the thread's shard.
	run, row int
	_        threads.Pad
}

// recorder is the x that an algorithm sees. It knows one row's margin, and notes the step in place of taking it.
type recorder struct {
	iterate.Iterate
	row                  int
	margin, alpha, learn float64 // Alpha is η times the slope.
}

func (r *recorder) check(i int) {
	if i != r.row {
		panic("solvers: under split writes a step can reach only its own row")
	}
}

func (r *recorder) Margin(i int) float64 {
	r.check(i)
	return r.margin
}

func (r *recorder) Step(i int, eta, slope, learn float64) {
	r.check(i)
	r.alpha = eta * slope
	r.learn += learn
}

func (r *recorder) Learn(i int, weight float64) {
	r.check(i)
	r.learn += weight
}

func (r *recorder) Leverage(i int) float64 { return r.Iterate.(iterate.Dual).Leverage(i) }

func newWorker(m *Mode, t *steps.Thread, x iterate.Divisible) *worker {
	run, batch := m.run, max(m.stepBatch, m.refreshBatch)
	moveWords := 2 * (batch/len(m.workers) + 1)
	w := &worker{
		margins: threads.NewMailbox(batch), moves: threads.NewMailbox(moveWords),
		own:    make([]int32, m.longest/len(m.workers)+1),
		probes: make([]probe, 0, 2*probesPerRound),
		Thread: t, mode: m, workers: m.workers, part: x.Part(run.FeaturesOf(t.ID)), recorder: recorder{Iterate: x},
		rows: make([]int32, m.longest), spans: make([]kernel.Span, m.longest+kernel.SpansAhead),
		message: make([]float64, max(batch, moveWords)), alphas: make([]float64, batch), learns: make([]float64, batch),
	}
	t.X = &w.recorder
	t.Samples = sample.NewSampler(t.Shard, run.Permute, run.Seed, uint64(t.ID))
	return w
}

// number returns that of the messages about batch k.
func (w *worker) number(k int) uint64 { return w.round.sent + uint64(k) + 1 }

// offset returns how many rows after a position in the round the thread's next own row comes.
func (w *worker) offset(position int) int {
	count := len(w.workers)
	return (w.ID + count - (w.round.firstOwner+position)%count) % count
}

// draw chooses the thread's own rows for a round.
func (w *worker) draw(r round) {
	w.round, w.probes = r, w.probes[:0]
	own := w.own[:sample.Dealt(int64(r.length), w.offset(0), len(w.workers))]
	if !r.refresh {
		for k := range own {
			own[k] = int32(w.Samples.Next())
		}
		w.Taken += int64(len(own))
		return
	}
	for k := range own {
		run := w.Shard[w.run]
		own[k] = int32(run.Lo + w.row)
		w.row++
		if run.Lo+w.row == run.Hi {
			w.run, w.row = (w.run+1)%len(w.Shard), 0
		}
	}
}

// locate puts all threads' rows in order, and finds this thread's entries of them.
func (w *worker) locate() {
	rows, count := w.rows[:w.round.length], len(w.workers)
	for first := range min(count, len(rows)) {
		interleave(rows[first:], w.workers[(w.round.firstOwner+first)%count].own, count)
	}
	w.mode.division.spans(rows, w.ID, w.spans)
}

// follow takes a real thread through a round.
func (w *worker) follow() {
	w.locate()
	for k := range w.round.batches() + 1 {
		w.read(k)
		w.apply(k - 1)
		w.decide(k)
	}
}

// lateIn returns after how many of a stage's rows to ask for the next stage's messages.
// By then they have most likely been sent, and there is still time for them to travel.
func lateIn(rows int) int { return rows * 3 / 4 }

// read sends the thread's part of each margin of batch k.
func (w *worker) read(k int) {
	lo, hi := w.round.positions(k)
	if lo == hi {
		return
	}
	scalars := &w.mode.scalars
	for position := lo + w.offset(lo); position < hi && !w.round.refresh; position += len(w.workers) {
		i := w.rows[position]
		kernel.PrefetchScalars(nil, scalars[0].At(i), scalars[1].At(i))
	}

	margins := w.message[:hi-lo]
	late := lateIn(len(margins))
	w.part.Margins(w.spans[lo:], margins[:late])
	if k > 0 {
		w.expect(movesOf, k-1, w.moveWords())
	}
	w.part.Margins(w.spans[lo+late:], margins[late:])
	w.pad(lo, hi)
	w.margins.Send(w.number(k), margins)
}

// moveWords returns the length of a message of moves. A word for each row says how it moves x, and then,
// if steps learn, another how it moves ḡ. In a full gradient only ḡ moves.
func (w *worker) moveWords() int {
	if w.round.learns {
		return 2 * w.round.perThread
	}
	return w.round.perThread
}

// decide sends the moves for the thread's own rows of batch k.
func (w *worker) decide(k int) {
	lo, hi := w.round.positions(k)
	if lo == hi {
		return
	}
	w.await(marginsOf, k)
	count, first := len(w.workers), w.offset(lo)
	margins := w.alphas[:sample.Dealt(int64(hi-lo), first, count)]
	clear(margins)
	for _, other := range w.workers {
		parts := other.margins.Message(w.number(k))
		for own := range margins {
			margins[own] += parts[first+own*count]
		}
	}

	moves, rows := w.message, w.rows[lo:hi]
	if w.round.refresh {
		perRow := 1 / float64(w.P.N)
		for own, margin := range margins {
			i := int(rows[first+own*count])
			slope := w.P.Slope(i, margin)
			moves[own] = (slope - w.Table[i]) * perRow
			w.Table[i] = slope
		}
	} else {
		algorithm, r, learns := w.mode.algorithm, &w.recorder, moves[w.round.perThread:]
		for own, margin := range margins {
			i := int(rows[first+own*count])
			r.row, r.margin, r.alpha, r.learn = i, margin, 0, 0
			algorithm.Write(w.Thread, i, algorithm.Read(w.Thread, i))
			moves[own], learns[own] = r.alpha, r.learn
		}
	}
	w.moves.Send(w.number(k), moves[:w.moveWords()])
}

// apply makes all the moves of batch k on the thread's features.
func (w *worker) apply(k int) {
	if k < 0 {
		return
	}
	w.await(movesOf, k)
	lo, hi := w.round.positions(k)
	size, count := hi-lo, len(w.workers)
	owner := (w.round.firstOwner + lo) % count
	for first := range min(count, size) {
		moves := w.workers[owner].moves.Message(w.number(k))
		interleave(w.alphas[first:size], moves, count)
		if w.round.learns {
			interleave(w.learns[first:size], moves[w.round.perThread:], count)
		}
		owner = (owner + 1) % count
	}

	made := 0
	if w.round.probed(k) {
		made = w.probe(k)
	}
	late := max(made, lateIn(size))
	w.move(lo, made, late)
	w.expect(marginsOf, k+1, w.round.batch)
	w.move(lo, late, size)
	w.pad(lo, hi)
}

// probe makes the moves of batch k that come before its largest, and works out the margin that this one then meets.
// It returns how many moves it has made.
func (w *worker) probe(k int) int {
	lo, hi := w.round.positions(k)
	largest := 0
	for at, move := range w.alphas[:hi-lo] {
		if math.Abs(move) > math.Abs(w.alphas[largest]) {
			largest = at
		}
	}
	w.move(lo, 0, largest)
	fresh := w.message[:1]
	w.part.Margins(w.spans[lo+largest:], fresh)
	w.probes = append(w.probes, probe{
		row: int(w.rows[lo+largest]), move: w.alphas[largest],
		stale: w.margins.Message(w.number(k))[largest], fresh: fresh[0],
	})
	return largest
}

// interleave fills every stride-th element of into, from the first.
func interleave[T int32 | float64](into, values []T, stride int) {
	for k := 0; k*stride < len(into); k++ {
		into[k*stride] = values[k]
	}
}

// move makes the moves from lo to hi-1 of the batch that starts at a position.
func (w *worker) move(position, lo, hi int) {
	spans := w.spans[position+lo : position+hi]
	switch {
	case w.round.refresh:
		w.part.Learn(spans, w.alphas[lo:hi])
	case w.round.learns:
		w.part.Steps(spans, w.Eta, w.alphas[lo:hi], w.learns[lo:hi])
	default:
		w.part.Steps(spans, w.Eta, w.alphas[lo:hi], nil)
	}
}

// entries returns how many the thread has of the rows at some positions.
func (w *worker) entries(lo, hi int) int {
	var entries int64
	for _, span := range w.spans[lo:hi] {
		entries += span.End - span.Start
	}
	return int(entries)
}

// pad does the padding for one half of those rows' steps.
func (w *worker) pad(lo, hi int) {
	if w.mode.run.StepCost > 0 && !w.mode.run.Simulate && !w.round.refresh {
		w.Padding.Half(w.entries(lo, hi))
	}
}

func marginsOf(w *worker) *threads.Mailbox { return w.margins }
func movesOf(w *worker) *threads.Mailbox   { return w.moves }

// expect starts to fetch the other threads' messages about batch k.
func (w *worker) expect(mailboxOf func(*worker) *threads.Mailbox, k, words int) {
	if w.mode.run.Simulate {
		return
	}
	for _, other := range w.workers {
		if other != w {
			mailboxOf(other).Expect(w.number(k), words)
		}
	}
}

// await returns once all threads have sent their messages about batch k. Simulated ones always have.
func (w *worker) await(mailboxOf func(*worker) *threads.Mailbox, k int) {
	if w.mode.run.Simulate {
		return
	}
	for _, other := range w.workers {
		mailboxOf(other).Await(w.number(k), w.mode.run.Crowded())
	}
}
