package model

import "slices"

// Nobody stands for no thread.
const Nobody = -1

// Lock is the model of a spinning reader-writer lock. A thread that finds it taken joins a queue, and the caller
// wakes the queue's head when the lock may be free. As with the real lock, a thread that comes by first may take it.
type Lock struct {
	memory    *Memory
	word      int32 // The line that holds its state.
	perAtomic float64

	writer  int // The thread that holds it, or that waits for the readers to leave.
	readers int
	queue   []int
	woken   int // The thread that has left the queue and has not yet tried again.
}

// NewLock returns a free lock whose state is on the given line.
func NewLock(c *Constants, memory *Memory, word int32) *Lock {
	return &Lock{memory: memory, word: word, perAtomic: c.PerAtomic, writer: Nobody, woken: Nobody}
}

// Acquire tries to take the lock, to read or to write, and returns when the thread has it. If it is barred,
// the thread has joined the queue. A writer must then still wait until there are no Readers.
func (l *Lock) Acquire(thread int, now float64, write bool) (done float64, ok bool) {
	wasWoken := l.woken == thread
	if wasWoken {
		l.woken = Nobody
	}
	if l.writer != Nobody {
		l.memory.Read(thread, now, []int32{l.word}) // It spins on the word, which the holder must then get back.
	}
	switch {
	case l.writer != Nobody && wasWoken:
		l.queue = slices.Insert(l.queue, 0, thread) // It keeps its place.
		return 0, false
	case l.writer != Nobody:
		l.queue = append(l.queue, thread)
		return 0, false
	case write:
		l.writer = thread
	default:
		l.readers++
	}
	return l.memory.Own(thread, now, l.word) + l.perAtomic, true
}

// Release ends the thread's read or write, and returns when others can see that.
func (l *Lock) Release(thread int, now float64) float64 {
	if l.writer == thread {
		l.writer = Nobody
	} else {
		l.readers--
	}
	return l.memory.Own(thread, now, l.word) + l.perAtomic
}

// Readers returns the number of threads that hold the lock to read.
func (l *Lock) Readers() int { return l.readers }

// Writer returns the thread that has taken the lock to write, or Nobody.
func (l *Lock) Writer() int { return l.writer }

// Wake takes the head off the queue if it has a chance at the lock. Otherwise it returns Nobody.
func (l *Lock) Wake() int {
	if l.writer != Nobody || l.woken != Nobody || len(l.queue) == 0 {
		return Nobody
	}
	l.woken = l.queue[0]
	l.queue = slices.Delete(l.queue, 0, 1)
	return l.woken
}
