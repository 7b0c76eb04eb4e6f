package harness

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/outside"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/theory"
	"github.com/vrbench/vrbench/solvers"
)

// lacks reports whether the cell wants repetition rep, counted from 0, and does not have it.
func (c *cell) lacks(rep int) bool {
	return c.Skipped == "" && rep < c.Reps && rep >= len(c.record.Samples)
}

// A job is one sample to take.
type job struct {
	*cell
	rep    int
	tuning *store.Tuning // Nil if the step is not tuned.
}

// sample takes one repetition of the group's cells that lack it.
func (r *invocation) sample(ctx context.Context, g *group, rep int) error {
	// Cells that share a record make one job.
	var jobs []*job
	for _, c := range g.cells {
		if c.lacks(rep) && !slices.ContainsFunc(jobs, func(j *job) bool { return j.record == c.record }) {
			jobs = append(jobs, &job{cell: c, rep: rep})
		}
	}
	if len(jobs) == 0 {
		return nil
	}

	w, draw, err := r.loadDraw(ctx, g, rep)
	if err != nil {
		return err
	}
	err = r.runJobs(ctx, w, draw, jobs)
	for _, c := range g.cells { // Cells that share a record share its fate.
		k := slices.IndexFunc(jobs, func(j *job) bool { return j.record == c.record })
		if k >= 0 && jobs[k].Skipped != "" {
			c.skip(jobs[k].Skipped)
			c.Failed = jobs[k].Failed
		}
	}
	return err
}

// loadDraw returns a repetition's problem, with its optimum.
func (r *invocation) loadDraw(ctx context.Context, g *group, rep int) (*workload.Workload, store.Draw, error) {
	w, err := r.load(g.problemFor(rep))
	if err != nil {
		return nil, store.Draw{}, err
	}
	// A record's key has the first draw's digest, so that draw must load the same every time.
	if rep%g.draws == 0 && (w.Facts.Digest != g.first.Digest || w.Facts.Test.Digest != g.first.Test.Digest) {
		return nil, store.Draw{}, fmt.Errorf("the data %s changed during the run", g.data)
	}
	optimum, err := g.certify(ctx, w)
	return w, store.Draw{Digest: w.Facts.Digest, Smoothness: w.Problem.Smoothness(), Optimum: optimum}, err
}

// runJobs tunes all jobs and runs the untimed ones in parallel. Then it runs the timed ones, each alone.
func (r *invocation) runJobs(ctx context.Context, w *workload.Workload, draw store.Draw, jobs []*job) error {
	// Under MPI every run has a real clock.
	timed := func(j *job) bool { return j.mode == spec.Measured || r.Loader.World != nil }
	take := func(ctx context.Context, j *job) error {
		if j.Skipped != "" {
			return nil
		}
		defer r.progress.running(j.cell).End()
		return r.skipIfRefused(j.cell, r.take(ctx, w, draw, j))
	}

	// Tuning and simulation have no real clock, so they may share the machine. A command's trials have one.
	prepare := func(jobs []*job, cpus pool) error {
		defer r.Loader.Progress.Begin("tuning the steps").End()
		return cpus.each(ctx, len(jobs), func(ctx context.Context, k int) (err error) {
			j := jobs[k]
			j.tuning, err = r.tuner.tuningFor(ctx, w, cpus, j)
			r.progress.advance(j.tuningWeight(j.rep))
			if err == nil {
				err = r.keepTuning(j)
			}
			if err != nil || timed(j) {
				return r.skipIfRefused(j.cell, err)
			}
			return cpus.use(ctx, func() error { return take(ctx, j) })
		})
	}
	var builtIn, commands []*job
	for _, j := range jobs {
		if j.program == nil {
			builtIn = append(builtIn, j)
		} else {
			commands = append(commands, j)
		}
	}
	err := prepare(builtIn, newPool(r.roomFor(w, jobs)))
	r.tuner.pilots.Clear()
	if err == nil {
		err = prepare(commands, newPool(1))
	}
	if err != nil {
		return err
	}

	// Each repetition has its own order, lest one cell always inherit another's cold caches.
	order := rand.New(rand.NewPCG(uint64(jobs[0].rep), 0)).Perm(len(jobs))
	for _, k := range order {
		if !timed(jobs[k]) {
			continue
		}
		if err := take(ctx, jobs[k]); err != nil {
			return err
		}
	}
	return nil
}

// keepTuning stores a cell's first tuning ahead of its first sample, which may be an hour away, so that an
// interrupted run does not search again.
func (r *invocation) keepTuning(j *job) error {
	if j.rep > 0 || j.tuning == nil || j.record.Tuning != nil {
		return nil
	}
	j.record.Tuning = j.tuning
	return r.log.PutRecord(j.record)
}

// roomFor returns how many untimed runs may go on at once: one for each CPU, as far as memory allows twice
// the largest run's estimate for each. Under MPI the ranks serve one run at a time.
func (r *invocation) roomFor(w *workload.Workload, jobs []*job) int {
	if r.Loader.World != nil {
		return 1
	}
	var memory float64
	for _, j := range jobs {
		memory = max(memory, j.settings.Options.Runnable().Memory(w.Facts.Rows, w.Facts.Features, 0))
	}
	together := r.machine.CPUs
	for together > 1 && machine.Fit("", float64(w.Facts.Bytes)+2*memory*float64(together)) != nil {
		together--
	}
	return together
}

// take runs a job and stores its sample.
func (r *invocation) take(ctx context.Context, w *workload.Workload, draw store.Draw, j *job) error {
	o := j.settings.OptionsFor(j.tuning, draw.Smoothness)
	o.Seed = seedFor(o.Seed, sampleStreams+uint64(j.rep))

	var result *solvers.Result
	var factors []float64
	var runs int
	var err error
	reported := &outside.Result{}
	switch {
	case j.program != nil:
		reported, err = j.timeCommand(ctx, w, o)
		if err == nil {
			result, runs = reported.Result, reported.Runs
		}
	case j.settings.Analysed != "":
		result, factors, err = theory.Run(ctx, j.settings.Analysed, w.Dataset, j.settings.Problem.Loss, w.Lambda, o)
	case j.mode == spec.Measured:
		result, runs, err = j.timeSample(ctx, w, o)
	default:
		result, err = w.Solve(ctx, o)
	}
	if err != nil {
		return err
	}

	// A sample repeats the draw and the tuning only where they differ from the record's.
	record := j.record
	sample := store.NewSample(result, r.began)
	sample.Taken = time.Now().UTC().Truncate(time.Second)
	sample.Factors = factors
	sample.About, sample.Budget = reported.About, reported.Budget
	if runs > 1 {
		sample.Runs = runs
	}
	if draw.Digest != record.Data.Digest {
		sample.Draw = &draw
	}
	// The record's options stand for all samples, so they keep no seed.
	if j.rep == 0 {
		record.Tuning = j.tuning
		record.Options = store.NewOptions(result.Options)
		record.Options.Seed = 0
	} else if j.rep < j.tunings() {
		sample.Tuning = j.tuning
	}
	if err := r.log.AddSample(record, sample); err != nil {
		return err
	}
	r.progress.sampled()
	return nil
}

// skipIfRefused turns a refusal that only the loaded data could reveal into a skipped cell,
// and the fault of a command into a failed one.
func (r *invocation) skipIfRefused(c *cell, err error) error {
	err = c.failIfAtFault(err)
	_, tooLarge := errors.AsType[*machine.MemoryError](err)
	_, refused := errors.AsType[*solvers.OptionError](err)
	if (tooLarge || refused) && r.Loader.World == nil {
		c.skip(err.Error())
		return nil
	}
	if err != nil && !errors.Is(err, context.Canceled) {
		return fmt.Errorf("%s on %s: %w", c.Variant, c.Data, err)
	}
	return err
}

// The root seed's streams. Repetition k has the same seed in every cell, and so has draw k and tuning k.
const (
	firstTuningStream = 0
	sampleStreams     = 1
	tuningStreams     = 1 << 32
	drawStreams       = 2 << 32
)

// seedFor derives a 53-bit seed for one of the root seed's streams.
func seedFor(root, stream uint64) uint64 {
	return rand.NewPCG(root, stream).Uint64() >> 11 // Exact in any JSON reader.
}
