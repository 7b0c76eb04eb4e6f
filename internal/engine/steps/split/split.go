// Package split is the mode in which each thread owns a range of the features, so that no line of x is shared.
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
package split

import (
	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/engine/sample"
	"github.com/vrbench/vrbench/internal/engine/steps"
)

// Mode implements steps.Mode, for a layout that writes rows and any update but the lazy one.
type Mode struct {
	*steps.OneIterate
	run       *steps.Run
	algorithm steps.Algorithm
	division  *division
	workers   []*worker // By thread.

	stepBatch, refreshBatch int // The most rows in a batch.
	longest                 int // And in a round.

	coherence objective.Coherence
	governor  governor
	scalars   [2]sample.RowArray // What a step looks its row up in.

	sent   uint64 // Batches so far, by which messages are numbered.
	delays steps.Delays
}

// A round is a stretch of rows, at whose end all moves are made. The threads' own rows alternate in it.
type round struct {
	length     int
	batch      int
	firstOwner int  // The thread whose row is first.
	refresh    bool // It is part of a full gradient: moves change ḡ alone.

	learns    bool // It has steps that change ḡ as well as x.
	perThread int  // The most rows that a thread has in a batch.
	sent      uint64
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

// New divides the features, and gives each thread its part of x.
func New(run *steps.Run) *Mode {
	m := &Mode{
		run: run, division: divide(run), workers: make([]*worker, run.Threads),
		coherence: run.P.Coherence(), governor: newGovernor(),
		stepBatch: fullBatch(run.P, run.Threads), longest: max(16, 4*run.Batch),
	}
	m.refreshBatch = 2 * m.stepBatch
	run.Owned, run.Monitor.Rescue = m.division.bounds, m.governor.rescue
	m.OneIterate = steps.NewOneIterate(run, func() []int32 { return m.division.columnCounts(run) })
	run.EachThread(func(t *steps.Thread) { m.workers[t.ID] = newWorker(m, t, m.X.(iterate.Divisible)) })
	return m
}

// Begin implements steps.Mode.
func (m *Mode) Begin(a steps.Algorithm) { m.algorithm, m.scalars = a, m.run.RowArrays() }

// Steps implements steps.Mode.
func (m *Mode) Steps(count, _ int64) int64 {
	run := m.run
	var taken int64
	for taken < count && !run.MustHalt() {
		// A round stays within a pass, in which each thread has as many positions as rows.
		inPass := (run.Taken() + taken) % int64(run.PassLength)
		batch := min(m.governor.most, SafeBatch(run.P, run.Layout, m.coherence, run.Threads, run.Team[0].Eta))
		longest := min(m.longest, batch*m.governor.trusted)
		r := round{
			length:     int(min(count-taken, int64(run.PassLength)-inPass, int64(longest))),
			batch:      batch,
			firstOwner: int(inPass) % len(m.workers),
		}
		m.play(r)
		m.noteDelays(r)
		m.govern(r)
		taken += int64(r.length)
	}
	return taken
}

// govern adds up the threads' parts of the round's probes, for the governor.
func (m *Mode) govern(r round) {
	for k, whole := range m.workers[0].probes {
		for _, w := range m.workers[1:] {
			whole.stale += w.probes[k].stale
			whole.fresh += w.probes[k].fresh
		}
		m.governor.note(m.run.P, m.run.Layout, m.run.Team[0].Eta, whole)
	}
	m.governor.decide(r.batch)
}

// noteDelays counts the moves that each step cannot see: the earlier ones of its batch, and the batch before.
func (m *Mode) noteDelays(r round) {
	for k := range r.batches() {
		lo, hi := r.positions(k)
		size, before := int64(hi-lo), int64(min(lo, r.batch))
		m.delays.Merge(steps.Delays{Sum: size*before + size*(size-1)/2, Count: size, Most: before + size - 1})
	}
}

// Refresh implements steps.Mode. It takes all rows through the stages, each thread's in their order.
func (m *Mode) Refresh(sample.Shard) {
	for done := 0; done < m.run.P.N && !m.run.MustHalt(); done += m.longest {
		m.play(round{
			length: min(m.longest, m.run.P.N-done), batch: m.refreshBatch,
			firstOwner: done % len(m.workers), refresh: true,
		})
	}
}

func (m *Mode) play(r round) {
	run := m.run
	r.sent, r.learns, r.perThread = m.sent, !r.refresh && run.Learns(), (r.batch-1)/len(m.workers)+1
	m.sent += uint64(r.batches())
	run.EachThread(func(t *steps.Thread) { m.workers[t.ID].draw(r) })
	if !run.Simulate {
		run.EachThread(func(t *steps.Thread) { m.workers[t.ID].follow() })
		return
	}

	// Simulated threads take each stage in turn, and so compute exactly what real ones do.
	for _, w := range m.workers {
		w.locate()
	}
	for k := range r.batches() + 1 {
		for _, w := range m.workers {
			w.read(k)
			w.apply(k - 1)
		}
		for _, w := range m.workers {
			w.decide(k)
		}
	}
}

// Observed implements steps.Mode.
func (m *Mode) Observed() (*steps.Delay, float64) { return m.delays.Summary(), 0 }
