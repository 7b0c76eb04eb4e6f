package engine

import (
	"sync/atomic"

	"github.com/vrbench/vrbench/internal/engine/threads"
)

// A Pile is work that threads claim in pieces, so that a fast one need not wait for a slow one.
// The CPUs of a virtual machine often differ in speed by a third.
type Pile struct {
	size, threads, shortest, longest int

	_       threads.Pad
	claimed atomic.Int64
	_       threads.Pad
}

// NewPile returns the items from 0 to size-1. Its pieces shrink from the longest to the shortest as it runs out.
func NewPile(size, threads, shortest, longest int) *Pile {
	return &Pile{size: size, threads: threads, shortest: shortest, longest: longest}
}

// Claims yields the ranges that the calling thread gets.
func (p *Pile) Claims(yield func(lo, hi int) bool) {
	for {
		left := p.size - int(p.claimed.Load())
		length := min(p.longest, max(p.shortest, left/(2*p.threads)))
		hi := int(p.claimed.Add(int64(length)))
		if hi-length >= p.size || !yield(hi-length, min(hi, p.size)) {
			return
		}
	}
}
