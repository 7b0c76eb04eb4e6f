package harness

import (
	"cmp"
	"context"
	"embed"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"github.com/vrbench/vrbench/internal"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/meter"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/figure"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/report"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/owned"
)

// Config says how specs are run. Only Results is required.
type Config struct {
	Results string // The folder for samples, bench.txt and claims.json. Several runs may share it.
	Figures string // The folder for index.html and each figure as PDF, SVG and PNG. If empty, none are drawn.
	DataDir string // A folder with the papers' data sets, under their official file names.
	Profile string // "quick", the default, or "paper".

	// These replace the specs' own unless they are zero.
	Threads  []int // Counts of real threads.
	Workers  []int // Counts of a simulated cluster's workers.
	Reps     int
	Deadline time.Duration // Of each run's solver time.

	// If these are not empty, only the sweeps and the data entries that they name are run. Such parts add up.
	Sweeps, Data []string

	Force  bool // Measure again what is already recorded.
	DryRun bool // Only tell Summary what is left to run, and how long that may take.

	Summary  io.Writer // Gets the tables of cells and the verdicts. It may be nil.
	Terse    bool      // Summary gets one screen.
	Progress io.Writer // Gets progress and warnings. It may be nil.

	// These are for vrbench's own command line, and other programs leave them nil.
	Loader  *workload.Loader // In place of DataDir. It may lead MPI ranks.
	Drawing *figure.Options
}

// Run runs the specs, each of which is a built-in name or the path of a file, and returns their experiments.
// With no spec it runs all the built-in ones. A claim that fails is no error.
//
// A file may have variants that are commands, which Run starts. One that fails is no error either. If some data
// fails, all the rest is finished, and returned with the error. If ctx ends the run, the samples so far are kept.
//
// Timed runs need the machine to themselves, and turn the process's garbage collector off while they last.
// Until Run returns, the runtime's soft memory limit is at most the memory that is available.
func Run(ctx context.Context, c Config, specs ...string) ([]*Experiment, error) {
	return (&setup{Config: c}).start(ctx, specs)
}

// Speedups is Run for only the cells that decide the papers' claims on many cores. It first tells Summary which
// of those cannot be decided on this machine, and estimates the time.
func Speedups(ctx context.Context, c Config, specs ...string) ([]*Experiment, error) {
	return (&setup{Config: c, onlySpeedups: true}).start(ctx, specs)
}

// timedSources are the files of this package that shape a sample.
//
//go:embed blocks.go command.go grid.go open.go pilot.go plan.go pool.go probe.go rounds.go sample.go timing.go tune.go
var timedSources embed.FS

// A setup is a Config with its defaults, and all else that planning needs.
type setup struct {
	Config
	onlySpeedups bool
	lineUps      int // Of all plans, over all rounds.

	machine        machine.Info
	builtIn, build store.Build    // Without and with the code that a program has registered.
	figures        report.Figures // Its inputs are safe in the results folder too.
}

func (c *setup) start(ctx context.Context, names []string) ([]*Experiment, error) {
	release := machine.LimitHeap()
	defer release()
	if err := c.complete(); err != nil {
		return nil, err
	}
	specs, err := spec.ReadNamed(names, c.Profile)
	if err != nil {
		return nil, err
	}
	plans, err := c.plan(specs)
	if err == nil && c.onlySpeedups {
		plans, err = c.forecast(plans)
	}
	if err != nil || len(plans) == 0 {
		return nil, err
	}
	return c.run(ctx, plans)
}

// complete refuses what is wrong whatever the specs say, and fills in the rest of the setup.
func (c *setup) complete() (err error) {
	counts := slices.Concat(c.Threads, c.Workers)
	switch {
	case c.Results == "":
		return errors.New("the results folder needs a name")
	case len(counts) > 0 && slices.Min(counts) < 1:
		return spec.RequestError{Err: errors.New("counts of threads and workers must be positive")}
	case c.Reps < 0 || c.Reps > spec.MaxReps:
		return spec.RequestError{Err: fmt.Errorf("reps is at most %d, and not negative", spec.MaxReps)}
	case c.Deadline < 0:
		return errors.New("the deadline cannot be negative")
	}

	c.Profile = cmp.Or(c.Profile, spec.Profiles[0])
	c.Summary, c.Progress = cmp.Or(c.Summary, io.Discard), cmp.Or(c.Progress, io.Discard)
	c.figures = report.Figures{Dir: c.Figures, Options: *cmp.Or(c.Drawing, new(figure.DefaultOptions()))}
	if c.Loader == nil {
		progress := meter.New(c.Progress)
		notef := func(format string, args ...any) { fmt.Fprintf(progress, format+"\n", args...) }
		c.Progress = progress
		if c.Loader, err = internal.NewLoader(c.DataDir, notef, progress); err != nil {
			return err
		}
	}
	c.machine = machine.Describe()
	if c.builtIn, c.build, err = internal.Builds(c.Loader.Code, timedSources); err != nil {
		return fmt.Errorf("identifying this build: %w", err)
	}
	return nil
}

// plan finds what can be known to be wrong before any work. A spec with nothing in the part gets no plan.
func (c *setup) plan(specs []*spec.Spec) ([]*plan, error) {
	for _, s := range specs {
		c.figures.Inputs = append(c.figures.Inputs, s.File)
		for _, d := range s.Data {
			problem := s.Workload(spec.Cell{Data: d.Name})
			files, _ := c.Loader.Inputs(problem.Source) // The plan reports what cannot be found.
			c.figures.Inputs = append(append(c.figures.Inputs, problem.Test), files...)
		}
	}
	specs, err := selectPart(c.part(), specs)
	if err != nil {
		return nil, spec.RequestError{Err: err}
	}
	if c.Figures != "" {
		err = c.figures.Check(specs)
	}
	if err := cmp.Or(err, c.checkResults()); err != nil {
		return nil, err
	}
	plans := make([]*plan, len(specs))
	for k, s := range specs {
		if plans[k], err = c.newPlan(s); err != nil {
			return nil, err
		}
	}
	return plans, nil
}

// checkResults refuses to publish over an input, or over a file that is not vrbench's.
func (c *setup) checkResults() error {
	return owned.Check(c.Results, c.figures.Inputs, "bench.txt", "bench-simulated.txt", "claims.json")
}

// run measures what the results folder lacks, and publishes. An interrupted run publishes nothing.
func (c *setup) run(ctx context.Context, plans []*plan) ([]*Experiment, error) {
	stored := store.Open(c.Results, c.Loader.Notef)
	earlier, err := stored.Manifests() // Also refuses a folder of a newer format before any work.
	if err != nil {
		return nil, err
	}
	for _, p := range plans {
		if err := c.findEarlier(p, earlier); err != nil {
			return nil, err
		}
	}
	if c.DryRun || c.onlySpeedups {
		if err := c.dryRun(ctx, plans, stored); err != nil || c.DryRun {
			return nil, err
		}
	}

	if c.Figures != "" {
		if err := os.MkdirAll(c.Figures, 0o777); err != nil { // Better to fail now than after the work.
			return nil, err
		}
	}
	finished, err := c.measure(ctx, plans, stored)
	if len(finished) == 0 {
		return nil, err
	}
	ran, publishErr := c.publish(finished)
	return newExperiments(ran), errors.Join(err, publishErr)
}

// publish writes what is derived from the folder, and sums up the finished plans. If another run ends meanwhile,
// this one may have written over its files, and so begins again. The last to write has then seen all.
func (c *setup) publish(finished []*plan) (ran []*metric.Experiment, err error) {
	justRan := func(e *metric.Experiment) bool {
		return slices.ContainsFunc(finished, func(p *plan) bool { return p.SameFigure(e.Manifest) })
	}
	for stale := true; stale && err == nil; {
		results := store.Open(c.Results, c.Loader.Notef)
		var all []*metric.Experiment
		if all, err = c.derive(results, justRan); err == nil {
			stale, err = results.Stale()
		}
		ran = metric.Latest(slices.DeleteFunc(all, func(e *metric.Experiment) bool { return !justRan(e) }), "")
	}
	summarise := report.Summary
	if c.Terse {
		summarise = report.Screen
	}
	if len(ran) == 0 {
		return nil, err
	}
	return ran, errors.Join(summarise(c.Summary, ran), err)
}

// derive returns all of a folder's experiments, and writes their benchmarks. The claims and the page cover each
// one's latest profile, and only the wanted figures are drawn.
func (c *setup) derive(results *store.Store, wanted func(*metric.Experiment) bool) ([]*metric.Experiment, error) {
	defer c.Loader.Progress.Begin("writing the claims and drawing the figures").End()
	all, err := metric.Load(results)
	if err := cmp.Or(err, c.checkResults()); err != nil { // Hours may have passed since the plan.
		return all, err
	}
	latest := metric.Latest(all, "")
	err = errors.Join(report.WriteBench(c.Results, all), report.WriteClaims(c.Results, latest))
	if err != nil || c.Figures == "" {
		return all, err
	}
	return all, c.figures.Draw([]report.Folder{{Experiments: latest}}, wanted, c.Loader.Notef)
}
