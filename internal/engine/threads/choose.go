package threads

import (
	"maps"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/machine"
)

// chooseCPUs returns CPUs for a team, near each other and idle as far as possible, and reserves them until release.
// It returns none if the system does not say which there are.
func chooseCPUs(size int) (cpus []int, release func()) {
	topology := machine.OwnTopology()
	if size > len(topology) {
		return nil, func() {}
	}
	busy := map[int]bool{}
	if size < len(topology) { // Otherwise there is no choice.
		maps.Copy(busy, BusyCPUs())
	}
	if size == 1 {
		markSlowed(topology, busy)
	}
	return choose(topology, size, busy, reserve)
}

// choose takes the first CPUs of the topology's order. If another team has one, that CPU
// counts as busy, which may move the whole team elsewhere. It also goes behind all other busy ones,
// which may only be slow, or have worked for a moment.
func choose(t machine.Topology, size int, busy map[int]bool, reserve func(int) (func(), bool)) ([]int, func()) {
	var reserved []int // By other teams.
	for {
		var cpus []int
		var releases []func()
		release := func() {
			for _, one := range releases {
				one()
			}
		}
		var order []int
		for _, c := range t.Order(busy) {
			if !slices.Contains(reserved, c.ID) {
				order = append(order, c.ID)
			}
		}
		for _, id := range append(order, reserved...)[:size] {
			one, free := reserve(id)
			if !free && !slices.Contains(reserved, id) {
				busy[id] = true
				reserved = append(reserved, id)
				break
			}
			if free {
				releases = append(releases, one)
			}
			cpus = append(cpus, id)
		}
		if len(cpus) == size {
			return cpus, release
		}
		release()
	}
}

// load is the last look at which CPUs other programs are using.
var load struct {
	sync.Mutex
	busy  map[int]bool
	taken time.Time
}

// BusyCPUs returns the CPUs that other programs are using. It watches the machine for a few ticks of
// its accounting, unless it has done so lately. The caller must not change the result.
func BusyCPUs() map[int]bool {
	const window, validFor = 4 * machine.Tick, 5 * time.Second
	load.Lock()
	defer load.Unlock()
	if time.Since(load.taken) > validFor {
		root := os.DirFS("/")
		for range 8 { // On an idle machine, a short command need not wait for the window.
			if machine.Alone(root) {
				return nil
			}
			time.Sleep(100 * time.Microsecond) // The process's other threads may be about to sleep.
		}
		before := machine.ReadUsage()
		time.Sleep(window)
		load.busy = machine.BusyCPUs(before, machine.ReadUsage(), window)
		load.taken = time.Now()
	}
	return load.busy
}

// IdleCPUs returns how many of the CPUs that the process may use have nothing else to do, but at least 1.
func IdleCPUs() int {
	busy, idle := BusyCPUs(), 0
	topology := machine.OwnTopology()
	for _, c := range topology {
		if !busy[c.ID] {
			idle++
		}
	}
	if len(topology) == 0 { // The system does not say.
		return machine.CPUs()
	}
	return max(1, min(idle, machine.CPUs()))
}

// forgetLoad makes the next team look at the machine again.
func forgetLoad() {
	load.Lock()
	defer load.Unlock()
	load.taken = time.Time{}
}

// markSlowed tries the first few idle CPUs, and marks as busy those that are clearly slower than the fastest.
// A virtual CPU shares its core with some other guest's, and runs at two thirds of its speed while that one works.
// No counter shows this, and it lasts for many seconds.
func markSlowed(t machine.Topology, busy map[int]bool) {
	const candidates, clearly = 4, 1.15
	var idle []int
	for _, c := range t.Order(busy)[:min(candidates, len(t), machine.CPUs())] {
		if !busy[c.ID] {
			idle = append(idle, c.ID)
		}
	}
	if len(idle) < 2 {
		return
	}
	times := make([]time.Duration, len(idle))
	runOn(len(idle), idle, func(team *Team) {
		team.Do(func(member int) { times[member] = pace() })
	})
	for k, cpu := range idle {
		if float64(times[k]) > clearly*float64(slices.Min(times)) {
			busy[cpu] = true
		}
	}
}

// pace returns the median time of a loop like a step's, which needs all of a core's units to run at full speed.
func pace() time.Duration {
	const entries, repeats, tries = 512, 32, 15
	x, values, indices := make([]float64, entries), make([]float64, entries), make([]int32, entries)
	for k := range indices {
		indices[k] = int32(k)
	}
	times := make([]time.Duration, tries)
	for k := range times {
		start := time.Now()
		for range repeats {
			kernel.SparseAxpy(x, indices, values, kernel.SparseDot(x, indices, values))
		}
		times[k] = time.Since(start)
	}
	slices.Sort(times)
	return times[tries/2]
}
