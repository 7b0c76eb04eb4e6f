package machine

import (
	"math"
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

// addressSpaceLimit returns the bytes that `ulimit -v` leaves for data.
func addressSpaceLimit() float64 {
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_AS, &limit) != nil {
		return math.Inf(1)
	}

	// The Go runtime reserves address space that it does not fill, and that counts against the limit.
	const runtimeReservation = 1.5e9
	return max(float64(limit.Cur)-runtimeReservation, float64(limit.Cur)/8)
}

// adviseHuge asks for huge pages, which saves most of the page faults of the first touch.
func adviseHuge(start unsafe.Pointer, size int) {
	const hugePage = 2 << 20
	if size >= 2*hugePage { // An allocation this large starts on a page boundary.
		_ = unix.Madvise(unsafe.Slice((*byte)(start), size), unix.MADV_HUGEPAGE) // The advice is optional.
	}
}
