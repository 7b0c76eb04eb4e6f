package machine

import (
	"cmp"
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

// Group is a cgroup that limits its members, all together. A limit of 0 is none.
type Group struct {
	Path   string
	CPUs   float64
	Memory float64 // In bytes.
}

var (
	ownGroups = sync.OnceValue(func() []Group { return readGroups(os.DirFS("/")) })
	ownLimits = sync.OnceValue(func() limits { return tightest(ownGroups()) })
)

// tightest returns the limits of a process that has the groups to itself.
func tightest(groups []Group) limits {
	found := limits{cpus: math.MaxInt, memory: math.Inf(1)}
	for _, g := range groups {
		if g.CPUs > 0 {
			found.cpus = min(found.cpus, int(g.CPUs))
		}
		found.memory = min(found.memory, orUnlimited(g.Memory))
	}
	return found
}

// orUnlimited turns 0, which stands for no limit because JSON has no infinity, into infinity.
func orUnlimited(limit float64) float64 { return cmp.Or(limit, math.Inf(1)) }

// readGroups returns those of the process's cgroups and their ancestors that have a limit, v1 or v2.
func readGroups(root fs.FS) []Group {
	var found []Group
	for line := range strings.Lines(readText(root, "proc/self/cgroup")) { // Absent means unlimited.
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) != 3 {
			continue
		}
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			dir := path.Join("sys/fs/cgroup", fields[1], group)
			g := Group{Path: dir}
			quota := readNumbers(root, dir, "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us")
			if len(quota) == 2 {
				g.CPUs = quota[0] / quota[1]
			}
			for _, bytes := range readNumbers(root, dir, "memory.max", "memory.limit_in_bytes") {
				g.Memory = bytes
			}
			if g.CPUs > 0 || g.Memory > 0 {
				found = append(found, g)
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
		for field := range strings.FieldsSeq(readText(root, path.Join(dir, name))) {
			if v, err := strconv.ParseFloat(field, 64); err == nil && v > 0 {
				numbers = append(numbers, v)
			}
		}
	}
	return numbers
}
