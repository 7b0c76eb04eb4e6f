package machine

import (
	"cmp"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
)

// CPU is one hardware thread and its place in the machine. Core and Cache are the lowest
// CPU number in the group, so they are distinct across sockets.
type CPU struct {
	ID     int `json:"id"`
	Socket int `json:"socket"`
	Node   int `json:"node"`  // NUMA.
	Cache  int `json:"cache"` // The last level, which is usually L3.
	Core   int `json:"core"`

	// Efficient is set for the slower kind of core, on a chip that has two kinds or more.
	Efficient bool `json:"efficient,omitempty"`
}

// Topology is the CPUs that a process may use, by ascending ID.
type Topology []CPU

const cpuDir = "sys/devices/system/cpu"

// ReadTopology looks the allowed CPUs up in the sysfs below root.
// A CPU of which it says nothing counts as a core of its own on socket 0.
func ReadTopology(root fs.FS, allowed []int) Topology {
	// Intel lists its efficiency cores, and Arm gives each core a capacity.
	atoms := readList(root, "sys/devices/cpu_atom/cpus")
	capacity := func(id int) int { return readInt(root, cpuFile(id, "cpu_capacity")) }
	greatest := 0
	for _, id := range allowed {
		greatest = max(greatest, capacity(id))
	}

	var t Topology
	for _, id := range slices.Sorted(slices.Values(allowed)) {
		c := CPU{ID: id, Core: id, Node: nodeOf(root, id), Cache: cacheOf(root, id)}
		c.Socket = max(0, readInt(root, cpuFile(id, "topology/physical_package_id"))) // It is −1 if unknown.
		if siblings := readList(root, cpuFile(id, "topology/thread_siblings_list")); len(siblings) > 0 {
			c.Core = siblings[0]
		}
		// Cores of one kind differ by a few percent if some may boost higher.
		c.Efficient = slices.Contains(atoms, id) || 10*capacity(id) < 9*greatest
		t = append(t, c)
	}
	return t
}

func cpuFile(id int, name string) string { return fmt.Sprintf("%s/cpu%d/%s", cpuDir, id, name) }

// nodeOf goes by the name of the link nodeN in the CPU's folder.
func nodeOf(root fs.FS, id int) int {
	links, _ := fs.Glob(root, cpuFile(id, "node[0-9]*")) // The pattern is valid.
	if len(links) == 0 {
		return 0
	}
	node, _ := strconv.Atoi(strings.TrimPrefix(path.Base(links[0]), "node"))
	return node
}

// cacheOf returns the first CPU that shares the CPU's cache of the highest level.
func cacheOf(root fs.FS, id int) int {
	dirs, _ := fs.Glob(root, cpuFile(id, "cache/index[0-9]*"))
	if len(dirs) == 0 {
		return 0
	}
	level := func(dir string) int { return readInt(root, path.Join(dir, "level")) }
	last := slices.MaxFunc(dirs, func(a, b string) int { return cmp.Compare(level(a), level(b)) })
	if sharers := readList(root, path.Join(last, "shared_cpu_list")); len(sharers) > 0 {
		return sharers[0]
	}
	return 0
}

// readText returns a file's text, trimmed, or "" if there is no such file.
func readText(root fs.FS, name string) string {
	text, _ := fs.ReadFile(root, name)
	return strings.TrimSpace(string(text))
}

func readInt(root fs.FS, name string) int {
	value, _ := strconv.Atoi(readText(root, name))
	return value
}

// readList reads the kernel's form of a set of CPUs, such as 0-3,8. It returns nil for anything else.
func readList(root fs.FS, name string) []int {
	const mostCPUs = 1 << 16
	var ids []int
	for part := range strings.SplitSeq(readText(root, name), ",") {
		from, to, _ := strings.Cut(part, "-")
		first, firstErr := strconv.Atoi(from)
		last, lastErr := strconv.Atoi(cmp.Or(to, from))
		if firstErr != nil || lastErr != nil || last > mostCPUs {
			return nil
		}
		for id := first; id <= last; id++ {
			ids = append(ids, id)
		}
	}
	return ids
}
