package cluster

import (
	"container/heap"
	"iter"
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/vrbench/vrbench/internal/engine/kernel"
)

// ModelRevision must be raised with any change to what a simulated cluster charges, here
// or in the engine's workers, so that modelled benchmarks get new names.
const ModelRevision = 0

// Model is the clock of a simulated cluster. Times are in seconds.
type Model struct {
	PerRow     float64 `json:"per_row"`     // A row visit's fixed cost.
	PerNonzero float64 `json:"per_nonzero"` // And its cost for each entry.
	Latency    float64 `json:"latency"`     // A message's, one way.
	PerMessage float64 `json:"per_message"` // For which a message keeps its receiver busy, besides its bytes.
	Bandwidth  float64 `json:"bandwidth"`   // Bytes a second.

	// Spread is the slowest worker's time for a job over the fastest's. The others lie between, evenly on a log scale.
	Spread float64 `json:"spread"`

	// SVRGGradients is how many visits to its row an SVRG step is charged. The default is 1,
	// because the slope at the snapshot is cached. The papers count 2.
	SVRGGradients int `json:"svrg_gradients,omitempty"`
}

// transfer returns the seconds for which values, at 8 bytes each, occupy the link.
func (m Model) transfer(values []float64) float64 { return 8 * float64(len(values)) / m.Bandwidth }

// Simulate runs a server and its workers in turn on one thread, so that the outcome is
// always the same. Each worker is a coroutine with its own clock, which runs until it must wait.
func Simulate(model Model, workers int, seed uint64, serve func(ServerLink), work func(index int, link WorkerLink)) {
	s := &simServer{model: model, workers: make([]*simWorker, workers)}

	// Slownesses run geometrically from 1 to Spread, and the seed says which worker gets which.
	ranks := rand.New(rand.NewPCG(seed, uint64(workers))).Perm(workers)
	for index := range workers {
		place := float64(ranks[index]) / float64(max(workers-1, 1))
		w := &simWorker{server: s, index: index, slowness: math.Pow(model.Spread, place)}
		var stop func()
		w.resume, stop = iter.Pull(func(yield func(struct{}) bool) {
			w.yield = yield
			work(index, w)
		})
		defer stop() // Once serve has returned, this makes the worker's yield report false.
		s.workers[index] = w
	}

	// The server may assume that every worker has run until it waits.
	s.resumeAll()
	serve(s)
}

// simWorker is a worker's end of the simulation. To wait is to yield to the server.
type simWorker struct {
	server   *simServer
	index    int
	slowness float64                 // The factor on the time of its work.
	now      float64                 // Its clock. While it is in the inbox, when its message arrives.
	values   []float64               // The message that it waits with, which the server changes in place.
	signal   Signal                  // Of the last reply.
	resume   func() (struct{}, bool) // Runs the worker until it next waits.
	yield    func(struct{}) bool     // Waits, and reports whether the run goes on.
}

func (w *simWorker) Sum(values []float64) {
	w.values = values
	w.yield(struct{}{})
}

func (w *simWorker) Exchange(values []float64) Signal {
	w.values = values
	w.now += w.server.model.Latency
	heap.Push(&w.server.inbox, w)
	if !w.yield(struct{}{}) {
		return Stop
	}
	return w.signal
}

func (w *simWorker) Check() bool { return w.yield(struct{}{}) }

func (w *simWorker) Compute(rows, entries int) {
	model := &w.server.model
	w.now += w.slowness * (float64(rows)*model.PerRow + float64(entries)*model.PerNonzero)
}

// simServer is the server's end of the simulation. It alone resumes the workers.
type simServer struct {
	model   Model
	workers []*simWorker
	inbox   inbox
	now     float64
}

func (s *simServer) resumeAll() {
	for _, w := range s.workers {
		w.resume()
	}
}

// Sum is priced as recursive doubling, the usual MPI all-reduce: ⌈log₂ ranks⌉ rounds after the last rank arrives.
func (s *simServer) Sum(values []float64) {
	for _, w := range s.workers {
		kernel.Combine(values, 1, w.values, 1)
		s.now = max(s.now, w.now)
	}
	rounds := bits.Len(uint(len(s.workers))) // The server is a rank too.
	s.now += float64(rounds) * (s.model.Latency + s.model.PerMessage + s.model.transfer(values))
	for _, w := range s.workers {
		copy(w.values, values)
		w.now = s.now
	}
	s.resumeAll()
}

// Receive takes the earliest message. All workers have run until they wait, so no earlier one can still come.
func (s *simServer) Receive() (int, []float64) {
	if len(s.inbox) == 0 {
		panic("solvers: the server waits for a message, but no worker is in Exchange")
	}
	w := s.inbox[0]
	heap.Pop(&s.inbox)
	s.now = max(s.now, w.now) + s.model.PerMessage + s.model.transfer(w.values)
	return w.index, w.values
}

func (s *simServer) Reply(worker int, signal Signal) {
	w := s.workers[worker]
	s.now += s.model.transfer(w.values)
	w.now = s.now + s.model.Latency
	w.signal = signal
	w.resume()
}

func (s *simServer) Check(inspect func() bool) bool {
	if !inspect() {
		return false
	}
	s.resumeAll()
	return true
}

// Interrupt has nobody to wait for, since no worker runs while the server does.
func (s *simServer) Interrupt(inspect func() bool) bool { return inspect() }

func (s *simServer) Seconds() float64 { return s.now }

// inbox is a heap of the workers whose messages are under way, by time of arrival.
// A tie goes to the lower index.
type inbox []*simWorker

func (q inbox) Len() int      { return len(q) }
func (q inbox) Swap(a, b int) { q[a], q[b] = q[b], q[a] }
func (q inbox) Less(a, b int) bool {
	return q[a].now < q[b].now || q[a].now == q[b].now && q[a].index < q[b].index
}

func (q *inbox) Push(w any) { *q = append(*q, w.(*simWorker)) }

// Pop returns nothing, since Receive reads the top of the heap beforehand.
func (q *inbox) Pop() any {
	*q = (*q)[:len(*q)-1]
	return nil
}
