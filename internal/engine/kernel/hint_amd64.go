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
