// Package machine describes the computer that the process runs on and what it may use of it.
package machine

import (
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync"

	"github.com/shirou/gopsutil/v4/cpu"
	"github.com/shirou/gopsutil/v4/mem"
)

// Info identifies a kind of machine. It holds no host name, so that records can be published.
type Info struct {
	CPU       string `json:"cpu"`
	CPUs      int    `json:"cpus"`
	OS        string `json:"os"`
	Arch      string `json:"arch"`
	MemoryGiB int    `json:"memory_gib"`

	// Shape is zero where the system does not give its topology.
	Shape Shape `json:"topology,omitzero"`

	// Hosts is how many an MPI job ran on, and 0 for any other run. The rest then describes all of rank 0's host.
	Hosts int `json:"hosts,omitempty"`
}

func (m Info) String() string {
	text := fmt.Sprintf("%s, %d CPUs, %d GiB, %s/%s", m.CPU, m.CPUs, m.MemoryGiB, m.OS, m.Arch)
	switch {
	case m.Hosts == 1:
		text += ", 1 host"
	case m.Hosts > 1:
		text += fmt.Sprintf(", %d hosts", m.Hosts)
	}
	return text
}

// Node leaves out the number of hosts, of which a larger MPI job may take more.
func (m Info) Node() Info {
	m.Hosts = 0
	return m
}

// Describe returns this machine's description: what the process may use of it, or in an MPI job all of it.
func Describe() Info {
	if job := joined.Load(); job != nil {
		return wholeHost(describeOwn(), job.hosts)
	}
	return describeOwn()
}

var describeOwn = sync.OnceValue(func() Info {
	info := Info{CPU: "unknown CPU", CPUs: CPUs(), OS: runtime.GOOS, Arch: runtime.GOARCH, Shape: OwnTopology().Shape()}
	if cpus, err := cpu.Info(); err == nil && len(cpus) > 0 && cpus[0].ModelName != "" {
		info.CPU = strings.Join(strings.Fields(cpus[0].ModelName), " ")
	}
	if vm, err := mem.VirtualMemory(); err == nil {
		info.MemoryGiB = int((vm.Total + 1<<29) >> 30) //nolint:gosec // A count of GiB fits.
	}
	return info
})

// CPUs returns how many threads can have a whole CPU each: the least of the
// affinity mask, GOMAXPROCS and the cgroup's quota.
func CPUs() int {
	cpus := float64(min(runtime.NumCPU(), runtime.GOMAXPROCS(0)))
	for _, g := range ownGroups() {
		cpus = min(cpus, orUnlimited(g.CPUs))
	}
	return max(1, int(cpus))
}

// OwnTopology returns the CPUs that the process may use. Its first call must not come from a pinned thread.
var OwnTopology = sync.OnceValue(func() Topology { return ReadTopology(os.DirFS("/"), Affinity()) })
