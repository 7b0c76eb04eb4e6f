//go:build !amd64 || purego

package kernel

// PrefetchRow does nothing on this architecture.
func PrefetchRow(*int32, *float64, int) {}

// PrefetchScalars does nothing on this architecture.
func PrefetchScalars(*int64, *float64, *float64) {}

// Pause does nothing on this architecture.
func Pause() {}
