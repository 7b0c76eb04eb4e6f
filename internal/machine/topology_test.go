package machine

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"
)

// A place is where a made-up machine has a CPU. Cores and caches may have any distinct numbers.
type place struct{ socket, node, cache, core, capacity int }

// sysfs returns the tree of a made-up machine, and the IDs of its CPUs.
func sysfs(count int, at func(id int) place) (fstest.MapFS, []int) {
	tree := fstest.MapFS{}
	var ids []int
	for id := range count {
		own := at(id)
		list := func(together func(place) bool) string {
			var members []string
			for other := range count {
				if together(at(other)) {
					members = append(members, fmt.Sprint(other))
				}
			}
			return strings.Join(members, ",")
		}
		siblings := list(func(p place) bool { return p.core == own.core })
		for name, text := range map[string]string{
			"topology/physical_package_id":          fmt.Sprint(own.socket),
			"topology/thread_siblings_list":         siblings,
			"cache/index2/level":                    "2",
			"cache/index2/shared_cpu_list":          siblings,
			"cache/index3/level":                    "3",
			"cache/index3/shared_cpu_list":          list(func(p place) bool { return p.cache == own.cache }),
			"cpu_capacity":                          fmt.Sprint(own.capacity),
			fmt.Sprintf("node%d/cpulist", own.node): "",
		} {
			tree[cpuFile(id, name)] = &fstest.MapFile{Data: []byte(text + "\n")}
		}
		ids = append(ids, id)
	}
	return tree, ids
}

func wantOrder(t *testing.T, topology Topology, busy map[int]bool, want ...int) {
	t.Helper()
	var got []int
	for _, c := range topology.Order(busy)[:len(want)] {
		got = append(got, c.ID)
	}
	if !slices.Equal(got, want) {
		t.Errorf("with %v busy, the order is %v, want %v", busy, got, want)
	}
}

func wantBoundaries(t *testing.T, topology Topology, want string) {
	t.Helper()
	if got := fmt.Sprint(Info{CPUs: len(topology), Shape: topology.Shape()}.Boundaries()); got != want {
		t.Errorf("the boundaries are %s, want %s", got, want)
	}
}

func TestInterleavedSocketsWithSMT(t *testing.T) {
	// Even CPUs are on socket 0, and CPUs k and k+8 share a core.
	topology := ReadTopology(sysfs(16, func(id int) place {
		return place{socket: id % 2, node: id % 2, cache: id % 2, core: id % 8}
	}))
	wantOrder(t, topology, nil, 0, 2, 4, 6, 1, 3, 5, 7, 8, 10, 12, 14, 9, 11, 13, 15)
	wantBoundaries(t, topology, "[{4 next socket} {8 shared cores}]")

	// With a thread on CPU 8, socket 1 has more room, and CPU 0 has half a core.
	wantOrder(t, topology, map[int]bool{8: true}, 1, 3, 5, 7, 2, 4, 6, 9, 11, 13, 15, 0, 10, 12, 14, 8)
}

func TestCachesAndNodesAreFilledInTurn(t *testing.T) {
	topology := ReadTopology(sysfs(8, func(id int) place { return place{node: id % 2, cache: id % 4, core: id} }))
	wantOrder(t, topology, nil, 0, 4, 2, 6, 1, 5, 3, 7)
	wantOrder(t, topology, map[int]bool{0: true, 1: true}, 2, 6, 4, 3, 7, 5)
	wantBoundaries(t, topology, "[]")
}

func TestEfficiencyCoresComeAfterPerformanceCores(t *testing.T) {
	// Intel: two cores with SMT, and four without.
	tree, ids := sysfs(8, func(id int) place { return place{core: max(id/2, 10*(id-3))} })
	tree["sys/devices/cpu_atom/cpus"] = &fstest.MapFile{Data: []byte("4-7\n")}
	intel := ReadTopology(tree, ids)
	wantOrder(t, intel, nil, 0, 2, 4, 5, 6, 7, 1, 3)
	wantBoundaries(t, intel, "[{2 efficiency cores} {6 shared cores}]")

	// Arm: the small cores have the low numbers, and one large core boosts a little higher.
	capacities := []int{400, 400, 1000, 1024}
	arm := ReadTopology(sysfs(4, func(id int) place { return place{core: id, capacity: capacities[id]} }))
	wantOrder(t, arm, nil, 2, 3, 0, 1)
	if got := (Info{CPUs: 4, Shape: arm.Shape()}).LikeCores(); got != 2 {
		t.Errorf("%d cores of one kind, want 2", got)
	}
}

func Test256CPUs(t *testing.T) {
	tree, ids := sysfs(256, func(id int) place {
		core := id % 128
		return place{socket: core / 64, node: core / 16, cache: core / 8, core: core}
	})
	topology := ReadTopology(tree, ids)
	want := Shape{Sockets: 2, Nodes: 8, Caches: 16, SocketCores: 64, LikeCores: 128, Cores: 128}
	if got := topology.Shape(); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	wantOrder(t, topology, nil, ids...)

	// Only the allowed CPUs count: here, both threads of two cores.
	few := Info{CPUs: 4, Shape: ReadTopology(tree, []int{70, 198, 71, 199}).Shape()}
	if few.LikeCores() != 2 || few.Shape.Sockets != 1 {
		t.Errorf("got %+v", few)
	}
	// A quota leaves fewer threads than there are cores.
	if quota := (Info{CPUs: 3, Shape: want}); quota.LikeCores() != 3 || quota.Boundaries() != nil {
		t.Errorf("a quota of 3 has %d cores and the boundaries %v", quota.LikeCores(), quota.Boundaries())
	}
}

func TestWithoutSysfsEveryCPUIsACore(t *testing.T) {
	garbled := fstest.MapFS{cpuFile(1, "topology/thread_siblings_list"): {Data: []byte("0-x")}}
	topology := ReadTopology(garbled, []int{3, 1})
	wantOrder(t, topology, nil, 1, 3)
	if topology.Shape().LikeCores != 2 || (Info{CPUs: 5}).LikeCores() != 5 {
		t.Errorf("got %+v", topology.Shape())
	}
}

func TestUsageAndSettings(t *testing.T) {
	stat := func(cpus string) map[int]Usage {
		fakeSystem(t, map[string]string{
			"proc/stat":    "cpu  9 9 9 9 9 9 9 9 9 9\n" + cpus + "ctxt 5\n",
			"proc/loadavg": "1.50 0.20 0.10 2/300 4000\n",
		})
		return ReadUsage()
	}
	before := stat("cpu0 1 0 1 50 0 0 0 0 0 0\ncpu1 1 0 1 50 0 0 0 0 0 0\n")
	after := stat("cpu0 1 0 2 59 0 0 0 0 0 0\ncpu1 4 1 3 52 7 1 1 3 0 0\n")
	if want := (Usage{Busy: 10 * Tick, Stolen: 3 * Tick}); after[1] != want || len(after) != 2 {
		t.Errorf("got %v, want %v for CPU 1", after, want)
	}
	if busy := BusyCPUs(before, after, 100*time.Millisecond); len(busy) != 1 || !busy[1] {
		t.Errorf("the busy CPUs are %v, want 1 alone", busy)
	}

	got := ReadSettings(fstest.MapFS{
		cpuFile(2, "cpufreq/scaling_governor"): {Data: []byte("powersave\n")},
		cpuDir + "/intel_pstate/no_turbo":      {Data: []byte("0\n")},
	}, 2)
	if want := (Settings{Governor: "powersave", Turbo: "on", Load: 1.5}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestAloneNeedsOneRunnableThread(t *testing.T) {
	for text, want := range map[string]bool{
		"2.5 1 1 1/80 9\n": true, "0 0 0 2/80 9\n": false, "0 0 0 11/80 9": false, "": false,
	} {
		if got := Alone(fstest.MapFS{"proc/loadavg": {Data: []byte(text)}}); got != want {
			t.Errorf("%q gives %v", text, got)
		}
	}
}
