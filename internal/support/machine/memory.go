package machine

import (
	"fmt"
	"math"
	"os"
	"sync"

	"github.com/dustin/go-humanize"
	"github.com/shirou/gopsutil/v4/mem"
)

// MemoryVariable names the environment variable that replaces the detected memory limit.
const MemoryVariable = "VRBENCH_MEMORY"

// MemoryError reports work that was refused because it would not fit.
type MemoryError struct {
	What       string  // The work, as the subject of "needs".
	Need, Have float64 // In bytes.
}

func (e *MemoryError) Error() string {
	return fmt.Sprintf("%s needs %s of memory and %s is available", e.What, Bytes(e.Need), Bytes(e.Have))
}

// Bytes formats a size, which as a float cannot overflow however absurd the request.
func Bytes(size float64) string {
	if size < 1000 {
		return fmt.Sprintf("%.0f B", size)
	}
	value, prefix := humanize.ComputeSI(size)
	return fmt.Sprintf("%.3g %sB", value, prefix)
}

// Fit returns a *MemoryError if bytes is more than the process may use in all.
// It keeps no account of earlier calls, so bytes must cover all that the work holds at once.
// The limit is MemoryVariable if that is set, and otherwise the least of the system's
// available memory, the cgroup's limit and the address space.
func Fit(what string, bytes float64) error {
	have := availableAtStart()
	if text := os.Getenv(MemoryVariable); text != "" {
		limit, err := humanize.ParseBytes(text)
		if err != nil {
			return fmt.Errorf("%s=%q is not a size such as 8GB", MemoryVariable, text)
		}
		have = float64(limit)
	}
	if bytes > have {
		return &MemoryError{What: what, Need: bytes, Have: have}
	}
	return nil
}

// availableAtStart is read once, so that the process's own data does not count against it twice.
var availableAtStart = sync.OnceValue(func() float64 {
	available := math.Inf(1)
	if vm, err := mem.VirtualMemory(); err == nil {
		available = float64(vm.Available)
	}
	return min(available, ownLimits().memory, addressSpaceLimit())
})
