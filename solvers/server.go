package solvers

import (
	"context"
	"fmt"
	"time"

	"github.com/vrbench/vrbench/internal/cluster"
	"github.com/vrbench/vrbench/internal/mpi"
)

// server is what the serving half of a cluster method works with.
type server struct {
	ctx     context.Context
	link    cluster.Server
	world   *mpi.World // Nil on a simulated cluster.
	monitor *monitor
	options Options
	n, d    int

	// state is x, and then ḡ if the method has one. message is as long, with room for the counters.
	state, message []float64
	x              []float64

	rows, steps, gradients int64
	nextCheck              int64
	received               int
	started                time.Time // Moved forward by each evaluation's duration.
	unscored               []snapshot
	spare                  [][]float64
}

// snapshot is an iterate that awaits its evaluation.
type snapshot struct {
	at              Point
	x               []float64
	messages, bytes int64
}

func newServer(ctx context.Context, mon *monitor, method *distributed, started time.Time) *server {
	d := mon.p.Cols
	s := &server{
		ctx: ctx, monitor: mon, options: mon.result.Options, n: mon.p.N, d: d, started: started,
		state: make([]float64, max(method.vectors, 2)*d), message: make([]float64, method.vectors*d+counters),
	}
	s.x = s.state[:d]
	s.scheduleCheck()
	return s
}

func (s *server) run(link cluster.Server, method *distributed) {
	s.link = link
	method.serve(s)
}

// count books a message's counters and its round trips, and returns its payload.
func (s *server) count(message []float64, trips int) []float64 {
	payload, counts := message[:len(message)-counters], message[len(message)-counters:]
	s.rows += int64(counts[countedRows])
	s.steps += int64(counts[countedSteps])
	s.gradients += int64(counts[countedGradients])
	s.monitor.result.Messages += int64(2 * trips)
	s.monitor.result.Bytes += int64(2 * trips * 8 * len(payload))
	return payload
}

// sum returns the sum of own, which may be nil, and what the workers pass to their sum.
func (s *server) sum(own []float64) []float64 {
	clear(s.message)
	copy(s.message, own)
	s.link.Sum(s.message)
	return s.count(s.message, s.options.Workers)
}

// receive returns the next message, which reply sends back once it is overwritten.
func (s *server) receive() (worker int, payload []float64) {
	worker, message := s.link.Receive()
	return worker, s.count(message, 1)
}

// endRound evaluates x while the workers wait, and reports whether the run goes on.
func (s *server) endRound() bool {
	s.keep()
	return s.link.Check(s.inspect)
}

// proceed is endRound for asynchronous workers, called after each reply. Over MPI an
// evaluation needs all ranks, so iterates are put by and scored in batches, lest
// frequent pauses make the method synchronous. The trace ends at the first that meets the target.
func (s *server) proceed() bool {
	const mpiBatch = 8
	s.received++
	spent := s.outOfPasses() || s.received%16 == 0 && (s.outOfTime() || s.outOfModelTime() || s.ctx.Err() != nil)
	if s.rows < s.nextCheck && !spent {
		return true
	}
	if s.keep(); s.world != nil && len(s.unscored) < mpiBatch && !spent {
		return true
	}
	return s.link.Interrupt(s.inspect)
}

func (s *server) outOfPasses() bool { return float64(s.rows) >= s.options.MaxPasses*float64(s.n) }

func (s *server) outOfTime() bool {
	return s.options.Timeout > 0 && time.Since(s.started) >= s.options.Timeout
}

func (s *server) outOfModelTime() bool {
	return s.options.MaxSeconds > 0 && s.link.Seconds() >= s.options.MaxSeconds
}

func (s *server) scheduleCheck() {
	n := int64(s.n)
	if s.options.Checks > 0 {
		s.nextCheck = s.rows + s.monitor.untilCheck(s.rows, n)
	} else {
		s.nextCheck = (s.rows/n + 1) * n
	}
}

func (s *server) keep() {
	var x []float64
	if last := len(s.spare) - 1; last >= 0 {
		x, s.spare = s.spare[last], s.spare[:last]
	}
	at := Point{Seconds: s.link.Seconds(), Passes: float64(s.rows) / float64(s.n), Steps: s.steps, Gradients: s.gradients}
	s.unscored = append(s.unscored, snapshot{at, append(x[:0], s.x...), s.monitor.result.Messages, s.monitor.result.Bytes})
	s.scheduleCheck()
}

// What rank 0 tells the others during an inspection.
const (
	orderEvaluate = iota
	orderContinue
	orderStop
)

func (s *server) order(what float64) {
	if s.world != nil {
		s.world.Broadcast([]float64{what})
	}
}

func (s *server) inspect() bool {
	timedOut, stopped, result := s.outOfTime(), time.Now(), s.monitor.result
	for _, kept := range s.unscored {
		copy(result.Weights, kept.x)
		s.spare = append(s.spare, kept.x)
		if s.order(orderEvaluate); s.world != nil {
			s.world.Broadcast(result.Weights)
		}
		if !s.monitor.observe(kept.at) {
			result.Messages, result.Bytes = kept.messages, kept.bytes
			break
		}
	}
	s.unscored, s.started = s.unscored[:0], s.started.Add(time.Since(stopped))
	switch {
	case result.Status != "":
	case s.outOfPasses():
		s.monitor.outOfPasses()
	case s.outOfModelTime():
		result.Status, result.Reason = Budget, fmt.Sprintf("used its %g modelled seconds", s.options.MaxSeconds)
	case timedOut || s.ctx.Err() != nil:
		s.monitor.outOfTime()
	default:
		s.order(orderContinue)
		return true
	}
	s.order(orderStop)
	return false
}

// assist is a worker rank's half of inspect.
func assist(world *mpi.World, mon *monitor) bool {
	for order := []float64{0}; ; {
		if world.Broadcast(order); order[0] != orderEvaluate {
			return order[0] == orderContinue
		}
		world.Broadcast(mon.result.Weights)
		mon.evaluate(mon.result.Weights)
	}
}
