package solvers

import (
	"context"

	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/cluster"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/engine/tally"
)

// Signal is the part of a server's reply that steers the worker.
type Signal = cluster.Signal

// The signals.
const (
	Continue = cluster.Continue
	EndEpoch = cluster.EndEpoch // It means what the method wants it to.
	Stop     = cluster.Stop     // The run has ended. Only the engine sends it.
)

// Server is the serving half of a distributed method, on a simulated cluster or on MPI. It holds no rows.
//
// Its calls must match the workers'. A synchronous method has Sum meet their Sum or Refresh, and ends
// each round with EndRound. An asynchronous one answers their Exchange with Receive, Reply and Proceed.
type Server struct {
	core    *cluster.Server
	p       *objective.Problem
	options Options
}

// X returns the iterate that is scored. It starts at 0, and the method keeps it up to date.
func (s *Server) X() []float64 { return s.core.X }

// Rows returns n, the number of all workers' rows.
func (s *Server) Rows() int { return s.p.N }

// Lambda returns λ.
func (s *Server) Lambda() float64 { return s.p.Reg.Convexity() }

// Options returns the run's options, with the defaults and the step filled in.
func (s *Server) Options() Options { return s.options }

// SetStored declares how many gradients the workers must store in all, as the papers count.
func (s *Server) SetStored(gradients int) { s.core.Report.StoredGradients = gradients }

// Sum returns the sum of own, which may be nil, and every worker's message. It is valid until the next Sum.
func (s *Server) Sum(own []float64) []float64 { return s.core.Sum(own) }

// EndRound scores X, off the clock, and reports whether the run goes on.
func (s *Server) EndRound() bool { return s.core.EndRound() }

// Receive returns the next message from any worker. The server takes one at a time.
func (s *Server) Receive() (worker int, message []float64) { return s.core.Receive() }

// Reply sends the message that was last received back, with whatever has been written in it.
func (s *Server) Reply(worker int, signal Signal) {
	if signal != Continue && signal != EndEpoch {
		panic("solvers: a reply's signal must be Continue or EndEpoch")
	}
	s.core.Reply(worker, signal)
}

// Proceed follows a Reply. It scores X if that is due, and reports whether the run goes on.
func (s *Server) Proceed() bool { return s.core.Proceed() }

// Worker is a working half of a distributed method. It has some of the rows, their stored slopes,
// and an x and a ḡ of its own, which start at 0. A modelled clock charges its draws and its messages.
type Worker struct {
	core    *cluster.Worker
	options Options
}

// Index returns the worker's number, from 0.
func (w *Worker) Index() int { return w.core.Index }

// Rows returns n, the number of all workers' rows.
func (w *Worker) Rows() int { return w.core.P.N }

// OwnRows returns the number of its own rows.
func (w *Worker) OwnRows() int { return w.core.Size }

// Share returns its share of all rows, by which to weigh it in an average.
func (w *Worker) Share() float64 { return float64(w.OwnRows()) / float64(w.Rows()) }

// Lambda returns λ.
func (w *Worker) Lambda() float64 { return w.core.P.Reg.Convexity() }

// Options returns the run's options, with the defaults and the step filled in.
func (w *Worker) Options() Options { return w.options }

// X returns the worker's x itself.
func (w *Worker) X() []float64 { return w.core.X }

// Mean returns the worker's ḡ itself.
func (w *Worker) Mean() []float64 { return w.core.Mean }

// Draw begins a step. It samples one of the worker's rows, and returns it with its slope at x.
func (w *Worker) Draw() (i int, slope float64) { return w.core.Draw() }

// Row returns a row that Draw has returned. If the worker turns to more rows than it draws, those are counted too.
func (w *Worker) Row(i int) Row { return Row{w.core.P, i, &w.core.Turns} }

// CountGradients books the gradients that a step evaluates beyond its first.
func (w *Worker) CountGradients(count int) { w.core.CountGradients(count) }

// Stored returns row i's slope as of the last Refresh. Like Thread.Stored, it counts as a gradient evaluation.
func (w *Worker) Stored(i int) float64 {
	w.core.CountGradients(1)
	return w.core.Table[i]
}

// Store replaces row i's stored slope and returns the old one.
func (w *Worker) Store(i int, slope float64) float64 {
	old := w.core.Table[i]
	w.core.Table[i] = slope
	return old
}

// Step sets x to x − eta·(slope·aᵢ + ḡ + λx), and then ḡ to ḡ + learn·aᵢ.
func (w *Worker) Step(i int, eta, slope, learn float64) {
	w.core.Turns.Touch(i, tally.RawWrite)
	w.core.Step(i, eta, slope, learn)
}

// Refresh stores its rows' slopes at x, and makes ḡ the mean gradient over all workers' rows.
// It uses the message, and meets a Sum on the server, whose result starts with ḡ.
func (w *Worker) Refresh() { w.core.Refresh() }

// Message returns what Sum and Exchange send, for the method to fill. It holds Method.Vectors vectors.
func (w *Worker) Message() []float64 { return w.core.Message }

// Sum replaces the message with its sum over the server and all workers.
func (w *Worker) Sum() { w.core.Sum() }

// EndRound meets the server's, and reports whether the run goes on.
func (w *Worker) EndRound() bool { return w.core.EndRound() }

// Exchange sends the message to the server, and replaces it with the reply.
func (w *Worker) Exchange() Signal { return w.core.Exchange() }

// runOnCluster runs a distributed method, and adds what was observed to the result.
func (m *Method) runOnCluster(
	ctx context.Context, problem *Problem, o Options, monitor *engine.Monitor, result *Result,
) error {
	c := cluster.Config{
		Workers: o.Workers, Vectors: max(m.Vectors, 1), NoMean: m.Mean == NoMean,
		Permute: o.Sampling == Permutation, Seed: o.Seed, World: problem.world, Owner: o.owner,
	}
	switch {
	case problem.world == nil:
		result.Clock, c.Model = Modelled, *o.Model
	case problem.world.Crowded:
		result.Clock = NoClock
	default:
		result.Clock = Measured
	}

	program := &clusterProgram{method: m, problem: problem, options: o}
	report, err := cluster.Run(ctx, problem.p, c, program, monitor)
	result.Options, result.StoredGradients = program.options, report.StoredGradients
	result.Messages, result.Bytes = report.Messages, report.Bytes
	return err
}

// clusterProgram presents a distributed Method to the engine.
type clusterProgram struct {
	method  *Method
	problem *Problem
	options Options
}

func (p *clusterProgram) Prepare() {
	if p.options.Step == 0 && p.method.Step != nil {
		p.options.Step = p.method.defaultStep(newScale(p.problem.p, p.options, p.problem.smoothness))
	}
}

func (p *clusterProgram) Serve(core *cluster.Server) {
	p.method.Serve(&Server{core: core, p: p.problem.p, options: p.options})
}

func (p *clusterProgram) Work(core *cluster.Worker) {
	p.method.Work(&Worker{core: core, options: p.options})
}
