package harness

import (
	"cmp"
	"context"
	"math"
	"os"
	"time"

	"github.com/vrbench/vrbench/internal/data/synth"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/solvers"
)

// A prober times short runs on small copies of problems, and scales what it sees up to the whole ones.
type prober struct {
	loader *workload.Loader
	copies map[string]*smallCopy
	probes map[probeKey]probe
}

func newProber(loader *workload.Loader) prober {
	// Without a cache, a probe leaves nothing behind.
	quiet := &workload.Loader{DataDir: loader.DataDir, Notef: func(string, ...any) {}}
	return prober{loader: quiet, copies: map[string]*smallCopy{}, probes: map[probeKey]probe{}}
}

// A smallCopy has a problem's row length and its n·λ, on which the passes depend, but fewer rows and features.
type smallCopy struct {
	*workload.Workload

	// These are of the whole problem.
	rows, features      float64
	loading, certifying float64 // Seconds.
}

const (
	// A copy has a share of its problem's entries, within bounds. A longer run is worth a closer look.
	probeShare                 = 0.02
	fewestEntries, mostEntries = 30_000, 500_000
	probeRows                  = 200                   // The least.
	entryTime                  = 200 * time.Nanosecond // What a probe may take for each entry.

	// largestFile is the most bytes that are read for a probe. A file's shape is known only once it is read.
	largestFile = 16 << 20
)

// shrunk returns one of the group's problems, which has the given shape, cut down to at most so many rows.
// It keeps the rows' length and n·λ. Data of the catalogue is generated, and also keeps n/d if its rows are sparse.
func (g *group) shrunk(problem workload.Recipe, shape synth.Shape, rows int) workload.Recipe {
	source := &problem.Source
	source.Rows = min(shape.Rows, rows)
	problem.Lambda = workload.WeightOverRows(problem.Lambda.For(shape.Rows) * float64(shape.Rows))
	problem.L1 = problem.L1.Shrunk(shape.Rows, source.Rows)
	problem.Test, problem.Holdout = "", 0
	if g.origin.Entry.Model == nil {
		return problem
	}
	if entry := g.origin.Entry; entry.Real() {
		source.Name = entry.Name + "-standin"
	}
	if shape.Nonzeros > 0 { // Sparse rows need some room among the features.
		const leastForEach = 50
		room := int(leastForEach * shape.Nonzeros)
		source.Features = min(shape.Features, max(shape.Features*source.Rows/shape.Rows, room))
	}
	return problem
}

// shrink returns a small copy of the group's problem, or nil if there is none to be had in a moment.
func (p *prober) shrink(ctx context.Context, g *group) (*smallCopy, error) {
	if g.origin.Absent() {
		return nil, nil
	}
	shape := g.origin.Shape
	length := cmp.Or(shape.Nonzeros, float64(shape.Features))
	if g.origin.Kind == workload.File {
		info, err := os.Stat(g.origin.Files[0])
		if err != nil || info.Size() > largestFile {
			return nil, err
		}
		whole, err := p.loader.Load(g.problem)
		if err != nil {
			return nil, err
		}
		shape.Rows, shape.Features = whole.Problem.Dims()
		length = float64(max(whole.X.Nonzeros(), 1)) / float64(shape.Rows)
	}
	entries := min(max(probeShare*float64(shape.Rows)*length, fewestEntries), mostEntries)
	problem := g.shrunk(g.problem, shape, max(probeRows, int(entries/length)))
	if g.origin.Kind != workload.File {
		shape.Features = g.origin.Cols()
	}

	key := store.Hash(problem) + store.Hash(shape)
	if p.copies[key] == nil {
		p.copies[key] = p.load(ctx, problem, float64(shape.Rows), float64(shape.Features))
	}
	return p.copies[key], nil
}

func (p *prober) load(ctx context.Context, problem workload.Recipe, rows, features float64) *smallCopy {
	w, err := p.loader.Load(problem)
	if err != nil {
		return nil
	}
	start := time.Now()
	if _, err := w.Certify(ctx); err != nil {
		return nil
	}
	const loadingEntry = 20e-9 // Seconds. A small copy's own time is mostly the generator's set-up.
	small := &smallCopy{Workload: w, rows: rows, features: features}
	small.certifying = time.Since(start).Seconds() * small.moreRows()
	small.loading = loadingEntry * small.entries()
	return small
}

func (s *smallCopy) moreRows() float64 { return s.rows / float64(s.Facts.Rows) }

// entries returns the nonzeros of the whole problem.
func (s *smallCopy) entries() float64 { return float64(s.X.Nonzeros()) * s.moreRows() }

// A probe is what a short run showed.
type probe struct {
	passes      float64 // To the end of a whole run.
	passSeconds float64 // With the evaluations.
	denseSteps  bool    // Each step writes all features.
}

type probeKey struct {
	small   *smallCopy
	options string
}

// seconds returns how long one run takes on the whole problem, or NaN if the probe fails.
func (p *prober) seconds(ctx context.Context, small *smallCopy, o solvers.Options) float64 {
	deadline, padding, threads := o.Timeout, o.StepCost, float64(max(o.Threads, 1))
	mostPasses := small.passesInBudget(o)
	o = small.simplify(o)
	key := probeKey{small, store.Hash(o)}
	seen, ok := p.probes[key]
	if !ok {
		seen = small.probe(ctx, o)
		p.probes[key] = seen
	}

	_, features := small.Problem.Dims()
	pass := seen.passSeconds * small.moreRows()
	if seen.denseSteps {
		pass *= small.features / float64(features)
	} else {
		// A wide x leaves the cache, and each entry then costs up to half as much again.
		const cachedFeatures = 300_000
		pass *= 1 + small.features/(small.features+cachedFeatures)/2

		// So do many rows, and each that is drawn then waits for memory.
		const cachedRows, rowWait = 500_000, 80e-9
		pass += small.rows * rowWait * small.rows / (small.rows + cachedRows)
	}
	// The copy fits in the cache, while large data streams from memory.
	const cachedEntries, entryWait = 8e6, 0.6e-9
	entries := small.entries()
	pass += entries * entryWait * entries / (entries + cachedEntries)

	if !o.Simulate {
		pass += 1e-9 * padding * entries / threads
	}
	whole := min(seen.passes, mostPasses) * pass
	if deadline > 0 {
		return min(whole, deadline.Seconds())
	}
	return whole
}

// passesInBudget returns the most passes for which a simulated cluster has the modelled seconds, on the whole problem.
func (s *smallCopy) passesInBudget(o solvers.Options) float64 {
	if o.Workers == 0 || o.MaxSeconds == 0 {
		return math.Inf(1)
	}
	model := cmp.Or(o.Model, new(solvers.DefaultModel()))
	return o.MaxSeconds * float64(o.Workers) / (s.rows*model.PerRow + s.entries()*model.PerNonzero)
}

// simplify drops what hardly changes a run's real time, so that many cells share a probe.
func (s *smallCopy) simplify(o solvers.Options) solvers.Options {
	const most = 4 // Virtual threads or workers.
	o.Seed, o.StepCost, o.MaxDelay = 0, 0, 0
	o.Timeout = entryTime * time.Duration(min(max(s.X.Nonzeros(), fewestEntries), mostEntries))
	o.MaxSeconds /= s.moreRows()
	if o.Workers > 0 {
		o.Workers, o.Model, o.MaxSeconds = min(most, s.Facts.Rows), nil, 0
	}
	if o.Threads > 1 && o.Simulate {
		o.Threads = most
	}
	return o
}

// probe runs for a moment. If that is too short to end the run, it carries the rate so far on to the target.
func (s *smallCopy) probe(ctx context.Context, o solvers.Options) probe {
	start := time.Now()
	r, err := s.Solve(ctx, o)
	if err != nil {
		return probe{passes: math.NaN()}
	}
	elapsed, last := time.Since(start).Seconds(), r.Last()
	if r.Clock == solvers.Measured {
		const withEvaluations = 1.25 // Starting the threads would count for too much in the elapsed time.
		elapsed = withEvaluations * last.Seconds
	}
	seen := probe{
		passes: last.Passes, passSeconds: elapsed / max(last.Passes, 1e-3),
		denseSteps: r.Options.Update == solvers.Dense,
	}
	if !r.TimedOut {
		return seen
	}

	// The second half of the trace gives the rate. Without any progress there, the run uses all its passes.
	middle := r.Trace[(len(r.Trace)-1)/2]
	from, to, target := middle.Gap, last.Gap, r.Options.Target
	if o.GradientTarget > 0 {
		from, to, target = middle.GradientNorm, last.GradientNorm, o.GradientTarget
	}
	seen.passes = r.Options.MaxPasses
	if to > 0 && to < from {
		rest := (last.Passes - middle.Passes) * math.Log(to/target) / math.Log(from/to)
		seen.passes = min(seen.passes, last.Passes+rest)
	}
	return seen
}
