package machine

import (
	"io/fs"
	"math"
	"os"
	"path"
	"strconv"
	"strings"
	"sync"
)

type limits struct {
	cpus   int
	memory float64
}

var ownLimits = sync.OnceValue(func() limits { return cgroupLimits(os.DirFS("/")) })

// cgroupLimits returns the tightest limits on the process's cgroups and their ancestors, v1 or v2.
func cgroupLimits(root fs.FS) limits {
	found := limits{cpus: math.MaxInt, memory: math.Inf(1)}
	memberships, _ := fs.ReadFile(root, "proc/self/cgroup") // Absent means unlimited.
	for line := range strings.Lines(string(memberships)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) != 3 {
			continue
		}
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			dir := path.Join("sys/fs/cgroup", fields[1], group)
			quota := readNumbers(root, dir, "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us")
			if len(quota) == 2 {
				found.cpus = min(found.cpus, int(quota[0]/quota[1]))
			}
			for _, bytes := range readNumbers(root, dir, "memory.max", "memory.limit_in_bytes") {
				found.memory = min(found.memory, bytes)
			}
			if group == "/" {
				break
			}
		}
	}
	return found
}

// readNumbers returns the positive numbers in the files, which drops "max" and -1, the two spellings of no limit.
func readNumbers(root fs.FS, dir string, names ...string) []float64 {
	var numbers []float64
	for _, name := range names {
		text, _ := fs.ReadFile(root, path.Join(dir, name))
		for field := range strings.FieldsSeq(string(text)) {
			if v, err := strconv.ParseFloat(field, 64); err == nil && v > 0 {
				numbers = append(numbers, v)
			}
		}
	}
	return numbers
}
