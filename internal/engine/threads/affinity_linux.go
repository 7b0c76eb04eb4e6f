package threads

import (
	"fmt"
	"os"
	"slices"
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"
)

// cpuOrder lists the CPUs that the process may use, physical cores before their siblings.
var cpuOrder = sync.OnceValue(func() []int {
	return coresFirst(affinity(), func(cpu int) string {
		siblings, err := os.ReadFile(fmt.Sprintf("/sys/devices/system/cpu/cpu%d/topology/thread_siblings_list", cpu))
		if err != nil {
			return fmt.Sprint(cpu)
		}
		return string(siblings)
	})
})

// affinity returns the calling thread's CPUs.
func affinity() []int {
	var set unix.CPUSet
	if unix.SchedGetaffinity(0, &set) != nil {
		return nil
	}
	var cpus []int
	for cpu := range 8 * int(unsafe.Sizeof(set)) {
		if set.IsSet(cpu) {
			cpus = append(cpus, cpu)
		}
	}
	return cpus
}

// pin binds the calling thread to a CPU, and returns the one CPU that it then has, or -1.
func pin(cpu int) int {
	var set unix.CPUSet
	set.Set(cpu)
	if unix.SchedSetaffinity(0, &set) == nil {
		if cpus := affinity(); len(cpus) == 1 {
			return cpus[0]
		}
	}
	return -1
}

// coresFirst orders CPUs so that every core is used once before any is used twice.
func coresFirst(cpus []int, coreOf func(cpu int) string) []int {
	var tiers [][]int
	used := map[string]int{}
	for _, cpu := range cpus {
		core := coreOf(cpu)
		if used[core] == len(tiers) {
			tiers = append(tiers, nil)
		}
		tiers[used[core]] = append(tiers[used[core]], cpu)
		used[core]++
	}
	return slices.Concat(tiers...)
}
