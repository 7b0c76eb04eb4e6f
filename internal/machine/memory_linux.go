package machine

import (
	"math"
	"unsafe"

	"golang.org/x/sys/unix"
)

func addressSpaceLimit() float64 {
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_AS, &limit) != nil {
		return math.Inf(1)
	}
	const runtimeReservation = 1.5e9
	return max(float64(limit.Cur)-runtimeReservation, float64(limit.Cur)/8)
}

// Alloc is make([]T, n) for large arrays that are about to be filled. It asks
// for huge pages, which saves most of the page faults of the first touch.
func Alloc[T any](n int) []T {
	const hugePage = 2 << 20
	s := make([]T, n)
	var element T
	if size := n * int(unsafe.Sizeof(element)); size >= 2*hugePage {
		// An allocation this large starts on a page boundary. The advice is optional.
		_ = unix.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size), unix.MADV_HUGEPAGE)
	}
	return s
}
