// Package threads runs work on goroutines that are each pinned to a CPU, and has the locks that they share.
package threads

import (
	"math"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/machine"
)

// Pad keeps its neighbours on separate cache lines, also where lines are fetched in pairs.
type Pad [128]byte

// Team is a fixed set of threads. Member 0 is the one that Run hands the team to.
type Team struct {
	size     int
	crowded  bool // There are more members than CPUs, so waiting must not spin.
	cpus     []int
	accounts []account
	task     func(member int)
	called   time.Time // When the task was set.
	sleep    *sync.Cond
	together time.Duration

	_       Pad
	round   atomic.Uint64
	_       Pad
	working atomic.Int32
	_       Pad
}

// Run starts a team on idle CPUs that are near each other, and calls lead on its first member.
// The members' OS threads end with it, so their affinity never passes to other goroutines.
func Run(size int, lead func(*Team)) {
	var cpus []int
	if size <= machine.CPUs() {
		var release func()
		cpus, release = chooseCPUs(size)
		defer release()
	}
	runOn(size, cpus, lead)
}

// runOn is Run on the given CPUs, or unpinned if there are none.
func runOn(size int, order []int, lead func(*Team)) {
	t := &Team{
		size: size, crowded: size > machine.CPUs(),
		cpus: make([]int, size), accounts: make([]account, size), sleep: sync.NewCond(new(sync.Mutex)),
	}
	var pinned, done sync.WaitGroup
	pinned.Add(size)
	for member := range size {
		done.Go(func() {
			t.cpus[member] = -1
			if order != nil {
				runtime.LockOSThread()
				t.cpus[member] = pin(order[member])
			}
			pinned.Done()
			if member > 0 {
				t.serve(member)
				return
			}
			pinned.Wait()
			defer t.start(nil)
			lead(t)
		})
	}
	done.Wait()
}

// CPUs returns each member's CPU as read back from the system, or nil if any could not be pinned.
func (t *Team) CPUs() []int {
	for _, cpu := range t.cpus {
		if cpu < 0 {
			return nil
		}
	}
	return t.cpus
}

// Crowded reports whether members share CPUs, so that their wall time means nothing.
func (t *Team) Crowded() bool { return t.crowded }

// Do calls task on every member at once, and returns when all are done.
func (t *Team) Do(task func(member int)) {
	if t.size == 1 {
		task(0)
		return
	}
	t.working.Store(int32(t.size - 1))
	t.start(task)
	t.work(0)
	var wait spinner
	for t.working.Load() > 0 {
		if t.crowded {
			runtime.Gosched()
		}
		wait.relax()
	}

	// Two members worked from the second start to the last end but one.
	starts, ends := [2]time.Duration{math.MaxInt64, math.MaxInt64}, [2]time.Duration{}
	for member := range t.accounts {
		own := &t.accounts[member]
		starts = [2]time.Duration{min(starts[0], own.start), min(starts[1], max(starts[0], own.start))}
		ends = [2]time.Duration{max(ends[0], own.end), max(ends[1], min(ends[0], own.end))}
	}
	t.together += max(0, ends[1]-starts[1])
}

func (t *Team) work(member int) {
	own := &t.accounts[member]
	own.start = time.Since(t.called)
	t.task(member)
	own.end = time.Since(t.called)
}

// Together returns for how long at least two members have been at work.
func (t *Team) Together() time.Duration { return t.together }

func (t *Team) start(task func(member int)) {
	t.task = task
	t.called = time.Now()
	t.sleep.L.Lock()
	t.round.Add(1)
	t.sleep.L.Unlock()
	t.sleep.Broadcast()
}

func (t *Team) serve(member int) {
	for round := uint64(1); ; round++ {
		t.await(member, round)
		if t.task == nil {
			return
		}
		t.work(member)
		t.working.Add(-1)
	}
}

// await spins through the short gaps between tasks, since waking a pinned thread
// costs tens of microseconds, and sleeps through the long ones.
func (t *Team) await(member int, round uint64) {
	const patience = 2 * time.Millisecond
	for start := time.Now(); !t.crowded && time.Since(start) < patience; {
		for range 64 {
			if t.round.Load() == round {
				return
			}
			kernel.Pause()
		}
	}
	dozed := time.Now()
	t.sleep.L.Lock()
	for t.round.Load() != round {
		t.sleep.Wait()
	}
	t.sleep.L.Unlock()

	// Sleep is no loss of the CPU, but a wait for it after the call to wake is.
	own := &t.accounts[member]
	own.wall = own.wall.Add(max(0, t.called.Sub(dozed)))
}
