//go:build !amd64 || purego

package kernel

import "unsafe"

// PrefetchRow does nothing on this architecture.
func PrefetchRow(*int32, *float64, int) {}

// PrefetchScalars does nothing on this architecture.
func PrefetchScalars(*int64, unsafe.Pointer, unsafe.Pointer) {}

// Pause does nothing on this architecture.
func Pause() {}

// PrefetchWeights does nothing on this architecture.
func PrefetchWeights(*float64, int, []int32) {}

// CanPrefetch is set if PrefetchRowForWrite and PrefetchRangeForWrite do anything.
const CanPrefetch = false

// PrefetchRowForWrite does nothing on this architecture.
func PrefetchRowForWrite(*float64, int, []int32) {}

// PrefetchRangeForWrite does nothing on this architecture.
func PrefetchRangeForWrite([]float64) {}
