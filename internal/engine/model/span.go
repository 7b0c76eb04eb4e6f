package model

import (
	"math/bits"

	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/kernel"
)

// blockLines is the lines in a block of a dense step, and in a burst. A span has a bit of a uint32 for each.
const blockLines = iterate.SweepBlock / kernel.LineWords

// A span is one state for adjacent lines that a sweep wrote at an even pace. A dense step on wide data writes
// over 100,000 lines, and nearly all meet no rival. Spans spare the real processor that work, and change no price.
//
// Each block of lines is cut into two spans, since a burst may end within it.
type span struct {
	// stale has a bit for each line that nobody has touched since the sweep, by its offset in the block.
	stale uint32

	writer int32
	moved  bool // Or else the writer held the lines already.

	// The sweep began its first line at start, and then took perLine and perMove for each.
	start, perLine, perMove float64
}

// spanOf returns the span of line k, and the offsets in the block at which the span begins and ends.
func (m *Memory) spanOf(k int) (s *span, from, to int) {
	block := &m.spans[uint(k)/blockLines]
	if int(uint(k)%blockLines) < m.cut {
		return &block[0], 0, m.cut
	}
	return &block[1], m.cut, blockLines
}

// line returns the state of line k, which is kept apart from its span from now on.
func (m *Memory) line(k int32) *line {
	if m.spans != nil {
		m.detach(int(k))
	}
	return &m.lines[k]
}

func (m *Memory) detach(k int) {
	s, from, _ := m.spanOf(k)
	offset := k % blockLines
	if s.stale&(1<<offset) == 0 {
		return
	}
	s.stale &^= 1 << offset
	asked := s.start + float64(offset-from)*(s.perLine+s.perMove) + s.perLine
	l := &m.lines[k]
	*l = line{holders: bit(int(s.writer)), wroteAt: asked + s.perMove, writer: s.writer}
	if s.moved {
		l.busyFrom, l.busyTo = asked, asked+m.hop
	}
}

// KeepSpans prepares for sweeps whose bursts end at a block's end, or so many lines into it.
func (m *Memory) KeepSpans(cut int) {
	m.spans, m.cut = make([][2]span, (len(m.lines)+blockLines-1)/blockLines), cut
}

// WriteRange is a store of the lines from lo up to hi in one burst. It ignores the store's own list of lines.
func (m *Memory) WriteRange(s *Store, lo, hi int, now float64, overlaps *[]Overlap) float64 {
	for lo < hi {
		if m.spans != nil {
			if lines, end := m.writeSpan(s, lo, hi, now); lines > 0 {
				lo, now = lo+lines, end
				continue
			}
		}
		now = m.writeLine(s, int32(lo), now, overlaps)
		lo++
	}
	return now
}

// writeSpan sweeps the span that begins at line lo, if there is one that ends by hi and whose lines all cost the same:
// none is in use, and the thread alone holds all or none. It returns how many lines it wrote, and when that ends.
func (m *Memory) writeSpan(store *Store, lo, hi int, now float64) (lines int, end float64) {
	s, from, to := m.spanOf(lo)
	lines = to - from
	if lo%blockLines != from || lo+lines > hi {
		return 0, now
	}
	own, quietSince := bit(store.Thread), now-2*m.hop
	held := 0
	if s.stale != 0 {
		if s.start+float64(lines)*(s.perLine+s.perMove) > quietSince {
			return 0, now
		}
		if bit(int(s.writer)) == own {
			held = bits.OnesCount32(s.stale)
		}
	}
	all := uint32(uint64(1)<<to - 1<<from)
	for apart := all &^ s.stale; apart != 0; apart &= apart - 1 {
		l := &m.lines[lo-from+bits.TrailingZeros32(apart)]
		if l.busyTo > now || l.wroteAt > quietSince {
			return 0, now
		}
		if l.holders == own {
			held++
		}
	}
	if held != 0 && held != lines {
		return 0, now
	}

	s.stale, s.writer, s.moved = all, int32(store.Thread), held == 0
	s.start, s.perLine, s.perMove = now, store.PerLine, 0
	if s.moved {
		s.perMove = store.PerMove
	}
	return lines, now + float64(lines)*(s.perLine+s.perMove)
}
