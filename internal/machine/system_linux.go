package machine

import (
	"math"
	"runtime"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Affinity returns the CPUs on which the calling thread may run.
func Affinity() []int {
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

// mappingLimit returns the bytes that `ulimit -v` and `ulimit -d` leave for data.
func mappingLimit() float64 {
	const program, least = 50e6, 64e6 // A program that has started has at least the first stretch of its heap.
	left := func(resource int, runtimeTakes float64) float64 {
		var limit unix.Rlimit
		if unix.Getrlimit(resource, &limit) != nil {
			return math.Inf(1)
		}
		// These limits count pages that are untouched or were given back, so a matrix and the blocks from which
		// it was put together both count in full.
		return max(float64(limit.Cur)-runtimeTakes, min(float64(limit.Cur)/2, least)) / 2
	}
	const reserved = 1.5e9 // The address space that the runtime takes and does not fill.
	threads := float64(runtime.GOMAXPROCS(0) + 6)
	return min(left(unix.RLIMIT_AS, reserved+threads*(threadStack+threadArena)),
		left(unix.RLIMIT_DATA, program+threads*threadStack))
}

// adviseHuge asks for huge pages, which saves most of the page faults of the first touch.
func adviseHuge(start unsafe.Pointer, size int) {
	const hugePage = 2 << 20
	if size >= 2*hugePage { // An allocation this large starts on a page boundary.
		_ = unix.Madvise(unsafe.Slice((*byte)(start), size), unix.MADV_HUGEPAGE) // The advice is optional.
	}
}
