package threads

import "sync/atomic"

// RWLock is a spinning reader-writer lock. Used through Lock alone, it is a mutex.
//
// The locks of package sync put a waiting goroutine to sleep, which for a pinned one
// costs a hundred steps' time. That would make the locked baselines look worse than they are.
type RWLock struct {
	_     Pad
	state atomic.Int32 // The number of readers, plus writer.
	_     Pad
}

const writer = 1 << 30

// Lock bars new readers, then waits for the present ones to leave.
func (l *RWLock) Lock() {
	var wait spinner
	for {
		if s := l.state.Load(); s < writer && l.state.CompareAndSwap(s, s+writer) {
			break
		}
		wait.relax()
	}
	for l.state.Load() != writer {
		wait.relax()
	}
}

// Unlock ends a write.
func (l *RWLock) Unlock() { l.state.Store(0) }

// RLock waits until no writer holds or awaits the lock.
func (l *RWLock) RLock() {
	var wait spinner
	for {
		if s := l.state.Load(); s < writer && l.state.CompareAndSwap(s, s+1) {
			return
		}
		wait.relax()
	}
}

// RUnlock ends a read.
func (l *RWLock) RUnlock() { l.state.Add(-1) }
