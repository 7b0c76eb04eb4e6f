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
	left := func(resource int, runtimeTakes float64) float64 {
		var limit unix.Rlimit
		if unix.Getrlimit(resource, &limit) != nil {
			return math.Inf(1)
		}
		// These limits count pages that are untouched or were given back, so a matrix and the blocks from which
		// it was put together both count in full.
		return max(float64(limit.Cur)-runtimeTakes, float64(limit.Cur)/16) / 2
	}
	// The runtime reserves address space that it does not fill, and each thread has a stack from the C library.
	const reserved, stack = 1.5e9, 8 << 20
	stacks := stack * float64(runtime.GOMAXPROCS(0)+8)
	return min(left(unix.RLIMIT_AS, reserved+stacks), left(unix.RLIMIT_DATA, stacks))
}

// adviseHuge asks for huge pages, which saves most of the page faults of the first touch.
func adviseHuge(start unsafe.Pointer, size int) {
	const hugePage = 2 << 20
	if size >= 2*hugePage { // An allocation this large starts on a page boundary.
		_ = unix.Madvise(unsafe.Slice((*byte)(start), size), unix.MADV_HUGEPAGE) // The advice is optional.
	}
}
