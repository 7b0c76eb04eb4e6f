package machine

import (
	"os"
	"runtime"
	"slices"
	"sync/atomic"
)

// Rank is what one process of an MPI job tells the others about its place.
type Rank struct {
	Host      int     // The same for all ranks on one host.
	CPUs      []int   // Those on which it may run.
	Available float64 // The host's free memory in bytes, or 0 if that is unknown.
	Groups    []Group
}

// OwnRank describes this process, on the host with the given number.
func OwnRank(host int) Rank {
	cpus := Affinity()
	if cpus == nil {
		for id := range runtime.NumCPU() {
			cpus = append(cpus, id)
		}
	}
	return Rank{Host: host, CPUs: cpus, Available: availableAtStart(), Groups: ownGroups()}
}

// Job is all the ranks of an MPI job.
type Job []Rank

// membership is what this process knows once it has joined a job.
type membership struct {
	hosts      int
	neighbours int     // The ranks on this host, this one included.
	memory     float64 // This rank's share, in bytes.
}

// joined is nil outside a job.
var joined atomic.Pointer[membership]

// Join makes this process the job's given rank. From then on Fit allows it only its share of
// the host's memory, and Describe returns the whole host.
func (j Job) Join(rank int) {
	hosts := j.byHost()
	host := hosts[j[rank].Host]
	joined.Store(&membership{hosts: len(hosts), neighbours: len(host), memory: host.memoryShare(j[rank])})
	tightenHeapLimit()
}

// Crowded reports whether the ranks of some host cannot have a whole CPU each, by their masks or their quota.
func (j Job) Crowded() bool {
	for _, host := range j.byHost() {
		if !host.seated() || slices.ContainsFunc(host, host.overQuota) {
			return true
		}
	}
	return false
}

func (j Job) byHost() map[int]neighbours {
	hosts := map[int]neighbours{}
	for _, r := range j {
		hosts[r.Host] = append(hosts[r.Host], r)
	}
	return hosts
}

// neighbours are the ranks on one host.
type neighbours []Rank

// in counts the ranks in a cgroup.
func (n neighbours) in(g Group) float64 {
	var count float64
	for _, r := range n {
		if slices.ContainsFunc(r.Groups, func(other Group) bool { return other.Path == g.Path }) {
			count++
		}
	}
	return count
}

func (n neighbours) overQuota(r Rank) bool {
	return slices.ContainsFunc(r.Groups, func(g Group) bool { return g.CPUs > 0 && n.in(g) > g.CPUs })
}

// seated reports whether each rank can have a CPU of its mask to itself. That is a bipartite matching:
// the size of the masks' union would miss two ranks on one CPU beside a third that may go anywhere.
func (n neighbours) seated() bool {
	occupant := map[int]int{} // By CPU.
	var seat func(rank int, tried map[int]bool) bool
	seat = func(rank int, tried map[int]bool) bool {
		for _, cpu := range n[rank].CPUs {
			if tried[cpu] {
				continue
			}
			tried[cpu] = true
			other, taken := occupant[cpu]
			if !taken || seat(other, tried) {
				occupant[cpu] = rank
				return true
			}
		}
		return false
	}
	for rank := range n {
		if !seat(rank, map[int]bool{}) {
			return false
		}
	}
	return true
}

// memoryShare divides the host's memory, and each cgroup's limit, evenly among the ranks that it covers.
func (n neighbours) memoryShare(r Rank) float64 {
	share := orUnlimited(r.Available) / float64(len(n))
	for _, g := range r.Groups {
		share = min(share, orUnlimited(g.Memory)/n.in(g))
	}
	return share
}

// wholeHost widens a rank's description, since its binding says nothing of the machine.
func wholeHost(info Info, hosts int) Info {
	root := os.DirFS("/")
	online := readList(root, cpuDir+"/online")
	info.Hosts = hosts
	info.CPUs = max(len(online), runtime.NumCPU()) // Only Linux has the list, and only Linux binds.
	info.Shape = ReadTopology(root, online).Shape()
	return info
}
