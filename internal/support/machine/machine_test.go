package machine

import (
	"errors"
	"math"
	"strings"
	"testing"
	"testing/fstest"
)

func TestCgroupLimits(t *testing.T) {
	for name, test := range map[string]struct {
		files map[string]string
		want  limits
	}{
		"none": {nil, limits{math.MaxInt, math.Inf(1)}},
		"v2, tighter parent": {map[string]string{
			"proc/self/cgroup":             "0::/a/b\n",
			"sys/fs/cgroup/a/b/cpu.max":    "max 100000\n",
			"sys/fs/cgroup/a/b/memory.max": "4096\n",
			"sys/fs/cgroup/a/cpu.max":      "250000 100000\n",
			"sys/fs/cgroup/a/memory.max":   "max\n",
		}, limits{2, 4096}},
		"v1": {map[string]string{
			"proc/self/cgroup":                            "3:cpu,cpuacct:/job\n",
			"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us":  "300000\n",
			"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000\n",
		}, limits{3, math.Inf(1)}},
	} {
		root := fstest.MapFS{}
		for path, text := range test.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := tightest(readGroups(root)); got != test.want {
			t.Errorf("%s: got %v, want %v", name, got, test.want)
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
