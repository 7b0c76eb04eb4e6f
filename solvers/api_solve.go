package solvers

import (
	"cmp"
	"context"
	"fmt"

	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/cluster"
	"github.com/vrbench/vrbench/internal/engine/model"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/support/machine"
)

// Solve runs a method from x = 0 until it converges, diverges or uses its budget; all
// three are results. An error means that the run could not start, or that ctx ended it.
//
// The clock covers the solver's set-up and steps, not the evaluations. While real
// threads run, the process's garbage collector is off.
func Solve(ctx context.Context, problem *Problem, o Options) (*Result, error) {
	o, m, err := o.resolve(problem)
	if err != nil {
		return nil, err
	}
	return m.run(ctx, problem, o)
}

// run hands resolved options to the engine.
func (m *Method) run(ctx context.Context, problem *Problem, o Options) (*Result, error) {
	monitor, err := m.prepare(ctx, problem, &o)
	if err != nil {
		return nil, err
	}
	var report engine.Report
	var picked string
	switch {
	case m.choose != nil:
		o, report, picked, err = m.runChoices(ctx, problem, o, monitor)
	case m.Distributed():
		program := &clusterProgram{method: m, problem: problem, options: o}
		report, err = engine.RunOnCluster(ctx, problem.p, program.config(), program, monitor)
		o = program.options
	default:
		program := m.onThreads(problem, o)
		report = program.run(ctx, monitor)
		o = program.engine.options
	}
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	r := newResult(o, monitor, report)
	r.Picked = picked
	return r, nil
}

// prepare checks that a run fits in memory, gives its resolved options the optimum, and returns its monitor.
func (m *Method) prepare(ctx context.Context, problem *Problem, o *Options) (*engine.Monitor, error) {
	if err := problem.fit(m, *o); err != nil && m.choose == nil { // What it picks may have fewer threads.
		return nil, err
	}
	if o.Optimum == nil {
		optimum, err := problem.Optimum(ctx)
		if err != nil {
			return nil, err
		}
		o.Optimum = &optimum
	}
	monitor, err := engine.NewMonitor(problem.p, engine.Goal{
		Optimum: o.Optimum.Value, Bound: o.Optimum.Bound, Target: o.Target, GradientTarget: o.GradientTarget,
		MayOvershoot: m.Overshoots && o.Step*problem.smoothness <= 1,
		MaxPasses:    o.MaxPasses, MaxSeconds: o.MaxSeconds, Timeout: o.Timeout, Checks: o.Checks,
		MayScale: o.ownTarget,
	})
	if err != nil {
		return nil, err
	}
	o.Target, o.ownTarget = monitor.Target, false
	return monitor, nil
}

func newResult(o Options, monitor *engine.Monitor, report engine.Report) *Result {
	r := &Result{
		Status: Status(monitor.Status), Reason: monitor.Reason, TimedOut: monitor.TimedOut, Weights: monitor.Weights,
		Options: o, Clock: Clock(report.Clock), CPUs: report.CPUs, Latency: report.Latency, Disturbed: report.Disturbed,
		Delay: (*Delay)(report.Delay), LostShare: report.LostShare, StoredGradients: report.StoredGradients,
		Memory: report.Memory, Messages: report.Messages, Bytes: report.Bytes,
	}
	for _, point := range monitor.Trace {
		if r.Clock == NoClock {
			point.Seconds = 0
		}
		r.Trace = append(r.Trace, Point(point))
	}
	return r
}

// threadProgram presents a Method, and then its Algorithm, to the engine.
type threadProgram struct {
	method    *Method
	problem   *objective.Problem
	config    engine.Config
	progress  *progress // Nil unless another method would take over from this one.
	engine    Engine
	algorithm Algorithm
	threads   []Thread
}

// onThreads returns the program for resolved options.
func (m *Method) onThreads(problem *Problem, o Options) *threadProgram {
	p := &threadProgram{method: m, problem: problem.p, engine: Engine{options: o, loss: problem.loss}}
	if problem.needsCSR(m, o) {
		p.problem = problem.compressed()
	}
	p.config = engine.Config{
		Layout: layouts[m.Kind], Mean: engine.MeanUse(m.Mean),
		Update: engine.Update(o.Update), Writes: engine.Writes(o.Writes),
		Permute: o.Sampling == Permutation, Seed: o.Seed, Step: o.Step, Epoch: o.Epoch, Compact: m.compact,
		Threads: o.Threads, Simulate: o.Simulate, MaxDelay: o.MaxDelay, Overlap: o.Overlap,
		ObserveDelay: o.ObserveDelay, StepCost: o.StepCost, Machine: (*model.Constants)(o.MachineModel),
	}
	return p
}

// run leaves the options in p.engine as the engine has settled them.
func (p *threadProgram) run(ctx context.Context, monitor *engine.Monitor) engine.Report {
	return engine.RunOnThreads(ctx, p.problem, p.config, p, monitor)
}

// attach takes over what the engine has settled so far.
func (p *threadProgram) attach(core *engine.Engine) {
	p.engine.core = core
	p.engine.options.Update = Update(core.Update)
	p.engine.options.Step = core.Step
}

func (p *threadProgram) DefaultStep(core *engine.Engine) float64 {
	if p.method.Step == nil {
		return 0
	}
	p.attach(core)
	return p.method.defaultStep(p.engine.Scale())
}

func (p *threadProgram) Proximal(core *engine.Engine) float64 {
	if p.method.proximal == nil {
		return 0
	}
	p.attach(core)
	p.engine.kappa = p.method.proximal(&p.engine)
	return p.engine.kappa
}

func (p *threadProgram) Start(core *engine.Engine) engine.Algorithm {
	p.attach(core)
	for _, t := range core.Team() {
		p.threads = append(p.threads, Thread{core: t})
	}
	p.algorithm = p.method.New(&p.engine)
	return p
}

func (p *threadProgram) Epoch() {
	p.algorithm.Epoch(&p.engine)
	if p.progress != nil {
		p.progress.watch(p.engine.core)
	}
}

func (p *threadProgram) Read(t *engine.Thread, i int) float64 {
	return p.algorithm.Read(&p.threads[t.ID], i)
}

func (p *threadProgram) Write(t *engine.Thread, i int, read float64) {
	p.algorithm.Write(&p.threads[t.ID], i, read)
}

func (p *threadProgram) Run(core *engine.Thread, count int64) {
	algorithm := p.algorithm
	t := &p.threads[core.ID]
	samples := core.Samples
	for range count {
		i := samples.Next()
		algorithm.Write(t, i, algorithm.Read(t, i))
		core.Taken++
	}
}

// clusterProgram presents a distributed Method to the engine.
type clusterProgram struct {
	method  *Method
	problem *Problem
	options Options
}

func (p *clusterProgram) config() engine.ClusterConfig {
	o := p.options
	c := engine.ClusterConfig{
		Workers: o.Workers, Vectors: max(p.method.Vectors, 1), Mean: engine.MeanUse(p.method.Mean),
		Permute: o.Sampling == Permutation, Seed: o.Seed, World: p.problem.world, Owner: o.owner,
	}
	if m := o.Model; m != nil {
		c.ChargeGradients = m.SVRGGradients == 2
		c.Model = cluster.Model{
			PerRow: m.PerRow, PerNonzero: m.PerNonzero,
			Latency: m.Latency, PerMessage: m.PerMessage, Bandwidth: m.Bandwidth, Spread: m.Spread,
		}
	}
	return c
}

func (p *clusterProgram) Prepare() {
	if p.options.Step == 0 && p.method.Step != nil {
		p.options.Step = p.method.defaultStep(newScale(p.problem.p, p.options, p.problem.smoothness))
	}
}

func (p *clusterProgram) Serve(core *engine.Server) {
	p.method.Serve(&Server{core: core, p: p.problem.p, options: p.options})
}

func (p *clusterProgram) Work(core *engine.Worker) {
	p.method.Work(&Worker{core: core, options: p.options})
}

// needsCSR reports whether the update is defined by the rows' nonzeros, which dense storage hides.
func (p *Problem) needsCSR(m *Method, o Options) bool {
	return p.p.Dense && m.traits().FollowsGradients && o.Update != Dense
}

// Memory estimates the bytes that a run holds, with its data, on a matrix of the given shape and size.
func (o Options) Memory(rows, cols int, matrixBytes float64) float64 {
	const common = 14 // Vectors of the iterate, the monitor and the search for the optimum.
	vectors := common + 2*float64(o.Threads)
	if m, err := lookup(o.Solver); err == nil {
		matrixBytes *= m.traits().MatrixCopies
		switch {
		case m.Distributed() && o.Cluster != MPI:
			vectors = common + 7*float64(o.Workers)
		case m.Kind == wholePasses:
			vectors += 6
		case o.Writes == Replica:
			vectors = common + 6*float64(o.Threads)
		case o.MachineModel != nil:
			vectors = common + 3 // The state of the cache lines.
		case o.Simulate:
			vectors = common
		}
		if m.compact {
			vectors += 4 // Those of Catalyst, or the indices without the unused features.
		}
	}
	return matrixBytes + 8*float64(cols)*vectors + 48*float64(rows)
}

// fit refuses a run that would not fit in memory.
func (p *Problem) fit(m *Method, o Options) error {
	bytes := float64(p.p.Matrix.Bytes())
	if p.needsCSR(m, o) {
		bytes *= 2.5 // With the copy, which has an index beside each value.
	}
	what := fmt.Sprintf("%s on %d rows × %d features with %d threads or workers",
		o.Solver, p.p.N, p.p.Cols, max(o.Threads, o.Workers))
	return machine.Fit(what, o.Memory(p.p.Count, p.p.Cols, bytes))
}
