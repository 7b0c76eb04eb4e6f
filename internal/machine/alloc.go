package machine

import (
	"runtime"
	"strings"
	"unsafe"
)

// Alloc is make([]T, n) for large arrays that are about to be filled. On Linux it asks for huge pages.
func Alloc[T any](n int) []T {
	s := make([]T, n)
	var element T
	adviseHuge(unsafe.Pointer(unsafe.SliceData(s)), n*int(unsafe.Sizeof(element)))
	return s
}

// Uncleared is Alloc for an array that holds anything at first, and that threads are about to fill together.
// Make would have one thread clear it, while all others wait.
func Uncleared[T int32 | float64](n int) []T {
	const worthwhile = 1 << 16 // Bytes. So large an allocation is also aligned to a page.
	size := n * int(unsafe.Sizeof(T(0)))
	if size < worthwhile {
		return make([]T, n)
	}
	var room strings.Builder // The one way to ask the runtime for memory that it need not clear.
	room.Grow(size)
	room.WriteByte(0)
	start := unsafe.Pointer(unsafe.StringData(room.String()))
	adviseHuge(start, size)
	return unsafe.Slice((*T)(start), n)
}

// Prefault leaves so many bytes of garbage on pages that are mapped, for the allocations after the next collection.
// The pieces stay alive to the end, or a collection on the way would let later ones reuse the same pages.
func Prefault(bytes int) {
	const small, gaps, page = 1 << 18, 1 << 25, 1 << 12 // Small pieces fill the heap's gaps. The rest is one.
	var pieces [][]int32
	for done := 0; done < bytes; {
		size := small
		if done >= gaps {
			size = bytes - done
		}
		piece := Uncleared[int32](size / 4)
		for at := 0; at < len(piece); at += page / 4 { // The system maps a page when it is first written.
			piece[at] = 1
		}
		pieces, done = append(pieces, piece), done+size
	}
	runtime.KeepAlive(pieces)
}
