package model

import (
	"container/heap"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/machine"
)

// In these tests a hop takes 50, and times are in any unit.
var round = &Constants{Latency: 100, ReadLine: 4, PerAtomic: 7}

func wantTime(t *testing.T, what string, got, want float64) {
	t.Helper()
	if math.Abs(got-want) > 1e-9 {
		t.Errorf("%s ends at %v, want %v", what, got, want)
	}
}

func TestReadsOverlapTheirMovesAndKeepACopy(t *testing.T) {
	m := NewMemory(round, 3)
	wantTime(t, "the holder's read", m.Read(0, 10, []int32{0, 1, 2}), 10)
	wantTime(t, "a read of three foreign lines", m.Read(1, 10, []int32{0, 1, 2}), 10+2*4+50)
	wantTime(t, "the same read again", m.Read(1, 500, []int32{0, 1, 2}), 500)
	wantTime(t, "the first holder's read", m.Read(0, 500, []int32{0}), 500)
}

func TestMovesOfOneLineQueue(t *testing.T) {
	m := NewMemory(round, 1)
	for thread := 1; thread <= 3; thread++ {
		wantTime(t, "a claim", m.Own(thread, 1000, 0), 1000+50*float64(thread))
	}
	wantTime(t, "a claim from before the queue formed", m.Own(4, 900, 0), 950)
	wantTime(t, "a claim after it has gone", m.Own(5, 2000, 0), 2050)
}

func TestWritesPayForWhatTheyMustMove(t *testing.T) {
	m := NewMemory(round, 3)
	var overlaps []Overlap
	write := func(thread int, readAt, now float64, lines ...int32) float64 {
		s := Store{Thread: thread, Lines: lines, Burst: 2, ReadAt: readAt, PerLine: 1, PerMove: 10, PerContested: 30}
		for len(s.Lines) > 0 {
			now = m.Write(&s, now, &overlaps)
		}
		return now
	}
	wantTime(t, "the holder's write", write(0, 0, 0, 0, 1, 2), 3)
	wantTime(t, "a write of foreign lines", write(1, 1000, 1000, 0, 1, 2), 1033)
	wantTime(t, "a write of a line that a rival wrote since the read", write(0, 900, 2000, 0), 2031)
	m.Read(2, 3000, []int32{1})
	wantTime(t, "a write of a line that a rival has read", write(1, 3000, 4000, 1, 2), 4032)
	if overlaps != nil {
		t.Errorf("writes far apart overlap: %v", overlaps)
	}

	// Thread 1 wrote line 1 at 4031 and line 2 at 4032.
	write(2, 0, 4080, 1)
	write(2, 0, 4080, 2)
	if want := []Overlap{{Line: 2, Rival: 1}}; !slices.Equal(overlaps, want) {
		t.Errorf("got the overlaps %v, want %v", overlaps, want)
	}
}

func TestLockIsAQueue(t *testing.T) {
	l := NewLock(round, NewMemory(round, 1), 0)
	acquire := func(thread int, now float64, write, want bool) float64 {
		t.Helper()
		done, ok := l.Acquire(thread, now, write)
		if ok != want {
			t.Fatalf("thread %d got the lock: %v", thread, ok)
		}
		return done
	}
	wantTime(t, "the holder's lock", acquire(0, 0, false, true), 7)
	wantTime(t, "a writer's lock", acquire(1, 100, true, true), 157)
	acquire(2, 200, true, false)
	acquire(3, 300, false, false)
	if l.Readers() != 1 || l.Writer() != 1 || l.Wake() != Nobody {
		t.Fatalf("%d readers and the writer %d", l.Readers(), l.Writer())
	}
	l.Release(0, 400)
	wantTime(t, "the writer's release", l.Release(1, 1000), 1057)
	if first, second := l.Wake(), l.Wake(); first != 2 || second != Nobody {
		t.Fatalf("woke %d and %d, want 2 alone", first, second)
	}

	// A thread that comes by first takes the lock, and the one that was woken keeps its place.
	acquire(1, 1100, true, true)
	acquire(2, 1200, true, false)
	l.Release(1, 1300)
	if got := l.Wake(); got != 2 {
		t.Errorf("woke %d, want 2", got)
	}
}

func TestSolveInvertsATime(t *testing.T) {
	timeAt := func(cost float64) float64 { return 10 + 3*cost }
	for want, cost := range map[float64]float64{5: 0, 25: 5, 1000: 100} {
		wantTime(t, "the search", solve(want, 100, timeAt), cost)
	}
}

func TestReplayOfRowsThatShareNothingIsTheirWork(t *testing.T) {
	var rows rowSet
	for member := range rows {
		own := make([]int32, probeEntries)
		for k := range own {
			own[k] = int32(2*k + member)
		}
		rows[member] = [][]int32{own, own, own}
	}
	wantTime(t, "three steps", replay(round, rows, 96, Store{PerMove: 1000, PerContested: 1000}), 3*96)
}

func TestAWaitForTheSchedulerIsNoSlowdown(t *testing.T) {
	for apart, want := range map[float64]float64{3: 1, 5: 1.25, 5000: 2} {
		if got := slowdown(4, apart); got != want {
			t.Errorf("4 alone and %v apart: got %v, want %v", apart, got, want)
		}
	}
}

func TestProbeFindsWorkAndLatency(t *testing.T) {
	c, err := Probe()
	if machine.CPUs() < 2 {
		if err == nil {
			t.Error("one CPU was probed")
		}
		return
	}
	if err != nil || min(c.PerRow, c.PerNonzero, c.PerCoordinate, c.Latency) <= 0 || c.ContestedAtomic < c.AtomicLine {
		t.Errorf("got %+v, %v", c, err)
	}
}

func TestASweepWritesEachLineOnceInTheOrderOfItsBlocks(t *testing.T) {
	const lines = 4*blockLines + 5 // The short block makes the bursts after it straddle two blocks.
	order := []int{2, 4, 0, 3, 1}
	tr := traffic{memory: NewMemory(&Constants{}, lines), lines: lines}
	tr.memory.KeepSpans(blockLines - 5)
	f := footprint{stores: []Store{{PerLine: 1, Sweep: true}}}
	for _, block := range order {
		f.blocks = append(f.blocks, block*iterate.SweepBlock)
	}
	var now float64
	for burst := 1; len(f.stores) > 0; burst++ {
		now = tr.goOn(now, &f, nil)
		wantTime(t, "a burst", now, float64(min(burst*blockLines, lines)))
	}

	want := 0.0
	for _, block := range order {
		for k := block * blockLines; k < min((block+1)*blockLines, lines); k++ {
			want++
			if got := tr.memory.line(int32(k)).wroteAt; got != want {
				t.Fatalf("line %d was written at %v, want %v", k, got, want)
			}
		}
	}
}

// All times here are whole numbers, so the two ways must agree exactly.
func TestSpansCostWhatTheirLinesDo(t *testing.T) {
	const blocks, threads, cut = 4, 3, 12
	bySpan, byLine := NewMemory(round, blocks*blockLines), NewMemory(round, blocks*blockLines)
	bySpan.KeepSpans(cut)
	ranges := [][2]int{{0, blockLines}, {0, cut}, {cut, blockLines}, {3, 20}}
	rng := rand.New(rand.NewPCG(1, 2))
	var now float64
	wholeSpans := map[bool]int{} // By whether they moved.
	for step := range 50_000 {
		now += float64(rng.IntN(400)) // Often less than a block takes, so that threads meet.
		s := Store{Thread: rng.IntN(threads), Burst: 1, ReadAt: now - 200, PerLine: 1, PerMove: 10, PerContested: 30}
		row := []int32{rng.Int32N(blocks * blockLines)}
		var got, want float64
		var gotOverlaps, wantOverlaps []Overlap
		switch rng.IntN(4) {
		case 0:
			got, want = bySpan.Read(s.Thread, now, row), byLine.Read(s.Thread, now, row)
		case 1:
			s.Lines = row
			twin := s
			got, want = bySpan.Write(&s, now, &gotOverlaps), byLine.Write(&twin, now, &wantOverlaps)
		default:
			first, within := rng.IntN(blocks)*blockLines, ranges[rng.IntN(len(ranges))]
			lo, hi := first+within[0], first+within[1]
			s.Sweep = true
			got = bySpan.WriteRange(&s, lo, hi, now, &gotOverlaps)
			want = byLine.WriteRange(&s, lo, hi, now, &wantOverlaps)
			if written, _, _ := bySpan.spanOf(lo); written.stale != 0 && written.start == now {
				wholeSpans[written.moved]++
			}
		}
		if got != want || !slices.Equal(gotOverlaps, wantOverlaps) {
			t.Fatalf("access %d ends at %v with the overlaps %v, want %v and %v",
				step, got, gotOverlaps, want, wantOverlaps)
		}
	}
	if min(wholeSpans[false], wholeSpans[true]) < 100 {
		t.Errorf("too few spans were written whole: %v", wholeSpans)
	}
}

func TestSinkFirstIsHeapFix(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var got agenda
	for range 10 {
		got = append(got, &actor{})
	}
	want := slices.Clone(got)
	for step := range 1000 {
		got[0].at += float64(rng.IntN(5)) // With many ties, whose order decides a run.
		got.sinkFirst()
		heap.Fix(&want, 0)
		if !slices.Equal(got, want) {
			t.Fatalf("the heaps differ after %d steps", step)
		}
	}
}
