// Package simulated is the mode of virtual threads that share x, without a clock.
//
// Each has read and waits to write. At every tick one of them, chosen at random, writes and at once reads its
// next row; but one whose delay has reached the bound goes first. So the mean delay is Threads − 1.
package simulated

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/vrbench/vrbench/internal/engine/sample"
	"github.com/vrbench/vrbench/internal/engine/steps"
)

// Revision must be raised with any change to how simulated threads are
// delayed or lose writes, so that simulated benchmarks get new names.
const Revision = 0

// Mode implements steps.Mode.
type Mode struct {
	*steps.OneIterate
	r         *steps.Run
	algorithm steps.Algorithm
	rows      *sample.Sampler
	rng       *rand.Rand
	maxDelay  int64

	pending []pending // By thread.
	places  []int     // By thread, how far it has come in its list of rows.
	waiting []int     // The threads with a pending write, in the order of their reads.
	now     int64     // Writes so far.
	delays  steps.Delays

	logSpared    float64 // The log of the chance that a coordinate's write overlaps no other; 0 unless racy.
	untilOverlap int     // Coordinate writes before the next one that overlaps.
	losses       steps.LostWrites
}

// pending is a step that has read and not yet written.
type pending struct {
	row    int
	read   float64
	seen   int64 // The writes at its read.
	readAt int64 // The same, but distinct for threads that start together.
}

// New returns the mode for a run. Overlap is the chance that two racy writes to one coordinate lose one.
func New(r *steps.Run, maxDelay int, overlap float64) *Mode {
	m := &Mode{
		r: r, maxDelay: int64(maxDelay), places: make([]int, r.Threads),
		rng: rand.New(rand.NewPCG(r.Seed, sample.ScheduleStream)), pending: make([]pending, r.Threads),
	}
	if !r.Guard.Racy() || r.Threads == 1 {
		m.OneIterate = steps.NewRenumbered(r)
		return m
	}
	m.OneIterate = steps.NewOneIterate(r, r.P.ColumnCounts)
	m.logSpared = float64(r.Threads-1) * math.Log1p(-overlap)
	m.untilOverlap = m.gap()
	return m
}

// Begin implements steps.Mode.
func (m *Mode) Begin(a steps.Algorithm) {
	m.algorithm, m.rows = a, m.r.NewSampler(m.r.Team[0], sample.FirstRows(m.r.PassLength))
	for _, t := range m.r.Team {
		t.Samples = m.rows
	}
}

// Steps implements steps.Mode. It may return with reads pending, if the stretch goes on.
// At a stretch's end all are written, as they are when real threads meet before a full gradient.
func (m *Mode) Steps(count, remaining int64) int64 {
	r := m.r
	if len(m.waiting) == 0 {
		starting := min(int64(r.Threads), count+remaining)
		for id := range starting {
			m.read(int(id), m.rows.Next(), m.now-(starting-1-id))
		}
	}
	untilPoll := 0
	for taken := range count {
		untilPoll--
		if untilPoll < 0 {
			if r.MustHalt() {
				return taken
			}
			untilPoll = r.Batch
		}

		id := m.tick()
		unwritten := count + remaining - taken - 1
		if unwritten > int64(len(m.waiting)) {
			m.read(id, m.rows.Next(), m.now)
		}
	}
	return count
}

// StepsOn implements steps.Lister.
func (m *Mode) StepsOn(rows [][]int) (taken int64) {
	clear(m.places)
	next := func(id int, at int64) {
		if place := m.places[id]; place < len(rows[id]) {
			m.read(id, rows[id][place], at)
			m.places[id]++
		}
	}
	for id := range rows {
		next(id, m.now-int64(len(rows)-1-id))
	}
	for ; len(m.waiting) > 0 && (taken%int64(m.r.Batch) != 0 || !m.r.MustHalt()); taken++ {
		id := m.tick()
		next(id, m.now)
	}
	return taken
}

// tick lets one thread write, and returns which.
func (m *Mode) tick() int {
	slot := 0 // The thread that has waited longest.
	if m.now-m.pending[m.waiting[0]].readAt < m.maxDelay {
		slot = m.rng.IntN(len(m.waiting))
	}
	id := m.waiting[slot]
	m.waiting = slices.Delete(m.waiting, slot, slot+1)
	m.write(id)
	return id
}

// Observed implements steps.Mode.
func (m *Mode) Observed() (*steps.Delay, float64) { return m.delays.Summary(), m.losses.Share() }

func (m *Mode) read(id, row int, at int64) {
	m.pending[id] = pending{row: row, read: m.algorithm.Read(m.r.Team[id], row), seen: m.now, readAt: at}
	m.waiting = append(m.waiting, id)
}

func (m *Mode) write(id int) {
	t, step := m.r.Team[id], m.pending[id]
	var written int
	for array := range 1 + len(m.r.Vectors) {
		if m.logSpared != 0 && t.Tally.Writes(array) {
			written += m.chooseLosses(array, step.row)
		}
	}
	m.algorithm.Write(t, step.row, step.read)
	m.losses.Undo(written)
	m.delays.Add(m.now - step.seen)
	m.now++
	t.Taken++
}

// chooseLosses notes the coordinates of an array at which the coming write is lost: those at which its
// load-store window overlaps that of another thread, if that thread's step writes there too.
func (m *Mode) chooseLosses(array, row int) (written int) {
	p, view, dense := m.r.P, m.r.Array(array), m.r.WritesAll(array)
	var support []int32
	length := p.Cols
	if !dense {
		support, _ = p.Sparse(row)
		length = len(support)
	}
	for ; m.untilOverlap < length; m.untilOverlap += 1 + m.gap() {
		j := m.untilOverlap
		clash := len(m.waiting) > 0 // Every dense step writes every coordinate.
		if clash && !dense {
			rival := m.waiting[m.rng.IntN(len(m.waiting))]
			other, _ := p.Sparse(m.pending[rival].row)
			j = int(support[j])
			_, clash = slices.BinarySearch(other, int32(j))
		}
		if clash {
			m.losses.Lose(&view.X[j*view.Stride])
		}
	}
	m.untilOverlap -= length
	return length
}

// gap draws the number of coordinate writes before the next overlap.
func (m *Mode) gap() int { return int(min(m.rng.ExpFloat64()/-m.logSpared, 1<<40)) }
