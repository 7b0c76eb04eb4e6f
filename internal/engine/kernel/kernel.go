// Package kernel holds the loops that run once per nonzero or per coordinate.
//
// Nothing here checks bounds: indices come from a validated datasets.Matrix, and
// vectors that are passed together have one length.
//
// The kernels without CAS in their name use plain word-sized loads and stores. Under
// the racy and lock policies they race on purpose, so they are hidden from the race
// detector, which still guards all other code.
package kernel

import "unsafe"

// LineWords is the number of float64 values in a cache line.
const LineWords = 8

// PrefetchHead is how many entries of a row are fetched before its step. The kernels follow a longer row themselves.
const PrefetchHead = 256

// at is &s[i] without the bounds check.
func at[T any, Index int | int32](s []T, i Index) *T {
	return (*T)(pointer(s, int(i)))
}

// pointer is the address of s[i], unchecked. Unrolled loops convert it to a pointer to an array.
func pointer[T any](s []T, i int) unsafe.Pointer {
	var element T
	return unsafe.Add(unsafe.Pointer(unsafe.SliceData(s)), uintptr(i)*unsafe.Sizeof(element))
}

// Box bounds every coordinate.
type Box struct{ Lo, Hi float64 }

// Clamp returns the point of the box nearest to v. NaN stays NaN, so that divergence shows.
func (b Box) Clamp(v float64) float64 {
	if v < b.Lo {
		return b.Lo
	}
	if v > b.Hi {
		return b.Hi
	}
	return v
}
