package machine

import (
	"cmp"
	"math"
	"os"
	"path"
	"strconv"
	"strings"
	"sync"

	"github.com/shirou/gopsutil/v4/docker"
)

// Group is a cgroup that limits its members, all together. A limit of 0 is none.
type Group struct {
	Path   string
	CPUs   float64
	Memory float64 // The bytes that were left below its limit at the start.
}

var ownGroups = sync.OnceValue(func() []Group { return readGroups("/") })

// orUnlimited turns 0, which stands for no limit because JSON has no infinity, into infinity.
func orUnlimited(limit float64) float64 { return cmp.Or(limit, math.Inf(1)) }

// readGroups returns those of the process's cgroups and their ancestors that have a limit, v1 or v2.
// The libraries that find a limit know nothing of memory.high, nor of which group it is that ranks share.
func readGroups(root string) []Group {
	var found []Group
	for line := range strings.Lines(readText(os.DirFS(root), "proc/self/cgroup")) { // Absent means unlimited.
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) != 3 {
			continue
		}
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			if g := readGroup(path.Join(root, "sys/fs/cgroup", fields[1], group)); g.CPUs > 0 || g.Memory > 0 {
				found = append(found, g)
			}
			if group == "/" {
				break
			}
		}
	}
	return found
}

func readGroup(dir string) Group {
	g := Group{Path: dir}
	if quota := readLimits(dir, "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"); len(quota) == 2 {
		g.CPUs = quota[0] / quota[1]
	}
	// Above memory.high a process lives on, but it is throttled, and no time that it measures is sound.
	for _, limit := range readLimits(dir, "memory.max", "memory.high", "memory.limit_in_bytes") {
		g.Memory = min(orUnlimited(g.Memory), limit)
	}
	if g.Memory == 0 {
		return g
	}
	if stat, err := docker.CgroupMem("", dir); err == nil {
		// The system gives cached files up when their pages are needed.
		used := float64(stat.MemUsageInBytes) - float64(stat.TotalActiveFile+stat.TotalInactiveFile)
		g.Memory = max(g.Memory-max(used, 0), 1)
	}
	return g
}

// readLimits returns the numbers in the files, without "max", -1 and nearly 2⁶³, the spellings of no limit.
func readLimits(dir string, names ...string) []float64 {
	var numbers []float64
	for _, name := range names {
		for field := range strings.FieldsSeq(readText(os.DirFS(dir), name)) {
			if v, err := strconv.ParseFloat(field, 64); err == nil && v > 0 && v < 1<<62 {
				numbers = append(numbers, v)
			}
		}
	}
	return numbers
}
