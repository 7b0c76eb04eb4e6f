package machine

import (
	"encoding/json"
	"runtime/debug"
	"strings"
	"testing"
)

func TestCrowded(t *testing.T) {
	on := func(host int, cpus ...int) Rank { return Rank{Host: host, CPUs: cpus} }
	under := func(path string, quota float64) Rank {
		return Rank{CPUs: []int{0, 1, 2, 3}, Groups: []Group{{Path: path, CPUs: quota}}}
	}
	for name, test := range map[string]struct {
		job  Job
		want bool
	}{
		"a CPU each":        {Job{on(0, 0), on(0, 1)}, false},
		"one CPU":           {Job{on(0, 0), on(0, 0)}, true},
		"two hosts":         {Job{on(0, 0), on(1, 0)}, false},
		"one must move":     {Job{on(0, 0, 1), on(0, 0)}, false},
		"a wide third mask": {Job{on(0, 0), on(0, 0), on(0, 0, 1, 2, 3)}, true},
		"a shared quota":    {Job{under("a", 1.5), under("a", 1.5)}, true},
		"a quota each":      {Job{under("a", 1), under("b", 1)}, false},
	} {
		if got := test.job.Crowded(); got != test.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestMemoryShare(t *testing.T) {
	job, own := Group{Path: "job", Memory: 600}, Group{Path: "job/0", Memory: 250}
	host := neighbours{
		{Available: 1200, Groups: []Group{own, job}}, {Available: 1200, Groups: []Group{job}}, {Available: 1200},
	}
	for k, want := range []float64{250, 300, 400} {
		if got := host.memoryShare(host[k]); got != want {
			t.Errorf("rank %d: got %v, want %v", k, got, want)
		}
	}
}

func TestJoin(t *testing.T) {
	t.Setenv(MemoryVariable, "2GB")
	alone, _ := json.Marshal(Describe())
	if strings.Contains(string(alone)+Describe().String(), "host") || Fit("", 1.5e9) != nil {
		t.Errorf("outside a job: %s, %v", alone, Fit("", 1.5e9))
	}
	defer joined.Store(nil)
	Job{{Host: 0}, {Host: 0}, {Host: 2}}.Join(1)
	if Fit("", 1.5e9) == nil || Fit("", 0.8e9) != nil || !strings.HasSuffix(Describe().String(), "2 hosts") {
		t.Errorf("in a job: %v, %v, %v", Fit("", 1.5e9), Fit("", 0.8e9), Describe())
	}
}

func TestGuardAndCollectorAgree(t *testing.T) {
	t.Setenv(MemoryVariable, "2GB")
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(3e9))
	release := LimitHeap()
	limit := debug.SetMemoryLimit(-1)
	release()
	if limit >= 2e9 || Fit("", float64(limit)) == nil || debug.SetMemoryLimit(-1) != 3e9 {
		t.Errorf("the limit was %d, and is now %d", limit, debug.SetMemoryLimit(-1))
	}
	debug.SetMemoryLimit(1e9)
	defer LimitHeap()()
	if got := debug.SetMemoryLimit(-1); got != 1e9 {
		t.Errorf("a lower limit became %d", got)
	}
}
