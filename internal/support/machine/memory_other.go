//go:build !linux

package machine

import (
	"math"
	"unsafe"
)

// addressSpaceLimit is read on Linux only.
func addressSpaceLimit() float64 { return math.Inf(1) }

// adviseHuge does nothing, since the advice is Linux's.
func adviseHuge(unsafe.Pointer, int) {}
