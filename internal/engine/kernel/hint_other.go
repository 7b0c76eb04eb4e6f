//go:build !amd64 || purego

package kernel

import "unsafe"

// PrefetchRow does nothing on this architecture.
func PrefetchRow(*int32, *float64, int) {}

// PrefetchScalars does nothing on this architecture.
func PrefetchScalars(*int64, unsafe.Pointer, unsafe.Pointer) {}

// Pause does nothing on this architecture.
func Pause() {}

// CanClaim is set if ClaimRow and ClaimRange do anything.
const CanClaim = false

// ClaimRow does nothing on this architecture.
func ClaimRow(*float64, int, []int32) {}

// ClaimRange does nothing on this architecture.
func ClaimRange([]float64) {}
