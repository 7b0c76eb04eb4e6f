package machine

import (
	"cmp"
	"fmt"
	"os"
	"strings"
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
	if Bytes(e.Need) == Bytes(e.Have) {
		return fmt.Sprintf("%s needs more than the %s of memory that is available", e.What, Bytes(e.Have))
	}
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
// The work must also leave room for the program itself, and for garbage below the limit that LimitHeap sets.
func Fit(what string, bytes float64) error {
	have, err := Allowance()
	if err != nil {
		return err
	}
	need := bytes + 2*reserve(have)
	if need <= have {
		return nil
	}
	if job := joined.Load(); job != nil && job.neighbours > 1 {
		what = fmt.Sprintf("%s, on each of a host's %d ranks,", strings.TrimSuffix(what, ","), job.neighbours)
	}
	if bytes > have {
		return &MemoryError{What: what, Need: bytes, Have: have}
	}
	return &MemoryError{What: strings.TrimSuffix(what, ",") + ", with room for the runtime,", Need: need, Have: have}
}

// reserve is the part of an allowance that the heap's limit leaves free. The runtime does not count the
// program's code or C's memory, and overshoots a little while it collects.
func reserve(have float64) float64 {
	const program, most = 24e6, 1e9
	return min(program+have/50, have/4, most)
}

// Allowance returns the bytes that the process may use. They are MemoryVariable if that is set, and otherwise
// the least that the system and the cgroups had left at the start. The ranks on one host divide them.
// Each process also stays within its own `ulimit`, past which it would crash.
func Allowance() (float64, error) {
	share := cmp.Or(joined.Load(), unjoined())
	text := os.Getenv(MemoryVariable)
	if text == "" {
		return min(share.memory, ownMappingLimit()), nil
	}
	limit, err := humanize.ParseBytes(text)
	if err != nil {
		return 0, fmt.Errorf("%s=%q is not a size such as 8GB", MemoryVariable, text)
	}
	return min(float64(limit)/float64(share.neighbours), ownMappingLimit()), nil
}

var ownMappingLimit = sync.OnceValue(mappingLimit)

// unjoined is the share of a process outside any job.
var unjoined = sync.OnceValue(func() *membership {
	own := Rank{Available: availableAtStart(), Groups: ownGroups()}
	return &membership{neighbours: 1, memory: neighbours{own}.memoryShare(own)}
})

// availableAtStart is read once, so that the process's own data does not count against it twice.
// It is 0 if the system does not say.
var availableAtStart = sync.OnceValue(func() float64 {
	vm, err := mem.VirtualMemory()
	if err != nil {
		return 0
	}
	return float64(vm.Available)
})
