package engine

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/engine/threads"
)

// Random streams of one seed. Thread or worker k draws rows from stream k.
const (
	algorithmStream = 1<<32 + iota
	scheduleStream
)

// A Program is a method as the engine starts it. The calls are on the clock.
type Program interface {
	// DefaultStep returns η, or 0 if the method has none. The engine has its threads by then, but no iterate.
	DefaultStep(e *Engine) float64

	// Proximal returns a κ by which steps are to raise the ridge, or 0. The engine has its step by then.
	Proximal(e *Engine) float64

	// Start returns the algorithm. It may refresh, but not yet take steps.
	Start(e *Engine) Algorithm
}

// RunOnThreads runs a program until the monitor ends it, or ctx does.
func RunOnThreads(ctx context.Context, p *objective.Problem, c Config, program Program, monitor *Monitor) Report {
	e := &Engine{
		Config: c, P: p, Rand: rand.New(rand.NewPCG(c.Seed, algorithmStream)),
		ctx: ctx, monitor: monitor, items: int64(c.Layout.Items(p)), measureMemory: func() {},
	}
	monitor.rescue = nil // That of an earlier run.
	e.nextCheck = monitor.untilCheck(0, e.items)
	e.costs, e.modelledSeconds = newCosts(e), c.Spent.Seconds
	if c.Fit != nil {
		e.fit = &fit{}
	}
	if !c.Simulate {
		e.padding = newPadding(c.StepCost)
	}
	solve := func() {
		e.started = time.Now()
		if c.Machine == nil {
			e.started = e.started.Add(-time.Duration(c.Spent.Seconds * 1e9))
		}
		e.setUp(program)
		if e.fit != nil {
			e.fit.setUp = time.Since(e.started) - e.fit.refreshing
		}
		if e.Machine != nil {
			e.modelledSeconds += e.costs.setUp()
		}
		e.run()
	}

	report := Report{Clock: NoClock}
	if c.Machine != nil {
		report.Clock, report.Disturbed = Modelled, c.Machine.Disturbed
	}
	if c.Simulate {
		solve()
	} else {
		release := holdCollector()
		defer release()
		threads.Run(c.Threads, func(team *threads.Team) {
			e.team = team
			if !team.Crowded() {
				report.Clock = Measured
			}
			e.watch = team.Watch()
			before := allocated()
			e.measureMemory = sync.OnceFunc(func() { report.Memory = allocated() - before })
			report.CPUs = team.CPUs()
			report.Latency = team.Latency()
			e.watch.Resume()
			solve()
			report.Disturbed = e.watch.Disturbed()
		})
	}

	e.scheduler.observed(&report)
	if e.fit != nil {
		report.Fitted = e.fit.apply(e, *c.Fit)
	}
	report.StoredGradients = e.StoredGradients
	if e.StoredGradients == 0 && slices.ContainsFunc(e.threads, func(t *Thread) bool { return t.UsesTable }) {
		report.StoredGradients = p.N // The method declared no count, but it keeps the table.
	}
	return report
}

// setUp makes the threads' state, the iterate, the algorithm and the scheduler, each of which needs those before it.
func (e *Engine) setUp(program Program) {
	if e.Compact {
		e.P, e.kept = e.P.Compacted()
	}
	e.Update = e.Layout.settle(e.P, e.Update)
	table := make([]float64, e.P.N)
	e.rowTable = arrayOf(table)
	for id, shard := range deal(int(e.items), e.Threads) {
		e.threads = append(e.threads, &Thread{
			ID: id, P: e.P, Table: table, shard: shard, batch: e.batchSize(), padding: e.padding,
		})
	}
	e.partials = make([][]float64, e.Threads)
	if e.Step == 0 {
		e.Step = program.DefaultStep(e)
	}
	e.SetStep(e.Step)
	if kappa := program.Proximal(e); kappa > 0 {
		e.P = e.P.Stiffened(kappa)
	}

	switch {
	case e.Writes == Replica && e.Threads > 1:
		e.replicas = newReplicas(e)
	case e.Writes == Split && e.Threads > 1:
		e.division = divide(e)
		e.splitter = newSplitter(e, e.Layout.shared(e, iterate.Access{}).(iterate.Divisible))
	default:
		e.shareIterate()
	}
	if e.From != nil {
		e.startFrom(e.From)
	}
	e.algorithm = program.Start(e)

	switch {
	case e.Layout == Passes{}:
		e.scheduler = idle{}
	case e.splitter != nil:
		e.splitter.scalars, _ = e.Layout.perRow(e) // Only now has the algorithm made its table.
		e.scheduler = e.splitter
	case e.replicas != nil:
		e.replicas.direct = newDirect(e)
		e.scheduler = e.replicas
	case e.Machine != nil:
		e.scheduler = newModelled(e)
	case e.Simulate:
		e.scheduler = newSimulator(e)
	default:
		e.scheduler = newDirect(e)
	}
}

// startFrom is SetX for an x that has the features under their own numbers.
func (e *Engine) startFrom(x []float64) {
	if e.kept != nil {
		all := x
		x = make([]float64, len(e.kept))
		for k, j := range e.kept {
			x[k] = all[j]
		}
	}
	e.SetX(x)
}

const maxBatch = 1024

// batchSize returns a number of steps that takes about a millisecond at most.
func (e *Engine) batchSize() int {
	const entriesPerBatch = 1 << 17
	entries := e.Layout.stepEntries(e.P, e.Update) + 1
	if !e.Simulate {
		entries += int(e.StepCost * float64(e.P.Stored) / float64(e.items)) // An entry takes about a nanosecond.
	}
	return max(1, min(maxBatch, entriesPerBatch/entries))
}

// baseStep is the η for which a sparse iterate works out its constants. It rescales them for
// any other, so 1 will do for a method that has no step until it sets one.
func (e *Engine) baseStep() float64 { return cmp.Or(e.Step, 1) }

// Smoothness works L out on the run's own threads, since a method that needs it must pay for it.
func (e *Engine) Smoothness() float64 {
	largest := make([]float64, len(e.threads))
	e.each(func(t *Thread) { largest[t.ID] = e.P.RowSmoothness(portion(e.P.N, t.ID, len(e.threads))) })
	return slices.Max(largest)
}

// shareIterate gives all threads one iterate. Simulated threads take turns, so
// they need no atomics; a single one keeps them to match the serial run's rounding.
func (e *Engine) shareIterate() {
	concurrent := e.Threads > 1 && !e.Simulate
	access := iterate.Access{
		AtomicX:    e.Writes == CAS && (concurrent || e.Threads == 1),
		AtomicMean: concurrent && (e.Writes == CAS || e.Writes == Racy),
	}
	x := e.Layout.shared(e, access)
	for _, t := range e.threads {
		t.X, t.Access = x, access
		if dense, ok := x.(*iterate.Dense); ok && concurrent && e.sweepsInBlocks() {
			t.X = dense.WithSweep(iterate.NewSweep(e.P.Cols, t.ID))
		}
	}
}
