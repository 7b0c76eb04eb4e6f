package machine

import (
	"runtime"
	"strings"
	"unsafe"
)

// Alloc is make([]T, n) for large arrays that are about to be filled.
func Alloc[T any](n int) []T {
	s := make([]T, n)
	var element T
	adviseHuge(unsafe.Pointer(unsafe.SliceData(s)), n*int(unsafe.Sizeof(element)))
	return s
}

// AllocUnzeroed is Alloc for a caller that overwrites every element, and spares it a serial pass over the memory.
func AllocUnzeroed[T int32 | float64](n int) []T {
	var element T
	size := n * int(unsafe.Sizeof(element))
	if size < 1<<20 {
		return make([]T, n)
	}
	var room strings.Builder // The one way to unzeroed memory that the standard library has.
	room.Grow(size)
	room.WriteByte(0) // An empty string need not have an address.
	start := unsafe.Pointer(unsafe.StringData(room.String()))
	adviseHuge(start, size)
	return unsafe.Slice((*T)(start), n)
}

// Prefault leaves so many bytes of garbage on pages that are mapped, for the allocations after the next collection.
func Prefault(bytes int) {
	const piece, page = 1 << 18, 1 << 12 // Small pieces also fill the heap's gaps.
	pieces := make([][]byte, bytes/piece+1)
	for k := range pieces {
		pieces[k] = make([]byte, piece)
		for at := 0; at < piece; at += page {
			pieces[k][at] = 1
		}
	}
	runtime.KeepAlive(pieces)
}
