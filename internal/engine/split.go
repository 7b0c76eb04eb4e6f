package engine

import (
	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/model"
	"github.com/vrbench/vrbench/internal/engine/objective"
)

// splitter is the scheduler under which each thread owns a range of the features, so that no line of x is shared.
//
// All threads follow one order of rows, a batch at a time, and take each batch through three stages:
//
//  1. read: every thread works out its part of each row's margin, and sends those.
//  2. decide: a row belongs to one thread, which adds the parts up and calls the algorithm's
//     Read and Write. Those do not move x. They leave a move, which the thread sends.
//  3. apply: every thread makes all the moves on its own features.
//
// The stages overlap as read(k), apply(k−1), decide(k), so that each message travels during other work.
// So a margin lacks the moves of the batch before, and of its own. That delay is fixed, and timing changes no result.
type splitter struct {
	e     *Engine
	lanes []*lane // By thread.

	stepBatch, refreshBatch int // The most rows in a batch.
	longest                 int // And in a round.

	coherence objective.Coherence
	governor  governor
	scalars   [2]rowArray // What a step looks its row up in.

	sent   uint64 // Batches so far, by which messages are numbered.
	delays delayTally
}

// A round is a stretch of rows, at whose end all moves are made. The threads' own rows take turns in it.
type round struct {
	length     int
	batch      int
	firstOwner int  // The thread whose row is first.
	refresh    bool // It is part of a full gradient: moves change ḡ alone.

	learns bool // It has steps that change ḡ as well as x.
	turns  int  // The most rows that a thread has in a batch.
	sent   uint64
}

// positions returns those of batch k's rows, from lo to hi-1. Past the round's end there are none.
func (r *round) positions(k int) (lo, hi int) {
	return min(k*r.batch, r.length), min((k+1)*r.batch, r.length)
}

func (r *round) batches() int { return (r.length + r.batch - 1) / r.batch }

// probed reports whether batch k has a probe. A long round has fewer than twice probesPerRound.
func (r *round) probed(k int) bool {
	return !r.refresh && (k+1)%max(1, r.batches()/probesPerRound) == 0
}

// newSplitter gives each thread its part of x.
func newSplitter(e *Engine, x iterate.Divisible) *splitter {
	threads := len(e.threads)
	s := &splitter{
		e: e, lanes: make([]*lane, threads), coherence: e.P.Coherence(), governor: newGovernor(),
		stepBatch: fullBatch(e.P, threads), longest: max(16, 4*e.threads[0].batch),
	}
	e.monitor.rescue = s.governor.rescue
	s.refreshBatch = 2 * s.stepBatch
	e.each(func(t *Thread) { s.lanes[t.ID] = newLane(s, t, x) })
	return s
}

func (s *splitter) run(count, _ int64) int64 {
	e := s.e
	var taken int64
	for taken < count && !e.mustHalt() {
		// A round stays within a pass, in which each thread's turns are as many as its rows.
		inPass := (e.steps + taken) % e.items
		batch := min(s.governor.most, SafeBatch(e.P, e.Layout, s.coherence, e.Threads, e.threads[0].Eta))
		r := round{
			length:     int(min(count-taken, e.items-inPass, int64(min(s.longest, batch*s.governor.trusted)))),
			batch:      batch,
			firstOwner: int(inPass) % len(s.lanes),
		}
		s.play(r)
		s.noteDelays(r)
		s.govern(r)
		taken += int64(r.length)
	}
	return taken
}

// govern adds up the threads' parts of the round's probes, for the governor.
func (s *splitter) govern(r round) {
	for k, whole := range s.lanes[0].probes {
		for _, l := range s.lanes[1:] {
			whole.stale += l.probes[k].stale
			whole.fresh += l.probes[k].fresh
		}
		s.governor.note(s.e.P, s.e.Layout.(divisible), s.e.threads[0].Eta, whole)
	}
	s.governor.decide(r.batch)
}

// noteDelays counts the moves that each step cannot see: the earlier ones of its batch, and the batch before.
func (s *splitter) noteDelays(r round) {
	for k := range r.batches() {
		lo, hi := r.positions(k)
		size, before := int64(hi-lo), int64(min(lo, r.batch))
		s.delays.sum += size*before + size*(size-1)/2
		s.delays.count += size
		s.delays.most = max(s.delays.most, before+size-1)
	}
}

// refresh takes all rows through the stages, each thread's in their order.
func (s *splitter) refresh() {
	for done := 0; done < s.e.P.N && !s.e.mustHalt(); done += s.longest {
		s.play(round{
			length: min(s.longest, s.e.P.N-done), batch: s.refreshBatch, firstOwner: done % len(s.lanes), refresh: true,
		})
	}
}

func (s *splitter) play(r round) {
	e := s.e
	r.sent, r.learns, r.turns = s.sent, !r.refresh && e.learns(), (r.batch-1)/len(s.lanes)+1
	s.sent += uint64(r.batches())
	e.each(func(t *Thread) { s.lanes[t.ID].draw(r) })
	if e.team != nil {
		e.each(func(t *Thread) { s.lanes[t.ID].follow() })
		return
	}

	// Simulated threads take each stage in turn, and so compute exactly what real ones do.
	for _, l := range s.lanes {
		l.locate()
	}
	for k := range r.batches() + 1 {
		for _, l := range s.lanes {
			l.read(k)
			l.apply(k - 1)
		}
		for _, l := range s.lanes {
			l.decide(k)
		}
		if e.Machine != nil && k < r.batches() {
			e.modelledSeconds += s.batchSeconds(k)
		}
	}
	if e.Machine != nil {
		e.modelledSeconds += 2*e.costs.barrier() + 2*e.Machine.Latency
	}
}

// batchSeconds returns the modelled time for a batch, which is that of the busiest thread.
// Every thread pays half of a step's fixed cost for each row, and the row's owner pays the other half.
func (s *splitter) batchSeconds(k int) float64 {
	c, threads := s.e.costs, float64(len(s.lanes))
	var busiest, rows float64
	for _, l := range s.lanes {
		lo, hi := l.round.positions(k)
		entries := l.entries(lo, hi)
		rows = float64(hi - lo)
		work := float64(entries) * 2 * c.perEntry()
		if l.round.refresh {
			work = float64(entries) * c.GradientNonzero
		} else if s.e.Update == Dense && !s.e.P.Dense {
			lo, hi := s.e.featuresOf(l.Thread)
			work += rows * float64(hi-lo) * c.PerCoordinate
		}
		busiest = max(busiest, work)
	}
	fixed := rows * c.PerRow / 2 * (1 + 1/threads)

	// A thread reads some of every other's margins, and all their moves. Each message has a line at least.
	marginLines := min(rows/threads, rows/model.LineWords)
	lines := (threads - 1) * (2 + marginLines + float64(s.lanes[0].moveWords())/model.LineWords)
	return max(busiest+fixed+lines*c.ReadLine, 2*c.Latency)
}

func (s *splitter) observed(r *Report) { r.Delay = s.delays.summary() }
