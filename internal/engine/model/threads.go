package model

import (
	"container/heap"
	"slices"

	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/sample"
	"github.com/vrbench/vrbench/internal/engine/steps"
	"github.com/vrbench/vrbench/internal/engine/steps/shared"
	"github.com/vrbench/vrbench/internal/engine/tally"
)

// Threads is the mode of threads that share x under a modelled clock. It is a discrete-event simulation:
// the thread whose time is earliest does its next thing, and learns from the model how long that takes.
//
// The threads have the rows and the shares of the steps that real ones would. A read takes
// place when it begins and a write when it ends, so delays and lost writes follow from the timing.
type Threads struct {
	*steps.OneIterate
	r         *steps.Run
	clock     *Clock
	algorithm steps.Algorithm

	// These are nil until the steps begin.
	traffic *traffic
	lock    *Lock

	prefetches bool
	actors     []actor // By thread.
	agenda     agenda

	writes int64
	delays steps.Delays
	found  []Overlap
	losses steps.LostWrites
}

// An actor is one modelled thread.
type actor struct {
	*steps.Thread
	goal int64

	// next is what it does at the time at. An actor that waits for the lock is not on the agenda.
	next phase
	at   float64

	step     footprint
	read     float64
	seen     int64 // The writes at its read.
	overlaps []overlap

	ahead     footprint // The next step's, if its lines are prefetched.
	fetchedAt float64   // When those lines have all come.
}

// An overlap is a line of an array that a step wrote at once with a step on another row.
type overlap struct{ array, line, row int }

type phase int

const (
	beginRead phase = iota
	endRead
	takeLock
	awaitReaders
	beginWrite
	writing
)

// NewThreads returns the mode for a run that has the clock as its meter.
func NewThreads(r *steps.Run, clock *Clock) *Threads {
	m := &Threads{OneIterate: steps.NewOneIterate(r, r.P.ColumnCounts), r: r, clock: clock}
	for _, t := range r.Team {
		m.actors = append(m.actors, actor{Thread: t})
	}
	return m
}

// Begin implements steps.Mode.
func (m *Threads) Begin(a steps.Algorithm) {
	shared.GiveSamplers(m.r)
	m.algorithm, m.traffic, m.prefetches = a, newTraffic(m.clock, m.r), shared.PrefetchesForWrite(m.r)
	m.lock = NewLock(&m.clock.Constants, m.traffic.memory, m.traffic.lockWord)
}

// Refresh implements steps.Mode, and charges what it would take on real threads.
func (m *Threads) Refresh(rows sample.Shard) {
	m.OneIterate.Refresh(rows)
	c, p, threads := m.clock, m.r.P, float64(m.r.Threads)
	entries := float64(p.Stored) * float64(rows.Size()) / float64(p.N)
	seconds := entries*c.GradientNonzero/threads + c.barrier()
	if m.RefreshesAlone(rows.Size()) {
		c.now += (seconds - c.barrier()) * threads
		return
	}
	if m.traffic != nil {
		seconds += m.traffic.afterRefresh()
	}
	c.now += seconds + c.merge(p.Cols)
}

// Steps implements steps.Mode.
func (m *Threads) Steps(count, _ int64) int64 {
	r := m.r
	for id := range m.actors {
		a := &m.actors[id]
		a.goal = r.Quota(a.Thread, r.Taken()+count)
		if a.Taken < a.goal {
			m.wake(id, m.clock.now)
		}
	}
	untilPoll := 0
	for len(m.agenda) > 0 {
		if untilPoll == 0 {
			if r.MustHalt() {
				break
			}
			untilPoll = r.Batch
		}
		untilPoll--

		// An actor that wakes another gives it a later time, so it is still first when it returns.
		a := m.agenda[0]
		if m.act(a) {
			m.agenda.sinkFirst()
		} else {
			heap.Pop(&m.agenda)
		}
		m.clock.now = max(m.clock.now, a.at)
	}
	m.clock.now += m.clock.barrier()
	return r.Uncounted()
}

// act does an actor's next thing, and reports whether it stays on the agenda.
func (m *Threads) act(a *actor) bool {
	locksReads, locksWrites := m.r.Guard.LockReads, m.r.Guard.LockWrites
	switch a.next {
	case beginRead:
		if locksReads && !m.acquire(a, false) {
			return false
		}
		m.read(a)
		switch {
		case locksReads:
			a.next = endRead
		case locksWrites:
			a.next = takeLock
		default:
			a.next = beginWrite
		}
	case endRead:
		m.release(a)
		a.next = takeLock
	case takeLock:
		if !m.acquire(a, true) {
			return false
		}
		a.next = beginWrite
		if m.lock.Readers() > 0 {
			a.next = awaitReaders
			return false
		}
	case beginWrite:
		a.at = m.traffic.beginWrite(a.ID, a.Tally.Uses(), a.at, &a.step)
		a.overlaps = a.overlaps[:0]
		a.next = writing
	case writing:
		if len(a.step.stores) > 0 {
			m.goOnWriting(a)
			break
		}
		m.write(a)
		if locksWrites {
			m.release(a)
		}
		a.next = beginRead
		return a.Taken < a.goal
	}
	return true
}

func (m *Threads) acquire(a *actor, write bool) bool {
	done, ok := m.lock.Acquire(a.ID, a.at, write)
	if ok {
		m.wake(m.lock.Wake(), done) // A reader lets the next one in.
		a.at = done
	}
	return ok
}

func (m *Threads) release(a *actor) {
	done := m.lock.Release(a.ID, a.at)
	writer := m.lock.Writer()
	if writer != Nobody && m.lock.Readers() == 0 && m.actors[writer].next == awaitReaders {
		m.actors[writer].next = beginWrite
		m.wake(writer, done+m.clock.Hop())
	}
	m.wake(m.lock.Wake(), done+m.clock.Hop())
	a.at = done
}

// wake puts a thread on the agenda, unless it is nobody.
func (m *Threads) wake(id int, at float64) {
	if id != Nobody {
		a := &m.actors[id]
		a.at = max(a.at, at)
		heap.Push(&m.agenda, a)
	}
}

func (m *Threads) read(a *actor) {
	i := a.Samples.Next()
	a.read, a.seen = m.algorithm.Read(a.Thread, i), m.writes
	m.traffic.trace(&a.step, i)
	if m.prefetches {
		// The next row's lines are asked for now, and this row's were a step ago.
		m.traffic.trace(&a.ahead, a.Samples.Peek())
		asked := max(a.at, a.fetchedAt-m.clock.Hop())
		a.at = max(a.at, a.fetchedAt)
		a.fetchedAt = m.traffic.memory.Prefetch(a.ID, asked, a.ahead.lines)
	}
	a.at = m.traffic.read(a.ID, a.Tally.Uses(), a.at, &a.step)
}

// goOnWriting also notes the writes that a racy one overlaps, while their rows are still known.
func (m *Threads) goOnWriting(a *actor) {
	if !m.r.Guard.Racy() {
		a.at = m.traffic.goOn(a.at, &a.step, nil)
		return
	}
	m.found = m.found[:0]
	a.at = m.traffic.goOn(a.at, &a.step, &m.found)
	for _, o := range m.found {
		if array, line, ok := m.traffic.arrayAt(o.Line); ok { // The others are of ḡ, whose writes are atomic.
			a.overlaps = append(a.overlaps, overlap{array, line, m.actors[o.Rival].step.row})
		}
	}
}

// write applies the step, and then puts back the words at which it was lost.
func (m *Threads) write(a *actor) {
	m.saveLosses(a)
	m.algorithm.Write(a.Thread, a.step.row, a.read)
	written := 0
	for array := range 1 + len(m.r.Vectors) {
		switch {
		case !a.Tally.Uses().Has(tally.Write(array)):
		case m.r.WritesAll(array):
			written += m.r.P.Cols
		default:
			written += int(a.step.entries)
		}
	}
	m.losses.Undo(written)
	m.delays.Add(m.writes - a.seen)
	m.writes++
	a.Taken++
}

// saveLosses notes the coordinates on overlapping lines that both steps write.
func (m *Threads) saveLosses(a *actor) {
	p := m.r.P
	has := func(row, j int) bool {
		indices, _ := p.Sparse(row)
		_, found := slices.BinarySearch(indices, int32(j))
		return found
	}
	for _, o := range a.overlaps {
		view := m.r.Array(o.array)
		perLine := kernel.LineWords / view.Stride
		for j := o.line * perLine; j < min((o.line+1)*perLine, p.Cols); j++ {
			if m.r.WritesAll(o.array) || has(a.step.row, j) && has(o.row, j) {
				m.losses.Lose(&view.X[j*view.Stride])
			}
		}
	}
}

// Observed implements steps.Mode.
func (m *Threads) Observed() (*steps.Delay, float64) { return m.delays.Summary(), m.losses.Share() }

// agenda is a heap of the actors that have something to do, the earliest first.
type agenda []*actor

func (h agenda) Len() int           { return len(h) }
func (h agenda) Less(i, j int) bool { return h[i].at < h[j].at }
func (h agenda) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *agenda) Push(a any)        { *h = append(*h, a.(*actor)) }

func (h *agenda) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

// sinkFirst is heap.Fix(h, 0), without the calls through an interface: a wide dense step needs thousands.
func (h agenda) sinkFirst() {
	first, k := h[0], 0
	for child := 1; child < len(h); child = 2*k + 1 {
		if child+1 < len(h) && h[child+1].at < h[child].at {
			child++
		}
		if h[child].at >= first.at {
			break
		}
		h[k], k = h[child], child
	}
	h[k] = first
}
