package engine

import (
	"math"

	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/threads"
)

// A lane is one thread's side of a splitter, whose comment explains the stages.
type lane struct {
	// Other threads read these.
	_       threads.Pad
	margins *threads.Mailbox // Its part of each margin of a batch.
	moves   *threads.Mailbox // For its own rows in a batch: each one's η·slope, and each one's learn.
	own     []int32          // Its own rows in the round.
	_       threads.Pad

	*Thread
	e        *Engine
	lanes    []*lane
	part     iterate.Part
	recorder recorder

	round round
	rows  []int32       // All of the round's.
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

func newLane(s *splitter, t *Thread, x iterate.Divisible) *lane {
	e, batch := s.e, max(s.stepBatch, s.refreshBatch)
	moveWords := 2 * (batch/len(s.lanes) + 1)
	l := &lane{
		margins: threads.NewMailbox(batch), moves: threads.NewMailbox(moveWords),
		own:    make([]int32, s.longest/len(s.lanes)+1),
		probes: make([]probe, 0, 2*probesPerRound),
		Thread: t, e: e, lanes: s.lanes, part: x.Part(e.featuresOf(t)), recorder: recorder{Iterate: x},
		rows: make([]int32, s.longest), spans: make([]kernel.Span, s.longest+kernel.SpansAhead),
		message: make([]float64, max(batch, moveWords)), alphas: make([]float64, batch), learns: make([]float64, batch),
	}
	t.X = &l.recorder
	t.Samples = NewSampler(t.shard, e.Permute, e.Seed, uint64(t.ID))
	return l
}

// number returns that of the messages about batch k.
func (l *lane) number(k int) uint64 { return l.round.sent + uint64(k) + 1 }

// turn returns how many rows after a position in the round the thread's next own row comes.
func (l *lane) turn(position int) int {
	count := len(l.lanes)
	return (l.ID + count - (l.round.firstOwner+position)%count) % count
}

// draw chooses the thread's own rows for a round.
func (l *lane) draw(r round) {
	l.round, l.probes = r, l.probes[:0]
	own := l.own[:dealt(int64(r.length), l.turn(0), len(l.lanes))]
	if !r.refresh {
		for k := range own {
			own[k] = int32(l.Samples.Next())
		}
		l.Taken += int64(len(own))
		return
	}
	for k := range own {
		run := l.shard[l.run]
		own[k] = int32(run.lo + l.row)
		l.row++
		if run.lo+l.row == run.hi {
			l.run, l.row = (l.run+1)%len(l.shard), 0
		}
	}
}

// locate puts all threads' rows in their turns, and finds this thread's entries of them.
func (l *lane) locate() {
	rows, count := l.rows[:l.round.length], len(l.lanes)
	for first := range min(count, len(rows)) {
		interleave(rows[first:], l.lanes[(l.round.firstOwner+first)%count].own, count)
	}
	l.e.division.spans(rows, l.ID, l.spans)
}

// follow takes a real thread through a round.
func (l *lane) follow() {
	l.locate()
	for k := range l.round.batches() + 1 {
		l.read(k)
		l.apply(k - 1)
		l.decide(k)
	}
}

// lateIn returns after how many of a stage's rows to ask for the next stage's messages.
// By then they have most likely been sent, and there is still time for them to travel.
func lateIn(rows int) int { return rows * 3 / 4 }

// read sends the thread's part of each margin of batch k.
func (l *lane) read(k int) {
	lo, hi := l.round.positions(k)
	if lo == hi {
		return
	}
	scalars := &l.e.splitter.scalars
	for position := lo + l.turn(lo); position < hi && !l.round.refresh; position += len(l.lanes) {
		i := l.rows[position]
		kernel.PrefetchScalars(nil, scalars[0].at(i), scalars[1].at(i))
	}

	margins := l.message[:hi-lo]
	late := lateIn(len(margins))
	l.part.Margins(l.spans[lo:], margins[:late])
	if k > 0 {
		l.expect(movesOf, k-1, l.moveWords())
	}
	l.part.Margins(l.spans[lo+late:], margins[late:])
	l.pad(lo, hi)
	l.margins.Send(l.number(k), margins)
}

// moveWords returns the length of a message of moves. A word for each row says how it moves x, and then,
// if steps learn, another how it moves ḡ. In a full gradient only ḡ moves.
func (l *lane) moveWords() int {
	if l.round.learns {
		return 2 * l.round.turns
	}
	return l.round.turns
}

// decide sends the moves for the thread's own rows of batch k.
func (l *lane) decide(k int) {
	lo, hi := l.round.positions(k)
	if lo == hi {
		return
	}
	l.await(marginsOf, k)
	e, count, first := l.e, len(l.lanes), l.turn(lo)
	margins := l.alphas[:dealt(int64(hi-lo), first, count)]
	clear(margins)
	for _, other := range l.lanes {
		parts := other.margins.Message(l.number(k))
		for turn := range margins {
			margins[turn] += parts[first+turn*count]
		}
	}

	moves, rows := l.message, l.rows[lo:hi]
	if l.round.refresh {
		perRow := 1 / float64(e.P.N)
		for turn, margin := range margins {
			i := int(rows[first+turn*count])
			slope := e.P.Slope(i, margin)
			moves[turn] = (slope - l.Table[i]) * perRow
			l.Table[i] = slope
		}
	} else {
		r, learns := &l.recorder, moves[l.round.turns:]
		for turn, margin := range margins {
			i := int(rows[first+turn*count])
			r.row, r.margin, r.alpha, r.learn = i, margin, 0, 0
			e.algorithm.Write(l.Thread, i, e.algorithm.Read(l.Thread, i))
			moves[turn], learns[turn] = r.alpha, r.learn
		}
	}
	l.moves.Send(l.number(k), moves[:l.moveWords()])
}

// apply makes all the moves of batch k on the thread's features.
func (l *lane) apply(k int) {
	if k < 0 {
		return
	}
	l.await(movesOf, k)
	lo, hi := l.round.positions(k)
	size, count := hi-lo, len(l.lanes)
	owner := (l.round.firstOwner + lo) % count
	for first := range min(count, size) {
		moves := l.lanes[owner].moves.Message(l.number(k))
		interleave(l.alphas[first:size], moves, count)
		if l.round.learns {
			interleave(l.learns[first:size], moves[l.round.turns:], count)
		}
		owner = (owner + 1) % count
	}

	made := 0
	if l.round.probed(k) {
		made = l.probe(k)
	}
	late := max(made, lateIn(size))
	l.move(lo, made, late)
	l.expect(marginsOf, k+1, l.round.batch)
	l.move(lo, late, size)
	l.pad(lo, hi)
}

// probe makes the moves of batch k that come before its largest, and works out the margin that this one then meets.
// It returns how many moves it has made.
func (l *lane) probe(k int) int {
	lo, hi := l.round.positions(k)
	largest := 0
	for at, move := range l.alphas[:hi-lo] {
		if math.Abs(move) > math.Abs(l.alphas[largest]) {
			largest = at
		}
	}
	l.move(lo, 0, largest)
	fresh := l.message[:1]
	l.part.Margins(l.spans[lo+largest:], fresh)
	l.probes = append(l.probes, probe{
		row: int(l.rows[lo+largest]), move: l.alphas[largest],
		stale: l.margins.Message(l.number(k))[largest], fresh: fresh[0],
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
func (l *lane) move(position, lo, hi int) {
	spans := l.spans[position+lo : position+hi]
	switch {
	case l.round.refresh:
		l.part.Learn(spans, l.alphas[lo:hi])
	case l.round.learns:
		l.part.Steps(spans, l.Eta, l.alphas[lo:hi], l.learns[lo:hi])
	default:
		l.part.Steps(spans, l.Eta, l.alphas[lo:hi], nil)
	}
}

// entries returns how many the thread has of the rows at some positions.
func (l *lane) entries(lo, hi int) int {
	var entries int64
	for _, span := range l.spans[lo:hi] {
		entries += span.End - span.Start
	}
	return int(entries)
}

// pad does the padding for one half of those rows' steps.
func (l *lane) pad(lo, hi int) {
	if l.padding.perNonzero > 0 && !l.round.refresh {
		l.padding.half(l.entries(lo, hi))
	}
}

func marginsOf(l *lane) *threads.Mailbox { return l.margins }
func movesOf(l *lane) *threads.Mailbox   { return l.moves }

// expect starts to fetch the other threads' messages about batch k.
func (l *lane) expect(mailboxOf func(*lane) *threads.Mailbox, k, words int) {
	if l.e.team == nil {
		return
	}
	for _, other := range l.lanes {
		if other != l {
			mailboxOf(other).Expect(l.number(k), words)
		}
	}
}

// await returns once all threads have sent their messages about batch k. Simulated ones always have.
func (l *lane) await(mailboxOf func(*lane) *threads.Mailbox, k int) {
	if l.e.team == nil {
		return
	}
	for _, other := range l.lanes {
		mailboxOf(other).Await(l.number(k), l.e.team.Crowded())
	}
}
