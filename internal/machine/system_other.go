//go:build !linux

package machine

import (
	"math"
	"unsafe"
)

// Affinity returns nothing, since only Linux says where a thread may run.
func Affinity() []int { return nil }

// mappingLimit is read on Linux only.
func mappingLimit() float64 { return math.Inf(1) }

// adviseHuge does nothing, since the advice is Linux's.
func adviseHuge(unsafe.Pointer, int) {}
