package model

import (
	"slices"

	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/steps"
	"github.com/vrbench/vrbench/internal/engine/steps/shared"
	"github.com/vrbench/vrbench/internal/engine/tally"

	"github.com/vrbench/vrbench/internal/engine/iterate"
)

// traffic tells the model of memory which cache lines each half of a step touches, and so gets its duration.
//
// The lines are numbered in this order: those of the iterate, of a dense ḡ, of the table of
// rows, one for the lazy update's counter and one for the lock, and then those of each shared vector.
type traffic struct {
	*Clock
	r      *steps.Run
	memory *Memory
	stride int // Words from one coordinate of the iterate to the next.

	lines               int32 // Of the iterate, and also where ḡ starts.
	table               int32
	counter, lockWord   int32
	allLines, meanLines []int32
	perVector           int32

	// A dense step writes blocks of coordinates in order, unless each thread has a sweep of its own.
	blocksInOrder []int
	sweeps        []*iterate.Sweep
}

func newTraffic(c *Clock, r *steps.Run) *traffic {
	linesFor := func(words int) int32 { return int32((words + kernel.LineWords - 1) / kernel.LineWords) }
	t := &traffic{Clock: c, r: r, stride: r.Team[0].X.View().Stride}
	t.lines = linesFor(r.Layout.SharedLength(r.P) * t.stride)
	t.table = t.lines
	if r.Update == steps.Dense {
		for k := range t.lines {
			t.allLines = append(t.allLines, k)
			t.meanLines = append(t.meanLines, t.lines+k)
		}
		for start := 0; start < int(t.lines)*kernel.LineWords; start += iterate.SweepBlock {
			t.blocksInOrder = append(t.blocksInOrder, start)
		}
		t.table = 2 * t.lines
	}
	if shared.SweepsInBlocks(r) {
		for id := range r.Team {
			t.sweeps = append(t.sweeps, iterate.NewSweep(r.P.Cols, id))
		}
	}
	t.counter = t.table + linesFor(r.P.N*r.RowTable.Size/8+1)
	t.lockWord = t.counter + 1
	t.perVector = linesFor(r.P.Cols)
	t.memory = NewMemory(&c.Constants, int(t.firstLine(1+len(r.Vectors))))
	if r.Update == steps.Dense && !r.P.Dense && !r.Guard.AtomicX { // A read of a dense row would undo every span.
		cut := blockLines
		if t.sweeps != nil {
			cut -= int(t.lines) % blockLines
		}
		t.memory.KeepSpans(cut)
	}
	return t
}

// firstLine returns that of a shared vector, given its number in package tally.
func (t *traffic) firstLine(array int) int32 { return t.lockWord + 1 + int32(array-1)*t.perVector }

// arrayAt returns the array that has a line, and the line's place in it. The result is false for any other line.
func (t *traffic) arrayAt(line int32) (array, offset int, ok bool) {
	if line <= t.lockWord {
		return tally.X, int(line), line < t.lines
	}
	line -= t.firstLine(1)
	return 1 + int(line/t.perVector), int(line % t.perVector), true
}

// A footprint is what one step touches along its row.
type footprint struct {
	row     int
	entries float64
	lines   []int32   // Ascending.
	vectors [][]int32 // The same for each shared vector, once they are asked for.
	readAt  float64

	// stores are what is left of its write. The list of lines that one needs is kept from step to step.
	stores  []Store
	learned []int32

	// blocks are the first coordinates of those that a dense step's first store has still to write.
	blocks    []int
	blockDone int // The lines of the first block that are written.
}

// trace fills in the footprint of a step on row i.
func (t *traffic) trace(f *footprint, i int) {
	indices, entries := t.r.Layout.Support(t.r, i)
	f.row, f.entries = i, float64(entries)
	if entries > len(indices) { // A dense row.
		f.lines = t.allLines
		return
	}
	f.lines = f.lines[:0]
	for _, j := range indices {
		f.lines = append(f.lines, int32(uint(j)*uint(t.stride)/kernel.LineWords))
	}
	f.lines = slices.Compact(f.lines)
}

// vectorLines returns those of a shared vector along the step's row.
func (t *traffic) vectorLines(f *footprint, array int) []int32 {
	if f.vectors == nil {
		f.vectors = make([][]int32, len(t.r.Vectors))
	}
	lines, first := f.vectors[array-1][:0], t.firstLine(array)
	indices, _ := t.r.P.Matrix.Row(f.row)
	for _, j := range indices {
		lines = append(lines, first+j/kernel.LineWords)
	}
	for k := int32(0); t.r.P.Dense && k < t.perVector; k++ {
		lines = append(lines, first+k)
	}
	f.vectors[array-1] = slices.Compact(lines)
	return f.vectors[array-1]
}

// read returns when a read with those uses ends, if it starts now.
func (t *traffic) read(id int, uses tally.Use, now float64, f *footprint) float64 {
	f.readAt = now
	arrived := now
	if uses.Has(tally.ReadX) {
		arrived = t.memory.Read(id, now, f.lines)
	}
	for array := 1; array <= len(t.r.Vectors); array++ {
		if uses.Has(tally.Read(array)) {
			arrived = t.memory.Read(id, arrived, t.vectorLines(f, array))
		}
	}
	if t.r.Update == steps.Lazy {
		arrived = max(arrived, t.memory.Read(id, now, []int32{t.counter}))
	}
	return arrived + t.Clock.read(uses, f.entries)
}

// beginWrite plans the stores of a step with those uses, and returns when the first can start.
func (t *traffic) beginWrite(id int, uses tally.Use, now float64, f *footprint) float64 {
	if uses.Has(tally.WriteX) {
		now = t.beginX(id, now, f)
	} else {
		now += t.PerRow / 2
	}
	for array := 1; array <= len(t.r.Vectors); array++ {
		if uses.Has(tally.Write(array)) && f.entries > 0 {
			s := t.alongRow(id, f, t.vectorLines(f, array), t.r.Guard.AtomicX)
			s.PerLine = t.writeVector(f.entries) / float64(len(s.Lines))
			f.stores = append(f.stores, s)
		}
	}
	return now
}

// beginX is beginWrite for x and ḡ.
func (t *traffic) beginX(id int, now float64, f *footprint) float64 {
	r := t.r
	if r.Update == steps.Lazy {
		now = t.memory.Own(id, now, t.counter) + t.PerAtomic
	}
	if r.Learns() || r.Layout.Traits().TwoViews && r.Layout.Traits().WritesRows {
		now = t.memory.Own(id, now, t.table+int32(f.row*r.RowTable.Size/8/kernel.LineWords))
	}

	// The first store carries all of the work. The others only move lines.
	first := t.alongRow(id, f, f.lines, r.Guard.AtomicX)
	if r.Update == steps.Dense {
		first.Lines = t.allLines
	}
	if r.Update == steps.Dense && !r.Guard.AtomicX {
		first.PerMove, first.Sweep = t.SweepLine, true
		if !r.Guard.Racy() {
			first.PerContested = t.SweepLine
		}
	}
	work := t.write(f.entries)
	if len(first.Lines) == 0 || r.Threads == 1 {
		return now + work
	}
	first.PerLine = work / float64(len(first.Lines))
	if r.Update == steps.Dense {
		first.Lines, f.blocks = nil, t.blocksInOrder
	}
	if t.sweeps != nil {
		f.blocks = t.sweeps[id].Next()
	}
	f.stores = append(f.stores[:0], first)
	if r.Update != steps.Dense {
		if t.learnsAtomically() { // That is a second trip along the row.
			f.stores = append(f.stores, t.alongRow(id, f, f.lines, true))
		}
		return now
	}

	// Plain writes add a sparse row after the sweep, by when a rival may have taken its lines again.
	if !r.P.Dense && !r.Guard.AtomicX {
		f.stores = append(f.stores, t.alongRow(id, f, f.lines, false))
	}
	// A dense ḡ lies apart from x. A step reads all of it, and writes along its row.
	if r.Learns() {
		f.learned = f.learned[:0]
		for _, k := range f.lines {
			f.learned = append(f.learned, t.lines+k)
		}
		f.stores = append(f.stores, t.alongRow(id, f, f.learned, t.learnsAtomically()))
		now = t.memory.Read(id, now, t.meanLines)
	}
	return now
}

// goOn prices the next burst of the step's stores, of which there must be one, and returns when it ends.
// If overlaps is not nil, it gets those that the burst has.
func (t *traffic) goOn(now float64, f *footprint, overlaps *[]Overlap) float64 {
	s := &f.stores[0]
	if len(f.blocks) > 0 {
		now = t.writeBlocks(now, f, overlaps)
	} else {
		now = t.memory.Write(s, now, overlaps)
	}
	if len(s.Lines) == 0 && len(f.blocks) == 0 {
		f.stores = slices.Delete(f.stores, 0, 1)
	}
	return now
}

// writeBlocks prices a burst of a dense step. After the last block, which is short, each burst has parts of two.
func (t *traffic) writeBlocks(now float64, f *footprint, overlaps *[]Overlap) float64 {
	for left := blockLines; left > 0 && len(f.blocks) > 0; {
		first := f.blocks[0] / kernel.LineWords
		lo, end := first+f.blockDone, min(first+blockLines, int(t.lines))
		hi := min(lo+left, end)
		now = t.memory.WriteRange(&f.stores[0], lo, hi, now, overlaps)
		left -= hi - lo
		f.blockDone = hi - first
		if hi == end {
			f.blocks, f.blockDone = f.blocks[1:], 0
		}
	}
	return now
}

// alongRow returns a store of scattered lines.
func (t *traffic) alongRow(id int, f *footprint, lines []int32, atomic bool) Store {
	s := Store{
		Thread: id, Lines: lines, Burst: RowBurst, ReadAt: f.readAt,
		PerMove: t.WriteLine, PerContested: t.ContestedLine,
	}
	if atomic {
		s.PerMove, s.PerContested = t.AtomicLine, t.ContestedAtomic
	}
	if t.r.Guard.LockWrites {
		s.PerContested = s.PerMove // No rival writes at the same time.
	}
	return s
}

// afterRefresh returns what a full gradient pays to read x from the threads that wrote it last.
// Then each thread writes a range of the iterate, as it adds up ḡ there.
func (t *traffic) afterRefresh() float64 {
	threads := t.r.Threads
	for id := range threads {
		lo, hi := engine.Portion(int(t.lines), id, threads)
		t.memory.Give(id, lo, hi)
	}
	read := min(float64(t.lines), float64(t.r.P.Stored)/float64(threads))
	return read * (1 - 1/float64(threads)) * t.ReadLine
}
