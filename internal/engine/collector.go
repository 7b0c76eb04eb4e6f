package engine

import (
	"runtime"
	"runtime/debug"
	"sync"

	"github.com/vrbench/vrbench/internal/machine"
)

// collector counts the timed runs under way, during which the garbage collector is off.
var collector struct {
	sync.Mutex
	holders int
	percent int // The setting to restore.
}

// HoldCollector collects garbage now, and not again until all holders have released it,
// unless the process would otherwise pass its memory limit.
func HoldCollector() (release func()) {
	releaseLimit := machine.LimitHeap()
	collector.Lock()
	defer collector.Unlock()
	collector.holders++
	if collector.holders == 1 {
		runtime.GC()
		collector.percent = debug.SetGCPercent(-1)
	}
	return func() {
		defer releaseLimit()
		collector.Lock()
		defer collector.Unlock()
		collector.holders--
		if collector.holders == 0 {
			debug.SetGCPercent(collector.percent)
		}
	}
}

// allocated returns the bytes that the process has allocated so far.
func allocated() uint64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.TotalAlloc
}
