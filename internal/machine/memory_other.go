//go:build !linux

package machine

import "math"

func addressSpaceLimit() float64 { return math.Inf(1) }

// Alloc is make([]T, n).
func Alloc[T any](n int) []T { return make([]T, n) }
