package model

import (
	"math"

	"github.com/vrbench/vrbench/internal/machine"
)

// Memory is the state of the cache lines that threads share. Times are in seconds on the modelled clock.
//
// A read is priced whole when it begins, and a write a few lines at a time. So lines see their
// accesses nearly, but not quite, in the order of time.
type Memory struct {
	hop, readLine float64
	lines         []line // The method line brings one up to date.

	// spans has each block's lines before the cut, and those from it on. It is nil if there are no sweeps.
	spans [][2]span
	cut   int
}

type line struct {
	// holders has a bit for each thread with a copy. Threads 64 apart share a bit, which errs by 1 in 64 at most.
	holders uint64

	// The line is on the move without a break from busyFrom to busyTo.
	busyFrom, busyTo float64

	// wroteAt is when the thread called writer last wrote it.
	wroteAt float64
	writer  int32
}

// An Overlap is a line that a thread wrote while another's store to it was under way.
type Overlap struct {
	Line  int32
	Rival int
}

// NewMemory returns so many lines, which thread 0 has written long ago.
func NewMemory(c *Constants, lines int) *Memory {
	m := &Memory{hop: c.Hop(), readLine: c.ReadLine, lines: machine.Alloc[line](lines)}
	for k := range m.lines {
		m.lines[k] = line{holders: bit(0), wroteAt: math.Inf(-1)}
	}
	return m
}

func bit(thread int) uint64 { return 1 << (thread % 64) }

// move books a move of the line that is asked for at some time, and returns when it can start.
func (l *line) move(asked, hop float64) float64 {
	switch {
	case asked >= l.busyTo:
		l.busyFrom, l.busyTo = asked, asked+hop
		return asked
	case asked+hop <= l.busyFrom: // It is over before the moves that were booked earlier.
		return asked
	default:
		start := l.busyTo
		l.busyTo += hop
		return start
	}
}

// Read returns when a thread that begins to load some lines at start has them all.
func (m *Memory) Read(thread int, start float64, lines []int32) float64 {
	own, asked, done := bit(thread), start, start
	for _, k := range lines {
		l := m.line(k)
		if l.holders&own == 0 {
			l.holders |= own
			done = max(done, l.move(asked, m.hop)+m.hop)
			asked += m.readLine
		}
	}
	return done
}

// Prefetch is Read for a thread that asks to be the lines' only holder.
func (m *Memory) Prefetch(thread int, start float64, lines []int32) float64 {
	own, asked, done := bit(thread), start, start
	for _, k := range lines {
		l := m.line(k)
		if l.holders != own {
			l.holders = own
			done = max(done, l.move(asked, m.hop)+m.hop)
			asked += m.readLine
		}
	}
	return done
}

// A Store is a thread's write of some lines, in order.
type Store struct {
	Thread int
	Lines  []int32 // Those still to write.
	Burst  int     // How many are priced at once.

	// Sweep is set if the step has not read the lines before. Then only a rival's write
	// at about the same time contests one.
	Sweep  bool
	ReadAt float64 // When the step read them.

	// Each line takes PerLine. One that must move first adds PerMove, or PerContested
	// if a rival is using it at the same time: moves that others undo do not overlap well.
	PerLine, PerMove, PerContested float64
}

// RowBurst is the Burst of a store along a sparse row.
const RowBurst = 8

// Write takes the next burst off a store, and returns when it ends. If overlaps is not nil, it appends to it.
func (m *Memory) Write(s *Store, now float64, overlaps *[]Overlap) float64 {
	burst := s.Lines[:min(s.Burst, len(s.Lines))]
	s.Lines = s.Lines[len(burst):]
	for _, k := range burst {
		now = m.writeLine(s, k, now, overlaps)
	}
	return now
}

func (m *Memory) writeLine(s *Store, k int32, now float64, overlaps *[]Overlap) float64 {
	l, own := m.line(k), bit(s.Thread)
	now += s.PerLine
	if l.holders != own {
		ownWrite := int(l.writer) == s.Thread

		// A word is loaded and stored one hop apart. A rival's store in between is overwritten.
		if overlaps != nil && !ownWrite && math.Abs(now-l.wroteAt) < m.hop {
			*overlaps = append(*overlaps, Overlap{Line: k, Rival: int(l.writer)})
		}

		// If the last write was this thread's own, then a rival has read the line since.
		contested := ownWrite || l.wroteAt > s.ReadAt
		if s.Sweep {
			contested = !ownWrite && l.wroteAt > now-2*m.hop
		}
		cost := s.PerMove
		if contested {
			cost = s.PerContested
		}
		l.holders = own
		now = l.move(now, m.hop) + cost
	}
	l.wroteAt, l.writer = now, int32(s.Thread)
	return now
}

// Own returns when a thread that asks for one line at start is its only holder. An atomic operation waits for that.
func (m *Memory) Own(thread int, start float64, k int32) float64 {
	return m.Prefetch(thread, start, []int32{k})
}

// Give makes a thread the only holder of the lines from lo up to hi, at no cost.
func (m *Memory) Give(thread, lo, hi int) {
	for k := lo; k < hi; k++ {
		m.line(int32(k)).holders = bit(thread)
	}
}
