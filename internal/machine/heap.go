package machine

import (
	"runtime/debug"
	"sync"
)

// heapLimit counts the callers of LimitHeap that have not released it.
var heapLimit struct {
	sync.Mutex
	holders int
	before  int64 // The setting to restore, which is GOMEMLIMIT's if that is set.
}

// LimitHeap has the collector keep the process within the memory that Fit allows, until all holders have
// released it. Left alone, the heap grows to twice what is alive. The limit also holds while the collector
// is otherwise off. A lower one, as from GOMEMLIMIT, stays.
func LimitHeap() (release func()) {
	heapLimit.Lock()
	heapLimit.holders++
	if heapLimit.holders == 1 {
		heapLimit.before = debug.SetMemoryLimit(-1)
	}
	heapLimit.Unlock()
	tightenHeapLimit()
	return func() {
		heapLimit.Lock()
		defer heapLimit.Unlock()
		heapLimit.holders--
		if heapLimit.holders == 0 {
			debug.SetMemoryLimit(heapLimit.before)
		}
	}
}

// tightenHeapLimit brings a limit that is held down to the present allowance.
func tightenHeapLimit() {
	heapLimit.Lock()
	defer heapLimit.Unlock()
	if heapLimit.holders == 0 {
		return
	}
	have, err := Allowance() // Fit reports the error.
	if limit := have - reserve(have); err == nil && limit < float64(debug.SetMemoryLimit(-1)) {
		debug.SetMemoryLimit(int64(limit))
	}
}
