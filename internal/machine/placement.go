package machine

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Order returns all CPUs in the order in which threads should take them, given those that others are using.
//
// Idle performance cores come first, then idle efficiency cores, then the second threads of cores,
// and last the busy CPUs. Within each of these, threads stay near: they fill a cache's cores, then a
// NUMA node's and then a socket's, and start where the most idle cores are together.
func (t Topology) Order(busy map[int]bool) []CPU {
	ranks := t.ranks(busy)

	// The room in a group is its number of CPUs of the best rank.
	sockets, nodes, caches := map[int]int{}, map[int]int{}, map[int]int{}
	for _, c := range t {
		if ranks[c.ID] == 0 {
			sockets[c.Socket]++
			nodes[c.Node]++
			caches[c.Cache]++
		}
	}
	roomiest := func(room map[int]int, a, b int) int {
		return cmp.Or(cmp.Compare(room[b], room[a]), cmp.Compare(a, b))
	}
	return slices.SortedStableFunc(slices.Values(t), func(a, b CPU) int {
		return cmp.Or(
			cmp.Compare(ranks[a.ID], ranks[b.ID]),
			roomiest(sockets, a.Socket, b.Socket),
			roomiest(nodes, a.Node, b.Node),
			roomiest(caches, a.Cache, b.Cache),
		)
	})
}

// ranks says how good each CPU is for one more thread. The best have 0.
func (t Topology) ranks(busy map[int]bool) map[int]int {
	users := map[int]int{} // By core: the threads that would be on it already.
	for _, c := range t {
		if busy[c.ID] {
			users[c.Core]++
		}
	}
	ranks := map[int]int{}
	for _, c := range t {
		if busy[c.ID] {
			ranks[c.ID] = 2 * len(t) // Above any other.
			continue
		}
		ranks[c.ID] = 2 * users[c.Core]
		if c.Efficient {
			ranks[c.ID]++
		}
		users[c.Core]++
	}
	return ranks
}

// Shape sums a topology up. Its counts of cores are also the thread counts at which
// the threads of an idle machine begin to meet something new.
type Shape struct {
	Sockets int `json:"sockets"`
	Nodes   int `json:"nodes"`
	Caches  int `json:"caches"`

	SocketCores int `json:"socket_cores"` // The like cores on the socket that is filled first.
	LikeCores   int `json:"like_cores"`   // Physical cores of the fastest kind.
	Cores       int `json:"cores"`        // Physical cores of any kind.
}

// Shape returns the topology's summary, which is zero for an empty one.
func (t Topology) Shape() Shape {
	order := t.Order(nil)
	sockets, nodes, caches, cores := map[int]bool{}, map[int]bool{}, map[int]bool{}, map[int]bool{}
	var s Shape
	for _, c := range order {
		if !cores[c.Core] && c.Efficient == order[0].Efficient {
			s.LikeCores++
			if c.Socket == order[0].Socket {
				s.SocketCores++
			}
		}
		sockets[c.Socket] = true
		nodes[c.Node] = true
		caches[c.Cache] = true
		cores[c.Core] = true
	}
	s.Sockets, s.Nodes, s.Caches, s.Cores = len(sockets), len(nodes), len(caches), len(cores)
	return s
}

func (s Shape) String() string {
	count := func(n int, thing string) string {
		if n != 1 {
			thing += "s"
		}
		return fmt.Sprint(n, " ", thing)
	}
	parts := []string{
		count(s.Sockets, "socket"), count(s.Nodes, "NUMA node"), count(s.Caches, "last-level cache"),
		count(s.Cores, "core"),
	}
	if s.LikeCores < s.Cores {
		parts = append(parts, fmt.Sprintf("of which %d are efficiency cores", s.Cores-s.LikeCores))
	}
	return strings.Join(parts, ", ")
}

// A Boundary is a thread count beyond which the next thread is unlike those before it.
type Boundary struct {
	Threads int
	Beyond  string
}

// Boundaries returns those that the machine's threads can pass, in ascending order.
func (m Info) Boundaries() []Boundary {
	s := m.Shape
	var found []Boundary
	for _, b := range []struct {
		Boundary
		next int
	}{
		{Boundary{s.SocketCores, "next socket"}, s.LikeCores},
		{Boundary{s.LikeCores, "efficiency cores"}, s.Cores},
		{Boundary{s.Cores, "shared cores"}, m.CPUs},
	} {
		if 0 < b.Threads && b.Threads < min(b.next, m.CPUs) {
			found = append(found, b.Boundary)
		}
	}
	return found
}

// LikeCores returns how many threads can each have a physical core of one kind.
// If the topology is unknown, every CPU counts.
func (m Info) LikeCores() int { return min(m.CPUs, cmp.Or(m.Shape.LikeCores, m.CPUs)) }
