package engine

import (
	"container/heap"
	"slices"

	"github.com/vrbench/vrbench/internal/engine/model"
)

// modelled is the scheduler of threads that have a modelled clock. It is a discrete-event simulation:
// the thread whose time is earliest does its next thing, and learns from the model how long that takes.
//
// The threads have the rows and the shares of the steps that real ones would. A read takes
// place when it begins and a write when it ends, so delays and lost writes follow from the timing.
type modelled struct {
	e       *Engine
	direct  *direct // For its samplers and quotas, and what it has decided.
	traffic *traffic
	lock    *model.Lock

	actors []actor // By thread.
	agenda agenda

	writes        int64
	delays        delayTally
	found         []model.Overlap
	saved         []savedWord
	lost, written int64
}

// An actor is one modelled thread.
type actor struct {
	*Thread
	goal int64

	// next is what it does at the time at. An actor that waits for the lock is not on the agenda.
	next phase
	at   float64

	step     footprint
	read     float64
	seen     int64 // The writes at its read.
	overlaps []overlap

	ahead     footprint // The next step's, if it is claimed early.
	claimedAt float64   // When those lines have all come.
}

// An overlap is a line of the iterate that a step wrote at once with a step on another row.
type overlap struct {
	line int32
	row  int
}

type phase int

const (
	beginRead phase = iota
	endRead
	takeLock
	awaitReaders
	beginWrite
	writing
)

func newModelled(e *Engine) *modelled {
	m := &modelled{e: e, direct: newDirect(e), traffic: newTraffic(e.costs)}
	m.lock = model.NewLock(e.Machine, m.traffic.memory, m.traffic.lockWord)
	for _, t := range e.threads {
		m.actors = append(m.actors, actor{Thread: t})
	}
	return m
}

func (m *modelled) run(count, _ int64) int64 {
	e := m.e
	for id := range m.actors {
		a := &m.actors[id]
		a.goal = m.direct.quota(a.Thread, e.steps+count)
		if a.Taken < a.goal {
			m.wake(id, e.modelledSeconds)
		}
	}
	untilPoll := 0
	for len(m.agenda) > 0 {
		if untilPoll == 0 {
			if e.mustHalt() {
				break
			}
			untilPoll = e.threads[0].batch
		}
		untilPoll--

		// An actor that wakes another gives it a later time, so it is still first when it returns.
		a := m.agenda[0]
		if m.act(a) {
			heap.Fix(&m.agenda, 0)
		} else {
			heap.Pop(&m.agenda)
		}
		e.modelledSeconds = max(e.modelledSeconds, a.at)
	}
	e.modelledSeconds += e.costs.barrier()
	return m.direct.taken() - e.steps
}

// act does an actor's next thing, and reports whether it stays on the agenda.
func (m *modelled) act(a *actor) bool {
	locksReads := m.e.Writes == RWLock
	locksWrites := locksReads || m.e.Writes == Lock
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
		a.at = m.traffic.beginWrite(a.ID, a.at, &a.step)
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

func (m *modelled) acquire(a *actor, write bool) bool {
	done, ok := m.lock.Acquire(a.ID, a.at, write)
	if ok {
		m.wake(m.lock.Wake(), done) // A reader lets the next one in.
		a.at = done
	}
	return ok
}

func (m *modelled) release(a *actor) {
	done := m.lock.Release(a.ID, a.at)
	writer := m.lock.Writer()
	if writer != model.Nobody && m.lock.Readers() == 0 && m.actors[writer].next == awaitReaders {
		m.actors[writer].next = beginWrite
		m.wake(writer, done+m.e.Machine.Hop())
	}
	m.wake(m.lock.Wake(), done+m.e.Machine.Hop())
	a.at = done
}

// wake puts a thread on the agenda, unless it is nobody.
func (m *modelled) wake(id int, at float64) {
	if id != model.Nobody {
		a := &m.actors[id]
		a.at = max(a.at, at)
		heap.Push(&m.agenda, a)
	}
}

func (m *modelled) read(a *actor) {
	i := a.Samples.Next()
	a.read, a.seen = m.e.algorithm.Read(a.Thread, i), m.writes
	m.traffic.trace(&a.step, i)
	if m.direct.claims {
		// The next row's lines are asked for now, and this row's were a step ago.
		m.traffic.trace(&a.ahead, a.Samples.Peek())
		asked := max(a.at, a.claimedAt-m.e.Machine.Hop())
		a.at = max(a.at, a.claimedAt)
		a.claimedAt = m.traffic.memory.Claim(a.ID, asked, a.ahead.lines)
	}
	a.at = m.traffic.read(a.ID, a.at, &a.step)
}

// goOnWriting also notes the writes that a racy one overlaps, while their rows are still known.
func (m *modelled) goOnWriting(a *actor) {
	if m.e.Writes != Racy {
		a.at = m.traffic.goOn(a.at, &a.step, nil)
		return
	}
	m.found = m.found[:0]
	a.at = m.traffic.goOn(a.at, &a.step, &m.found)
	for _, o := range m.found {
		if o.Line < m.traffic.lines { // The others are of ḡ, whose writes are atomic.
			a.overlaps = append(a.overlaps, overlap{o.Line, m.actors[o.Rival].step.row})
		}
	}
}

// write applies the step, and then puts back the words at which it was lost.
func (m *modelled) write(a *actor) {
	m.saveLosses(a)
	m.e.algorithm.Write(a.Thread, a.step.row, a.read)
	for _, lost := range m.saved {
		*lost.word = lost.value
	}
	m.delays.add(m.writes - a.seen)
	m.writes++
	a.Taken++

	m.lost += int64(len(m.saved))
	if m.e.Update == Dense {
		m.written += int64(m.e.P.Cols)
	} else {
		m.written += int64(a.step.entries)
	}
}

// saveLosses notes the coordinates on overlapping lines that both steps write.
func (m *modelled) saveLosses(a *actor) {
	m.saved = m.saved[:0]
	if len(a.overlaps) == 0 {
		return
	}
	p, view := m.e.P, a.X.View()
	writes := func(row, j int) bool {
		if m.e.Update == Dense {
			return true
		}
		indices, _ := p.Sparse(row)
		_, found := slices.BinarySearch(indices, int32(j))
		return found
	}
	perLine := model.LineWords / view.Stride
	for _, o := range a.overlaps {
		first := int(o.line) * perLine
		for j := first; j < min(first+perLine, p.Cols); j++ {
			if writes(a.step.row, j) && writes(o.row, j) {
				word := &view.X[j*view.Stride]
				m.saved = append(m.saved, savedWord{word, *word})
			}
		}
	}
}

func (m *modelled) observed(r *Report) {
	r.Delay = m.delays.summary()
	r.LostShare = float64(m.lost) / float64(max(m.written, 1))
}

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
