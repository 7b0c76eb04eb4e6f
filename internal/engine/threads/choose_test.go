package threads

import (
	"slices"
	"testing"
	"time"

	"github.com/vrbench/vrbench/internal/machine"
)

func TestTeamsAvoidEachOther(t *testing.T) {
	var twoSockets machine.Topology
	for id := range 6 {
		twoSockets = append(twoSockets, machine.CPU{ID: id, Core: id, Socket: id % 2})
	}
	taken := map[int]bool{}
	reserve := func(cpu int) (func(), bool) {
		if taken[cpu] {
			return nil, false
		}
		taken[cpu] = true
		return func() { delete(taken, cpu) }, true
	}
	team := func(want ...int) (release func()) {
		t.Helper()
		got, release := choose(twoSockets, len(want), map[int]bool{}, reserve)
		if !slices.Equal(got, want) {
			t.Errorf("got the CPUs %v, want %v", got, want)
		}
		return release
	}
	releaseFirst := team(0, 2)
	team(1, 3, 5)
	team(4, 0)() // Only one is left, so it must share.
	releaseFirst()
	team(0, 2, 4)
}

func TestWhatCountsAsDisturbed(t *testing.T) {
	const ms = time.Millisecond
	for _, c := range []struct {
		lost, watched, stolen time.Duration
		want                  bool
	}{
		{9 * ms, 100 * ms, 0, false},
		{11 * ms, 100 * ms, 0, true},
		{ms / 10, ms / 2, 0, false},
		{0, ms, 10 * ms, false}, // One tick may stand for no time at all.
		{0, 100 * ms, 30 * ms, true},
	} {
		if got := disturbed(c.lost, c.watched, c.stolen, c.watched); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestSpinningYieldsByTheClock(t *testing.T) {
	for _, round := range []time.Duration{time.Nanosecond, 50 * time.Nanosecond} {
		var s spinner
		var elapsed time.Duration
		for !s.overdue(func() time.Time { return time.Unix(1, 0).Add(elapsed) }) {
			elapsed += round
		}
		if elapsed < time.Millisecond || elapsed > 1100*time.Microsecond {
			t.Errorf("with rounds of %v it yields after %v, want 1ms", round, elapsed)
		}
	}
}

func TestAReservedCPUComesAfterOneThatIsOnlyBusy(t *testing.T) {
	topology := machine.Topology{{ID: 0, Core: 0}, {ID: 1, Core: 1}}
	allButFirst := func(cpu int) (func(), bool) { return func() {}, cpu != 0 }
	for _, busy := range []map[int]bool{{1: true}, {0: true, 1: true}} {
		cpus, release := choose(topology, 1, busy, allButFirst)
		release()
		if cpus[0] != 1 {
			t.Errorf("the team took CPU %d, which another has", cpus[0])
		}
	}
}
