package solvers

import (
	"context"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"github.com/vrbench/vrbench/internal/iterate"
	"github.com/vrbench/vrbench/internal/objective"
	"github.com/vrbench/vrbench/internal/threads"
)

// Random streams of one seed. Thread or worker k draws rows from stream k.
const (
	algorithmStream = 1<<32 + iota
	scheduleStream
)

func solveOnThreads(ctx context.Context, p *objective.Problem, m *Method, mon *monitor) {
	result, o := mon.result, mon.result.Options
	e := &Engine{
		ctx: ctx, p: p, options: o, monitor: mon, items: int64(m.items(p)),
		rng: rand.New(rand.NewPCG(o.Seed, algorithmStream)), measure: func() {},
	}
	e.nextCheck = mon.untilCheck(0, e.items)
	solve := func() {
		e.started = time.Now()
		e.setUp(m)
		e.run()
	}
	if result.Clock = NoClock; o.Simulate {
		solve()
	} else {
		defer holdCollector()()
		threads.Run(o.Threads, func(team *threads.Team) {
			if e.team = team; !team.Crowded() {
				result.Clock = Measured
			}
			before := allocated()
			e.measure = sync.OnceFunc(func() { result.Memory = allocated() - before })
			result.CPUs, result.Latency = team.CPUs(), team.Latency()
			solve()
		})
	}
	result.Options, result.StoredGradients = e.options, e.stored
	if e.stored == 0 && slices.ContainsFunc(e.threads, func(t *Thread) bool { return t.storing }) {
		result.StoredGradients = p.N // A registered method declares no count, but it has used the table.
	}
	switch s := e.scheduler.(type) {
	case *simulator:
		result.Delay, result.LostShare = s.delays.summary(), float64(s.lost)/float64(max(s.written, 1))
	case *direct:
		result.Delay = s.delay()
	}
}

// setUp is on the clock.
func (e *Engine) setUp(m *Method) {
	o := &e.options
	if m.layout == dual && e.p.Dense {
		o.Update = Dense
	}
	perRow := 1
	if m.layout == dual {
		perRow = dualWords
	}
	table := make([]float64, perRow*e.p.N)
	shards := deal(int(e.items), o.Threads)
	for id := range o.Threads {
		e.threads = append(e.threads, &Thread{id: id, p: e.p, table: table, shard: shards[id], batch: batchSize(e.p, m, *o)})
	}
	e.partials = make([][]float64, o.Threads)
	if o.Step == 0 && m.Step != nil {
		o.Step = defaultStep(m, newScale(e.p, *o, e.smoothness()))
	}
	e.SetStep(o.Step)

	if o.Writes == Replica && o.Threads > 1 {
		e.replicas = newReplicas(e, m)
	} else {
		e.shareIterate(m)
	}
	switch {
	case e.replicas != nil:
		e.replicas.direct = newDirect(e, m)
		e.scheduler = e.replicas
	case o.Simulate:
		e.scheduler = newSimulator(e, m)
	default:
		e.scheduler = newDirect(e, m)
	}
	e.algorithm = m.New(e)
}

func (e *Engine) smoothness() float64 {
	largest := make([]float64, len(e.threads))
	e.each(func(t *Thread) { largest[t.id] = e.p.RowSmoothness(portion(e.p.N, t.id, len(e.threads))) })
	return slices.Max(largest)
}

// shareIterate gives all threads one iterate. Simulated threads take turns, so
// they need no atomics; a single one keeps them to match the serial run's rounding.
func (e *Engine) shareIterate(m *Method) {
	o := e.options
	concurrent := o.Threads > 1 && !o.Simulate
	access := iterate.Access{
		AtomicX:    o.Writes == CAS && (concurrent || o.Threads == 1),
		AtomicMean: concurrent && (o.Writes == CAS || o.Writes == Racy),
	}
	var x iterate.Iterate
	switch {
	case m.layout == dual:
		x = iterate.NewDual(e.p, access, 1)
	case m.layout == coordinate || o.Update == Dense:
		x = iterate.NewDense(e.p, access, m.meanless)
	case o.Update == Lazy:
		x = iterate.NewLazy(e.p, o.Step, access, e.p.Matrix.ColumnCounts(), e.split)
	default:
		counts := e.p.Matrix.ColumnCounts()
		x = iterate.NewSparse(e.p, o.Step, access, func(j int) int32 { return counts[j] }, e.split)
	}
	for _, t := range e.threads {
		t.x, t.access = x, access
	}
}

var collector struct {
	sync.Mutex
	holders, percent int
}

// holdCollector collects garbage now, and not again until all holders have released it.
func holdCollector() (release func()) {
	collector.Lock()
	defer collector.Unlock()
	if collector.holders++; collector.holders == 1 {
		runtime.GC()
		collector.percent = debug.SetGCPercent(-1)
	}
	return func() {
		collector.Lock()
		defer collector.Unlock()
		if collector.holders--; collector.holders == 0 {
			debug.SetGCPercent(collector.percent)
		}
	}
}

func allocated() uint64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.TotalAlloc
}
