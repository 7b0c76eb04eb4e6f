package engine

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/vrbench/vrbench/internal/engine/iterate"
)

// SimulatorRevision must be raised with any change to how simulated threads are
// delayed or lose writes, so that simulated benchmarks get new names.
const SimulatorRevision = 0

// simulator is the scheduler of virtual threads. Each has read and waits to write. At
// every tick one of them, chosen at random, writes and at once reads its next row; but one
// whose delay has reached the bound goes first. So the mean delay is Threads − 1.
type simulator struct {
	e    *Engine
	rows *Sampler
	rng  *rand.Rand

	pending []pending // By thread.
	waiting []int     // The threads with a pending write, in the order of their reads.
	now     int64     // Writes so far.
	delays  delayTally

	// Under racy writes, a write is lost by saving the word before the step and restoring it after.
	view          iterate.View
	logSpared     float64 // The log of the chance that a coordinate's write overlaps no other; 0 unless racy.
	untilOverlap  int     // Coordinate writes before the next one that overlaps.
	saved         []savedWord
	lost, written int64
}

// pending is a step that has read and not yet written.
type pending struct {
	row    int
	read   float64
	seen   int64 // The writes at its read.
	readAt int64 // The same, but distinct for threads that start together.
}

type savedWord struct {
	word  *float64
	value float64
}

func newSimulator(e *Engine) *simulator {
	s := &simulator{
		e:       e,
		rows:    e.newSampler(e.threads[0], FirstRows(int(e.items))),
		rng:     rand.New(rand.NewPCG(e.Seed, scheduleStream)),
		pending: make([]pending, e.Threads),
		view:    e.threads[0].X.View(),
	}
	if e.Writes == Racy && e.Threads > 1 {
		s.logSpared = float64(e.Threads-1) * math.Log1p(-e.Overlap)
		s.untilOverlap = s.gap()
	}
	return s
}

// run may return with reads pending, if the stretch goes on. At a stretch's end all are written,
// as they are when real threads meet before a full gradient.
func (s *simulator) run(count, remaining int64) int64 {
	e := s.e
	if len(s.waiting) == 0 {
		starting := min(int64(len(e.threads)), count+remaining)
		for id := range starting {
			s.read(int(id), s.now-(starting-1-id))
		}
	}
	untilPoll := 0
	for taken := range count {
		untilPoll--
		if untilPoll < 0 {
			if e.mustHalt() {
				return taken
			}
			untilPoll = e.threads[0].batch
		}

		slot := 0 // The thread that has waited longest.
		if s.now-s.pending[s.waiting[0]].readAt < int64(e.MaxDelay) {
			slot = s.rng.IntN(len(s.waiting))
		}
		id := s.waiting[slot]
		s.waiting = slices.Delete(s.waiting, slot, slot+1)
		s.write(id)

		unwritten := count + remaining - taken - 1
		if unwritten > int64(len(s.waiting)) {
			s.read(id, s.now)
		}
	}
	return count
}

func (s *simulator) observed(r *Report) {
	r.Delay = s.delays.summary()
	r.LostShare = float64(s.lost) / float64(max(s.written, 1))
}

func (s *simulator) read(id int, at int64) {
	row := s.rows.Next()
	s.pending[id] = pending{row: row, read: s.e.algorithm.Read(s.e.threads[id], row), seen: s.now, readAt: at}
	s.waiting = append(s.waiting, id)
}

func (s *simulator) write(id int) {
	t, step := s.e.threads[id], s.pending[id]
	if s.logSpared != 0 {
		s.chooseLosses(step.row)
	}
	s.e.algorithm.Write(t, step.row, step.read)
	for _, lost := range s.saved {
		*lost.word = lost.value
	}
	s.delays.add(s.now - step.seen)
	s.now++
	t.Taken++
}

// chooseLosses notes the coordinates at which the coming write is lost: those at which its
// load-store window overlaps that of another thread, if that thread's step writes there too.
func (s *simulator) chooseLosses(row int) {
	p, dense := s.e.P, s.e.Update == Dense
	var support []int32
	length := p.Cols
	if !dense {
		support, _ = p.Sparse(row)
		length = len(support)
	}
	s.saved = s.saved[:0]
	for ; s.untilOverlap < length; s.untilOverlap += 1 + s.gap() {
		j := s.untilOverlap
		clash := len(s.waiting) > 0 // Every dense step writes every coordinate.
		if clash && !dense {
			rival := s.waiting[s.rng.IntN(len(s.waiting))]
			other, _ := p.Sparse(s.pending[rival].row)
			j = int(support[j])
			_, clash = slices.BinarySearch(other, int32(j))
		}
		if clash {
			word := &s.view.X[j*s.view.Stride]
			s.saved = append(s.saved, savedWord{word, *word})
		}
	}
	s.untilOverlap -= length
	s.lost += int64(len(s.saved))
	s.written += int64(length)
}

// gap draws the number of coordinate writes before the next overlap.
func (s *simulator) gap() int { return int(min(s.rng.ExpFloat64()/-s.logSpared, 1<<40)) }
