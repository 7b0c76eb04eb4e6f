//go:build !purego

package kernel

import "unsafe"

// PrefetchRow starts loading the head of a row: n values and, unless indices is nil, n indices.
//
//go:noescape
func PrefetchRow(indices *int32, values *float64, n int)

// PrefetchScalars starts loading what a step reads besides its row.
//
//go:noescape
func PrefetchScalars(offset *int64, first, second unsafe.Pointer)

// Pause tells the CPU that this is a spin loop.
func Pause()

// PrefetchWeights starts loading the word x[stride·j] for each index j.
//
//go:noescape
func PrefetchWeights(x *float64, stride int, indices []int32)

// CanPrefetch is set if PrefetchRowForWrite and PrefetchRangeForWrite do anything.
const CanPrefetch = true

// PrefetchRowForWrite starts fetching, for writing, the cache line of the word x[stride·j] for each index j.
// A load and then a store would each have to ask another core for a line that it holds. This asks once.
//
//go:noescape
func PrefetchRowForWrite(x *float64, stride int, indices []int32)

// PrefetchRangeForWrite is PrefetchRowForWrite for all of x.
//
//go:noescape
func PrefetchRangeForWrite(x []float64)
