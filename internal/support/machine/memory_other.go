//go:build !linux

package machine

import (
	"math"
	"unsafe"
)

func addressSpaceLimit() float64 { return math.Inf(1) }

func adviseHuge(unsafe.Pointer, int) {}
