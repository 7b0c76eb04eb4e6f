package solvers

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/vrbench/vrbench/internal/iterate"
)

// simulator is the scheduler of virtual threads. Each has read and waits to write. At
// every tick one of them, chosen at random, writes and at once reads its next row; but one
// whose delay has reached the bound goes first. So the mean delay is Threads − 1.
type simulator struct {
	e    *Engine
	rows *sampler
	rng  *rand.Rand

	pending []pending // By thread.
	waiting []int     // The threads with a pending write, in the order of their reads.
	now     int64     // Writes so far.
	delays  delayTally

	view          iterate.View
	logSpared     float64 // The log of the chance that a coordinate's write overlaps no other; 0 unless racy.
	untilOverlap  int
	saved         []savedWord
	lost, written int64
}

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

func newSimulator(e *Engine, m *Method) *simulator {
	o := e.options
	s := &simulator{
		e: e, rows: e.newSampler(m, e.threads[0], shard{{0, int(e.items)}}), rng: rand.New(rand.NewPCG(o.Seed, scheduleStream)),
		pending: make([]pending, o.Threads), view: e.threads[0].x.View(),
	}
	if o.Writes == Racy && o.Threads > 1 {
		s.logSpared = float64(o.Threads-1) * math.Log1p(-o.Overlap)
		s.untilOverlap = s.gap()
	}
	return s
}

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
		if untilPoll--; untilPoll < 0 {
			if untilPoll = e.threads[0].batch; e.mustHalt() {
				return taken
			}
		}
		slot := 0
		if s.now-s.pending[s.waiting[0]].readAt < int64(e.options.MaxDelay) {
			slot = s.rng.IntN(len(s.waiting))
		}
		id := s.waiting[slot]
		s.waiting = slices.Delete(s.waiting, slot, slot+1)
		s.write(id)
		if unwritten := count + remaining - taken - 1; unwritten > int64(len(s.waiting)) {
			s.read(id, s.now)
		}
	}
	return count
}

func (s *simulator) read(id int, at int64) {
	row := s.rows.next()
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
	t.taken++
}

// chooseLosses notes the coordinates at which the coming write is lost: those at which its
// load-store window overlaps that of another thread, if that thread's step writes there too.
func (s *simulator) chooseLosses(row int) {
	p, dense := s.e.p, s.e.options.Update == Dense
	var support []int32
	length := p.Cols
	if !dense {
		support, _ = p.Sparse(row)
		length = len(support)
	}
	s.saved = s.saved[:0]
	for ; s.untilOverlap < length; s.untilOverlap += 1 + s.gap() {
		j, clash := s.untilOverlap, len(s.waiting) > 0
		if clash && !dense {
			other, _ := p.Sparse(s.pending[s.waiting[s.rng.IntN(len(s.waiting))]].row)
			j = int(support[j])
			_, clash = slices.BinarySearch(other, int32(j))
		}
		if clash {
			word := &s.view.X[j*s.view.Stride]
			s.saved = append(s.saved, savedWord{word, *word})
		}
	}
	s.untilOverlap -= length
	s.lost, s.written = s.lost+int64(len(s.saved)), s.written+int64(length)
}

// gap draws the number of coordinate writes before the next overlap.
func (s *simulator) gap() int { return int(min(s.rng.ExpFloat64()/-s.logSpared, 1<<40)) }
