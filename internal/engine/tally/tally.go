// Package tally counts the rows that a method touches, and notes what it does along them.
// The engine keeps the count, so that no method can forget to.
package tally

import "github.com/vrbench/vrbench/internal/engine/threads"

// Use is a set of things that are done along a row.
type Use uint64

// The uses. The first three are of memory that the engine does not keep.
const (
	Entries  Use = 1 << iota // The row's entries are handed out.
	RawRead                  // A product with a vector of the method's own.
	RawWrite                 // A sum into one, or any use of x as a plain vector.

	ReadX
	WriteX
	OnVector // A read or a write of a shared vector.
)

// X is the number of x among the engine's arrays. The shared vectors follow.
const X = 0

// A Counter is told of each touch of a row.
type Counter interface{ Touch(i int, use Use) }

// Steps follows one thread's steps. A step counts each row that it touches once, and at least one.
type Steps struct {
	// Extra is the rows so far beyond one for each step.
	Extra int64
	// Strayed is set once a step has touched another row than its own.
	Strayed bool

	own          int
	now, earlier Use // Along the steps' own rows.

	written []bool // By array, whether a step has written that shared vector along its own row.

	others []int    // The other rows of this step.
	marked []uint64 // A bit for each of those.
}

// Begin starts a step on row i.
func (s *Steps) Begin(i int) {
	s.earlier |= s.now
	s.own, s.now = i, 0
}

// Touch implements Counter.
func (s *Steps) Touch(i int, use Use) {
	if i == s.own {
		s.now |= use
	} else {
		s.touchOther(i)
	}
}

// WriteVector is Touch for a write of the shared vector with that number.
func (s *Steps) WriteVector(i, array int) {
	s.Touch(i, OnVector)
	if missing := array + 1 - len(s.written); missing > 0 {
		s.written = append(s.written, make([]bool, missing)...)
	}
	s.written[array] = s.written[array] || i == s.own
}

// Writes reports whether the steps so far have written an array. Those without shared vectors are taken
// to write x, as they are also before the first has been seen.
func (s *Steps) Writes(array int) bool {
	if array == X {
		return s.Uses()&OnVector == 0 || s.Uses()&WriteX != 0
	}
	return array < len(s.written) && s.written[array]
}

// Note is Touch for a use that goes along no row.
func (s *Steps) Note(use Use) { s.earlier |= use }

func (s *Steps) touchOther(i int) {
	if missing := i/64 + 1 - len(s.marked); missing > 0 {
		s.marked = append(s.marked, make([]uint64, missing)...)
	}
	if bit := uint64(1) << (i % 64); s.marked[i/64]&bit == 0 {
		s.marked[i/64] |= bit
		s.others = append(s.others, i)
	}
}

// End follows the step's write.
func (s *Steps) End() {
	if len(s.others) > 0 {
		s.settle()
	}
}

func (s *Steps) settle() {
	s.Strayed = true
	s.Extra += int64(len(s.others))
	if s.now == 0 { // It passed over its own row.
		s.Extra--
	}
	for _, i := range s.others {
		s.marked[i/64] = 0
	}
	s.others = s.others[:0]
}

// Uses returns all that the steps so far have done along their own rows.
func (s *Steps) Uses() Use { return s.earlier | s.now }

// Turns counts rows where no step says what belongs together. A row is usually read and then written, perhaps
// after others. So it counts how often each kind of use turns to another row, and takes the greatest of those counts.
type Turns struct {
	_      threads.Pad
	last   [3]int // By kind of use, a row plus 1.
	counts [3]int
	_      threads.Pad
}

// Touch implements Counter, for Entries, RawRead or RawWrite.
func (t *Turns) Touch(i int, use Use) {
	if kind := use / 2; t.last[kind] != i+1 {
		t.last[kind] = i + 1
		t.counts[kind]++
	}
}

// Beyond returns by how much the count exceeds the rows that are booked already, and starts it again.
func (t *Turns) Beyond(booked int) int {
	beyond := max(t.counts[0], t.counts[1], t.counts[2], booked) - booked
	t.last, t.counts = [3]int{}, [3]int{}
	return beyond
}
