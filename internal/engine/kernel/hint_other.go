//go:build !amd64 || purego

package kernel

import "unsafe"

// PrefetchRow does nothing on this architecture.
func PrefetchRow(*int32, *float64, int) {}

// PrefetchScalars does nothing on this architecture.
func PrefetchScalars(*int64, unsafe.Pointer, unsafe.Pointer) {}

// Pause does nothing on this architecture.
func Pause() {}
