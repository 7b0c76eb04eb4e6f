package machine

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"
)

// fakeSystem returns a root folder with the files, from which gopsutil reads as well.
func fakeSystem(t *testing.T, files map[string]string) string {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Skip("only Linux describes itself in files")
	}
	root, tree := t.TempDir(), fstest.MapFS{}
	for path, text := range files {
		tree[path] = &fstest.MapFile{Data: []byte(text)}
	}
	if err := os.CopyFS(root, tree); err != nil {
		t.Fatal(err)
	}
	t.Setenv("HOST_PROC", filepath.Join(root, "proc"))
	t.Setenv("HOST_SYS", filepath.Join(root, "sys"))
	return root
}

func TestCgroupLimits(t *testing.T) {
	const v2 = "sys/fs/cgroup/cgroup.controllers"
	none := math.Inf(1)
	for name, test := range map[string]struct {
		files        map[string]string
		cpus, memory float64
	}{
		"none": {nil, none, none},
		"v2, tighter parent": {map[string]string{
			"proc/self/cgroup": "0::/a/b\n", v2: "",
			"sys/fs/cgroup/a/b/cpu.max":    "max 100000\n",
			"sys/fs/cgroup/a/b/memory.max": "4096\n",
			"sys/fs/cgroup/a/cpu.max":      "250000 100000\n",
			"sys/fs/cgroup/a/memory.max":   "max\n",
		}, 2.5, 4096},
		"v2, throttled below its limit": {map[string]string{
			"proc/self/cgroup": "0::/a\n", v2: "",
			"sys/fs/cgroup/a/memory.max":  "9000\n",
			"sys/fs/cgroup/a/memory.high": "5000\n",
		}, none, 5000},
		"v2, a sibling uses the parent's memory": {map[string]string{
			"proc/self/cgroup": "0::/a/b\n", v2: "",
			"sys/fs/cgroup/a/b/memory.max":   "8000\n",
			"sys/fs/cgroup/a/memory.max":     "9000\n",
			"sys/fs/cgroup/a/memory.current": "8500\n",
			"sys/fs/cgroup/a/memory.stat":    "anon 5000\nshmem 1000\nactive_file 500\ninactive_file 2000\n",
		}, none, 3000},
		"v2, full": {map[string]string{
			"proc/self/cgroup": "0::/\n", v2: "",
			"sys/fs/cgroup/memory.high":    "5000\n",
			"sys/fs/cgroup/memory.current": "5000\n",
			"sys/fs/cgroup/memory.stat":    "anon 5000\n",
		}, none, 1},
		"v1": {map[string]string{
			"proc/self/cgroup":                               "4:memory:/job\n3:cpu,cpuacct:/job\n",
			"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us":     "300000\n",
			"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us":    "100000\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes":     "9223372036854771712\n",
			"sys/fs/cgroup/memory/job/memory.limit_in_bytes": "9000\n",
			"sys/fs/cgroup/memory/job/memory.usage_in_bytes": "4000\n",
			"sys/fs/cgroup/memory/job/memory.stat":           "total_rss 1000\ntotal_inactive_file 3000\n",
		}, 3, 8000},
	} {
		cpus, memory := none, none
		for _, g := range readGroups(fakeSystem(t, test.files)) {
			cpus, memory = min(cpus, orUnlimited(g.CPUs)), min(memory, orUnlimited(g.Memory))
		}
		if cpus != test.cpus || memory != test.memory {
			t.Errorf("%s: got %v CPUs and %v bytes, want %v and %v", name, cpus, memory, test.cpus, test.memory)
		}
	}
}

func TestFit(t *testing.T) {
	t.Setenv(MemoryVariable, "2GB")
	if err := Fit("small", 1e9); err != nil {
		t.Error(err)
	}
	err := Fit("the matrix", 38.4e9)
	if _, ok := errors.AsType[*MemoryError](err); !ok || !strings.Contains(err.Error(), "38.4 GB of memory and 2 GB") {
		t.Errorf("got %v, want a MemoryError with both sizes", err)
	}
}
