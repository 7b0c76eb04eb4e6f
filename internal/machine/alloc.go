package machine

import (
	"runtime"
	"unsafe"
)

// Alloc is make([]T, n) for large arrays that are about to be filled. On Linux it asks for huge pages.
func Alloc[T any](n int) []T {
	s := make([]T, n)
	var element T
	adviseHuge(unsafe.Pointer(unsafe.SliceData(s)), n*int(unsafe.Sizeof(element)))
	return s
}

// Prefault leaves so many bytes of garbage on pages that are mapped, for the allocations after the next collection.
// The pieces stay alive to the end, or a collection on the way would let later ones reuse the same pages.
func Prefault(bytes int) {
	const piece, page = 1 << 18, 1 << 12 // Small pieces also fill the heap's gaps.
	pieces := make([][]byte, bytes/piece+1)
	for k := range pieces {
		pieces[k] = make([]byte, piece)
		// The system maps a page when it is first written.
		for at := 0; at < piece; at += page {
			pieces[k][at] = 1
		}
	}
	runtime.KeepAlive(pieces)
}
