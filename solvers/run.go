package solvers

import (
	"cmp"
	"context"
	"math/rand/v2"

	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/engine/sample"
	"github.com/vrbench/vrbench/internal/engine/steps"
	"github.com/vrbench/vrbench/internal/engine/steps/replica"
	"github.com/vrbench/vrbench/internal/engine/steps/shared"
	"github.com/vrbench/vrbench/internal/engine/steps/simulated"
	"github.com/vrbench/vrbench/internal/engine/steps/split"
)

// guards has the write policies under which threads share x.
var guards = map[Writes]steps.Guard{
	CAS:    {Access: iterate.Access{AtomicX: true, AtomicMean: true}},
	Racy:   {Access: iterate.Access{AtomicMean: true}},
	Lock:   {LockWrites: true},
	RWLock: {LockWrites: true, LockReads: true},
}

// newMode returns the way of running that the options ask for.
func (e *Engine) newMode() steps.Mode {
	switch o := e.options; {
	case o.Writes == Replica && o.Threads > 1:
		mode := replica.New(e.core, o.Epoch)
		if extrapolated(o) && e.core.Mean == steps.FixedMean {
			mode.Steer = e.extrapolation(mode.Shared())
		}
		return mode
	case o.Writes == Split && o.Threads > 1:
		return split.New(e.core)
	case o.Simulate:
		return simulated.New(e.core, o.MaxDelay, o.Overlap)
	default:
		return shared.New(e.core, o.ObserveDelay)
	}
}

// A threadRun presents a Method to the engine.
type threadRun struct {
	method  *Method
	loss    Loss
	problem *objective.Problem
	options Options // Once it has run, with the update and the step as they were settled.
	config  engine.Config

	// These are for auto.
	from     []float64 // The x at which a method of whole passes starts, or nil for 0.
	progress *progress // Nil unless another method would take over from this one.

	core   *engine.Engine
	solver engine.Solver
	engine *Engine // Nil for a method of whole passes.
}

// onThreads returns the run for resolved options.
func (m *Method) onThreads(problem *Problem, o Options) *threadRun {
	r := &threadRun{method: m, loss: problem.loss, problem: problem.p, options: o}
	if problem.needsCSR(m, o) {
		r.problem = problem.compressed()
	}
	r.config = engine.Config{
		Threads: o.Threads, Simulate: o.Simulate, PassLength: m.items(r.problem), Compact: m.compact,
		Seed: o.Seed, Stretch: o.Stretch,
	}
	return r
}

// run adds what it observes to the result.
func (r *threadRun) run(ctx context.Context, monitor *engine.Monitor, result *Result) {
	report := engine.Run(ctx, r.problem, r.config, r.start, monitor)
	result.Options, result.Timing = r.options, monitor.Clock.Timing
	result.Disturbed = result.Disturbed || report.Disturbed
	if r.options.Simulate {
		result.Unseen = cmp.Or(result.Unseen, r.core.Unseen)
	}
	switch {
	case r.options.Simulate || report.Crowded:
		result.Clock = NoClock
	case result.Clock != NoClock: // An earlier method's time may have been lost.
		result.Clock = Measured
	}

	result.Delay, result.StoredGradients = nil, 0
	if e := r.engine; e != nil {
		delay, lost := e.core.Mode.Observed()
		result.Delay, result.LostShare, result.StoredGradients = delay, lost, e.stored
		if result.Unseen != "" {
			result.LostShare = 0
		}
		if rows := r.core.RowsPerStep(); rows > 1 {
			result.RowsPerStep = rows
		}
		if e.stored == 0 && e.core.UsesTable() {
			result.StoredGradients = e.Rows() // The method declared no count, but it keeps the table.
		}
	}
}

// start sets the method up, on the clock.
func (r *threadRun) start(core *engine.Engine) engine.Solver {
	r.core = core
	switch m := r.method; {
	case m.passes != nil:
		r.solver = core.InPasses(m.passes(core, r.from))
	case m.NewPasses != nil:
		r.settleStep()
		r.solver = core.InPasses(m.startPasses(core, r.options))
	default:
		r.solver = r.startSteps()
	}
	return r
}

// settleStep gives the options the method's default step, if they need one.
func (r *threadRun) settleStep() {
	if o := &r.options; o.Step == 0 && r.method.Step != nil {
		scale := newScale(r.core.P, *o, r.core.Smoothness())
		scale.counts = r.core.ColumnCounts
		o.Step = r.method.defaultStep(scale)
	}
}

// startSteps settles the step, and makes the iterate and then the algorithm, each of which needs those before it.
func (r *threadRun) startSteps() engine.Solver {
	m, o, core := r.method, &r.options, r.core
	layout := layouts[m.Kind]
	o.Update = layout.Settle(core.P, o.Update)
	r.settleStep()
	config := steps.Config{
		Layout: layout, Mean: m.Mean, Update: o.Update, Guard: guards[o.Writes],
		Permute: o.Sampling == Permutation, Seed: o.Seed, Step: o.Step, StepCost: o.StepCost,
	}
	var weights []float64
	if o.Sampling == Importance && m.Kind == DualSteps {
		config.Importance = sample.NewImportance(core.P, core.P.Reg.Convexity()*float64(core.P.N))
	} else if o.Sampling == Importance {
		config.Importance = sample.NewImportance(core.P, 0)
		weights = config.Importance.Weights
	}
	e := &Engine{
		core: steps.NewRun(core, config), options: *o, loss: r.loss, lambda: core.P.Reg.Convexity(),
		rand: rand.New(rand.NewPCG(o.Seed, sample.AlgorithmStream)),
	}
	r.engine = e
	if m.reformulate != nil {
		core.P = m.reformulate(e)
		e.core.Inner = core.P
	}
	e.core.Mode = e.newMode()

	s := &stepper{engine: e, algorithm: m.New(e)}
	e.begun = true
	e.core.BookLoose()
	for _, t := range e.core.Team {
		s.threads = append(s.threads, newThread(t, !m.ownRow, weights))
	}
	e.core.Mode.Begin(s)
	return s
}

func (r *threadRun) CopyX(x []float64) { r.solver.CopyX(x) }

func (r *threadRun) SetX(x []float64) { r.solver.SetX(x) }

func (r *threadRun) Epoch() {
	r.solver.Epoch()
	if r.progress != nil {
		r.progress.watch(r.core)
	}
}

// A stepper presents an Algorithm to the engine, and to its mode.
type stepper struct {
	engine    *Engine
	algorithm Algorithm
	threads   []Thread
}

func (s *stepper) Epoch() {
	s.algorithm.Epoch(s.engine)
	s.engine.core.BookLoose()
}

func (s *stepper) CopyX(x []float64) { s.engine.CopyX(x) }

func (s *stepper) SetX(x []float64) { s.engine.SetX(x) }

func (s *stepper) Read(t *steps.Thread, i int) float64 {
	t.Tally.Begin(i)
	return s.algorithm.Read(&s.threads[t.ID], i)
}

func (s *stepper) Write(t *steps.Thread, i int, read float64) {
	s.algorithm.Write(&s.threads[t.ID], i, read)
	t.Tally.End()
}

func (s *stepper) Run(core *steps.Thread, count int64) {
	algorithm := s.algorithm
	t := &s.threads[core.ID]
	samples := core.Samples
	for range count {
		i := samples.Next()
		if t.counted {
			core.Tally.Begin(i)
			algorithm.Write(t, i, algorithm.Read(t, i))
			core.Tally.End()
		} else {
			algorithm.Write(t, i, algorithm.Read(t, i))
		}
		core.Taken++
	}
}
