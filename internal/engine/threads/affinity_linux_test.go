package threads

import (
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/machine"
)

func TestEachMemberHasItsOwnCPU(t *testing.T) {
	allowed := machine.Affinity()
	size := machine.CPUs()
	seen := make([][]int, size)
	var reported []int
	Run(size, func(team *Team) {
		team.Do(func(member int) { seen[member] = machine.Affinity() })
		reported = team.CPUs()
	})
	for member, cpus := range seen {
		if len(cpus) != 1 || cpus[0] != reported[member] || !slices.Contains(allowed, cpus[0]) {
			t.Errorf("member %d runs on %v, reported %v, allowed %v", member, cpus, reported, allowed)
		}
	}
	if distinct := slices.Compact(slices.Sorted(slices.Values(reported))); len(distinct) != size {
		t.Errorf("members share CPUs: %v", reported)
	}
	if after := machine.Affinity(); !slices.Equal(after, allowed) {
		t.Errorf("the caller's affinity changed from %v to %v", allowed, after)
	}
}

func TestAReservedCPUCannotBeReservedAgain(t *testing.T) {
	cpu := machine.Affinity()[0]
	// If this fails, a test in another process has the CPU, and may let it go at any time.
	if release, ok := reserve(cpu); ok {
		defer release()
		if _, again := reserve(cpu); again {
			t.Errorf("CPU %d was reserved twice", cpu)
		}
	}
}

func TestARivalOnTheSameCPUIsNoticed(t *testing.T) {
	Run(1, func(team *Team) {
		var stop atomic.Bool
		defer stop.Store(true)
		started := make(chan struct{})
		go func() {
			runtime.LockOSThread() // The thread ends with the goroutine, and so does its affinity.
			pin(team.CPUs()[0])
			close(started)
			for !stop.Load() {
				kernel.Pause()
			}
		}()
		<-started

		watch := team.Watch()
		watch.Resume()
		for start := cpuTime(); cpuTime()-start < 50*time.Millisecond; {
			kernel.Pause()
		}
		watch.Pause()
		if !watch.Disturbed() {
			t.Errorf("lost %v of %v, and was not disturbed", team.accounts[0].lost, watch.watched)
		}
	})
}
