package harness

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/vrbench/vrbench/internal/data/meter"
	"github.com/vrbench/vrbench/internal/figure"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/record/runner"
	"github.com/vrbench/vrbench/internal/session"
	"github.com/vrbench/vrbench/internal/spec"
)

// Config says how specs are run. Only Results is required.
type Config struct {
	Results string // The folder for records, bench.txt and claims.json.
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

	Force bool // Measure again what is already recorded.

	Summary  io.Writer // Gets the tables of cells and the verdicts. It may be nil.
	Progress io.Writer // Gets progress and warnings. It may be nil.
}

// Run runs the specs, each of which is a built-in name or the path of a file, and returns their experiments.
// With no spec it runs all the built-in ones. A claim that fails is no error.
//
// A file may have variants that are commands, which Run starts. One that fails is no error either.
//
// If ctx ends the run, the samples taken so far are kept and the folder is released. Run catches no signal,
// so a program that shares its folder with other hosts should end ctx on one, as by signal.NotifyContext.
//
// Timed runs need the machine to themselves, and turn the process's garbage collector off while they last.
// Until Run returns, the runtime's soft memory limit is at most the memory that is available.
func Run(ctx context.Context, c Config, specs ...string) ([]*Experiment, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	release := machine.LimitHeap()
	defer release()
	read, err := session.ReadSpecs(specs, cmp.Or(c.Profile, spec.Profiles[0]))
	if err != nil {
		return nil, err
	}

	progress := meter.New(cmp.Or(c.Progress, io.Discard))
	notef := func(format string, args ...any) { fmt.Fprintf(progress, format+"\n", args...) }
	loader, err := session.NewLoader(c.DataDir, notef, progress)
	if err != nil {
		return nil, err
	}

	s := session.Session{
		Config:  runner.Config{Loader: loader, Progress: progress, Reps: c.Reps, Deadline: c.Deadline, Force: c.Force},
		Part:    runner.Part{Sweeps: c.Sweeps, Data: c.Data},
		Results: c.Results,
		Figures: session.Figures{Dir: c.Figures, Options: figure.DefaultOptions()},
		Summary: cmp.Or(c.Summary, io.Discard),
		Notef:   notef,
	}
	if len(c.Threads) > 0 {
		s.Threads = c.Threads
	}
	if len(c.Workers) > 0 {
		s.Workers = c.Workers
	}

	ran, err := s.Run(ctx, read)
	if err != nil {
		return nil, err
	}
	return newExperiments(ran), nil
}

// check refuses what is wrong whatever the specs say.
func (c *Config) check() error {
	counts := slices.Concat(c.Threads, c.Workers)
	switch {
	case c.Results == "":
		return errors.New("harness: Config.Results must name a folder")
	case len(counts) > 0 && slices.Min(counts) < 1:
		return errors.New("harness: counts of threads and workers must be positive")
	case c.Reps < 0 || c.Reps > spec.MaxReps:
		return fmt.Errorf("harness: Config.Reps must be from 0 to %d", spec.MaxReps)
	case c.Deadline < 0:
		return errors.New("harness: Config.Deadline cannot be negative")
	}
	return nil
}
