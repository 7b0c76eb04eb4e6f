package cluster

import (
	"time"

	"github.com/vrbench/vrbench/internal/engine/mpi"
)

// pause asks a worker to take part in an inspection before its reply comes.
const pause = int(Stop) + 1

// MPIWorker is a rank above 0.
type MPIWorker struct {
	World *mpi.World

	// Assist is this rank's half of the server's inspect, and returns what that returns.
	Assist func() bool
}

// Sum implements WorkerLink.
func (w MPIWorker) Sum(values []float64) { w.World.AllReduce(values) }

// Check implements WorkerLink.
func (w MPIWorker) Check() bool { return w.Assist() }

// Compute implements WorkerLink. Real work takes its own time.
func (MPIWorker) Compute(int, int) {}

// Exchange implements WorkerLink. While it waits for the reply, it serves any inspection that the server asks for.
func (w MPIWorker) Exchange(values []float64) Signal {
	w.World.Send(values, 0, 0)
	for {
		_, signal := w.World.Receive(values, 0)
		if signal != pause {
			return Signal(signal)
		}
		if !w.Assist() {
			return Stop
		}
	}
}

// letter is a message with its sender, whose rank is worker+1.
type letter struct {
	worker int
	values []float64
}

// mpiServer is rank 0.
type mpiServer struct {
	world   *mpi.World
	length  int         // Of a message.
	current []float64   // What Receive last returned, and Reply sends back.
	held    []letter    // Received during an interruption, and not yet handed on.
	spare   [][]float64 // The buffers of messages that have been answered.
	started time.Time   // Moved forward by each inspection's duration.
}

// NewMPIServer starts the clock of rank 0, whose messages hold length numbers.
func NewMPIServer(world *mpi.World, length int) ServerLink {
	return &mpiServer{world: world, length: length, started: time.Now()}
}

func (s *mpiServer) Sum(values []float64) { s.world.AllReduce(values) }

// next waits for a new message from any worker.
func (s *mpiServer) next() letter {
	var values []float64
	if last := len(s.spare) - 1; last >= 0 {
		values = s.spare[last]
		s.spare = s.spare[:last]
	} else {
		values = make([]float64, s.length)
	}
	rank, _ := s.world.Receive(values, mpi.AnySource)
	return letter{worker: rank - 1, values: values}
}

func (s *mpiServer) Receive() (int, []float64) {
	var l letter
	if len(s.held) > 0 {
		l = s.held[0]
		s.held = s.held[1:]
	} else {
		l = s.next()
	}
	s.current = l.values
	return l.worker, l.values
}

func (s *mpiServer) Reply(worker int, signal Signal) {
	s.world.Send(s.current, worker+1, int(signal))
	s.spare = append(s.spare, s.current)
}

func (s *mpiServer) Check(inspect func() bool) bool {
	stopped := time.Now()
	more := inspect()
	s.started = s.started.Add(time.Since(stopped))
	return more
}

// Interrupt keeps the clock running while it waits, since the workers are doing useful work.
func (s *mpiServer) Interrupt(inspect func() bool) bool {
	// A worker listens only once it has sent its message, so collect one from each.
	for len(s.held) < s.world.Size-1 {
		s.held = append(s.held, s.next())
	}
	return s.Check(func() bool {
		for _, l := range s.held {
			s.world.Send(nil, l.worker+1, pause)
		}
		return inspect()
	})
}

func (s *mpiServer) Seconds() float64 { return time.Since(s.started).Seconds() }
