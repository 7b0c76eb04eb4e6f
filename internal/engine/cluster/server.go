package cluster

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/vrbench/vrbench/internal/engine"

	"github.com/vrbench/vrbench/internal/engine/mpi"
	"github.com/vrbench/vrbench/internal/engine/objective"
)

// Server is what the serving half of a distributed method works with.
type Server struct {
	// X is the iterate that is scored.
	X      []float64
	Report Report

	ctx     context.Context
	link    ServerLink
	world   *mpi.World // Nil on a simulated cluster.
	monitor *engine.Monitor
	n       int // Rows in all.
	workers int
	message []float64 // For sums, with room for the counters.

	rows, steps, gradients int64     // The workers' counts so far.
	received               int       // Calls of Proceed.
	nextCheck              int64     // In rows.
	started                time.Time // Moved forward by each evaluation's duration.

	unscored []snapshot  // The oldest first.
	spare    [][]float64 // The vectors of snapshots that have been scored.
}

// snapshot is an iterate that awaits its evaluation.
type snapshot struct {
	at              engine.Point
	x               []float64
	messages, bytes int64 // The traffic up to then.
}

// newServer starts the time that the deadline limits. The caller sets link once there is a transport.
func newServer(ctx context.Context, p *objective.Problem, c Config, monitor *engine.Monitor) *Server {
	s := &Server{
		X:   make([]float64, p.Cols),
		ctx: ctx, world: c.World, monitor: monitor, n: p.N, workers: c.Workers,
		message: make([]float64, c.Vectors*p.Cols+Counters), started: time.Now(),
	}
	s.scheduleCheck()
	return s
}

// finish returns the report, or an error if the method left the run without an end.
func (s *Server) finish() (Report, error) {
	if s.monitor.Status == "" {
		return s.Report, errors.New("the method's server returned before EndRound or Proceed had ended the run")
	}
	return s.Report, nil
}

// count books a message's counters and its round trips, and returns the rest of it.
func (s *Server) count(message []float64, trips int) []float64 {
	payload := message[:len(message)-Counters]
	counts := message[len(message)-Counters:]
	s.rows += int64(counts[countedRows])
	s.steps += int64(counts[countedSteps])
	s.gradients += int64(counts[countedGradients])

	// A round trip is two messages, and a number is 8 bytes.
	s.Report.Messages += int64(2 * trips)
	s.Report.Bytes += int64(2 * trips * 8 * len(payload))
	return payload
}

// Sum returns the sum of own, which may be nil, and the messages that the workers pass to their Sum.
func (s *Server) Sum(own []float64) []float64 {
	clear(s.message)
	copy(s.message[:len(s.message)-Counters], own)
	s.link.Sum(s.message)
	return s.count(s.message, s.workers)
}

// Receive returns the next message from any worker.
func (s *Server) Receive() (worker int, message []float64) {
	worker, message = s.link.Receive()
	return worker, s.count(message, 1)
}

// Reply sends the message that was last received back, with whatever has been written in it.
func (s *Server) Reply(worker int, signal Signal) { s.link.Reply(worker, signal) }

// EndRound evaluates X while the workers wait, and reports whether the run goes on.
func (s *Server) EndRound() bool {
	s.keep()
	return s.link.Check(s.inspect)
}

// Proceed is EndRound for asynchronous workers, called after each reply. Over MPI an
// evaluation needs all ranks, so iterates are put by and scored in batches, lest
// frequent pauses make the method synchronous. The trace ends at the first that meets the target.
func (s *Server) Proceed() bool {
	const (
		pollEvery = 16 // Messages between looks at the clocks, which cost as much as a small message.
		mpiBatch  = 8  // Iterates that one pause scores.
	)
	s.received++
	spent := s.outOfPasses()
	if !spent && s.received%pollEvery == 0 {
		spent = s.monitor.PastDeadline(s.started) || s.outOfModelTime() || s.ctx.Err() != nil
	}
	if s.rows < s.nextCheck && !spent {
		return true
	}

	// A check is due, or the budget is spent.
	s.keep()
	if s.world != nil && len(s.unscored) < mpiBatch && !spent {
		return true
	}
	return s.link.Interrupt(s.inspect)
}

func (s *Server) outOfPasses() bool { return float64(s.rows) >= s.monitor.MaxPasses*float64(s.n) }

// outOfModelTime reports whether the transport's clock has reached MaxSeconds, if that is set.
func (s *Server) outOfModelTime() bool {
	return s.monitor.MaxSeconds > 0 && s.link.Seconds() >= s.monitor.MaxSeconds
}

// scheduleCheck sets the count of rows at which Proceed next keeps an iterate.
func (s *Server) scheduleCheck() {
	n := int64(s.n)
	if s.monitor.Checks > 0 {
		s.nextCheck = s.rows + s.monitor.UntilCheck(s.rows, n)
	} else {
		s.nextCheck = (s.rows/n + 1) * n // The end of the present pass.
	}
}

// keep puts a copy of X by for the next inspection.
func (s *Server) keep() {
	var x []float64
	if last := len(s.spare) - 1; last >= 0 {
		x = s.spare[last]
		s.spare = s.spare[:last]
	}
	at := engine.Point{
		Seconds: s.link.Seconds(), Passes: float64(s.rows) / float64(s.n),
		Steps: s.steps, Gradients: s.gradients,
	}
	s.unscored = append(s.unscored, snapshot{
		at:       at,
		x:        append(x[:0], s.X...),
		messages: s.Report.Messages,
		bytes:    s.Report.Bytes,
	})
	s.scheduleCheck()
}

// What rank 0 tells the others during an inspection.
const (
	orderEvaluate = iota
	orderContinue
	orderStop
)

// broadcast sends values to the other ranks, if there are any.
func (s *Server) broadcast(values ...float64) {
	if s.world != nil {
		s.world.Broadcast(values)
	}
}

// inspect scores the iterates that were put by, off the clock, and reports whether the run goes on.
func (s *Server) inspect() bool {
	monitor := s.monitor
	timedOut := monitor.PastDeadline(s.started)
	stopped := time.Now()
	for _, kept := range s.unscored {
		copy(monitor.Weights, kept.x)
		s.spare = append(s.spare, kept.x)
		s.broadcast(orderEvaluate)
		s.broadcast(monitor.Weights...)
		if !monitor.Observe(kept.at) {
			// The run ended there, so later traffic does not count.
			s.Report.Messages = kept.messages
			s.Report.Bytes = kept.bytes
			break
		}
	}
	s.unscored = s.unscored[:0]
	s.started = s.started.Add(time.Since(stopped))

	if monitor.Status == "" {
		s.endIfSpent(timedOut)
	}
	if monitor.Status != "" {
		s.broadcast(orderStop)
		return false
	}
	s.broadcast(orderContinue)
	return true
}

// endIfSpent ends the run if its passes, its modelled seconds or its time have run out, or its context has ended.
func (s *Server) endIfSpent(timedOut bool) {
	switch {
	case s.outOfPasses():
		s.monitor.OutOfPasses()
	case s.outOfModelTime():
		s.monitor.End(engine.Budget, fmt.Sprintf("used its %g modelled seconds", s.monitor.MaxSeconds))
	case timedOut || s.ctx.Err() != nil:
		s.monitor.OutOfTime()
	}
}

// assist is a worker rank's half of inspect: it adds its rows' share to each evaluation.
// It reports whether the run goes on.
func assist(world *mpi.World, monitor *engine.Monitor) bool {
	order := make([]float64, 1)
	for {
		world.Broadcast(order)
		if order[0] != orderEvaluate {
			return order[0] == orderContinue
		}
		world.Broadcast(monitor.Weights)
		monitor.Evaluate()
	}
}
