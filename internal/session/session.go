// Package session joins the stages into one run: it reads specs, has them measured, and publishes what was found.
// The command line and the public package harness are both thin layers over it.
package session

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/vrbench/vrbench/internal"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/diskcache"
	"github.com/vrbench/vrbench/internal/data/meter"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/record/runner"
	"github.com/vrbench/vrbench/internal/report"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
)

// Notef prints a note or a warning for the user. It may be called concurrently.
type Notef = func(format string, args ...any)

// once returns a Notef that drops any note that it has already printed.
func once(notef Notef) Notef {
	var said sync.Map
	return func(format string, args ...any) {
		note := fmt.Sprintf(format, args...)
		if _, again := said.LoadOrStore(note, true); !again {
			notef("%s", note)
		}
	}
}

// NewLoader returns a loader that uses the user's cache, and looks for the papers' data in dataDir.
// It says each note once, although data is loaded again for every repetition.
func NewLoader(dataDir string, notef Notef, progress *meter.Meter) (*workload.Loader, error) {
	if dataDir != "" {
		info, err := os.Stat(dataDir)
		if err != nil || !info.IsDir() {
			return nil, fmt.Errorf("--data-dir %s: no such folder", dataDir)
		}
	}
	code, err := identify(internal.Sources())
	if err != nil {
		return nil, err
	}
	return &workload.Loader{
		DataDir: dataDir, Cache: diskcache.Default(), Code: code, Notef: once(notef), Progress: progress,
	}, nil
}

// Session is one request to run some specs.
type Session struct {
	// Config must have its Loader and Progress. Plan fills in the build, and the machine unless it is set.
	runner.Config

	Part    runner.Part
	Terse   bool
	Results string    // The results folder.
	Figures Figures   // None are drawn if its Dir is empty.
	Summary io.Writer // Gets the report on the specs that ran: one screen if Terse is set.
	Notef   Notef

	only map[string][]spec.Cell // If not nil, the cells to run, by their spec's name.
}

// Plan lays out the specs' cells, and finds what can be known to be wrong before any work.
// A spec with nothing in the session's part gets no plan.
func (s *Session) Plan(specs []*spec.Spec) ([]*runner.Plan, error) {
	s.Figures.inputs = s.inputs(specs)
	specs, err := s.Part.Select(specs)
	if err != nil {
		return nil, NameError{err}
	}
	if s.Figures.Dir != "" {
		if err := s.Figures.check(specs); err != nil {
			return nil, err
		}
	}
	if err := s.checkResults(); err != nil {
		return nil, err
	}
	build, err := describeBuild(s.Loader.Code)
	if err != nil {
		return nil, err
	}
	s.SolverCodes, err = solverCodes(internal.Sources())
	if err != nil {
		return nil, err
	}
	s.Build, s.Machine = build, cmp.Or(s.Machine, machine.Describe())
	plans := make([]*runner.Plan, len(specs))
	for k, one := range specs {
		plans[k], err = runner.NewPlan(one, s.Config)
		if err != nil {
			return nil, err
		}
		s.trim(one, plans[k])
		plans[k].Restrict(s.Part)
	}
	return plans, nil
}

// Run measures what the results folder lacks, publishes, and returns the specs' experiments. If some data fails,
// the rest is still published, and returned with the error. An interrupted run publishes nothing, but the
// samples taken so far stay in the folder.
func (s *Session) Run(ctx context.Context, specs []*spec.Spec) ([]*metric.Experiment, error) {
	plans, err := s.Plan(specs)
	if err != nil {
		return nil, err
	}
	if s.Figures.Dir != "" {
		if err := os.MkdirAll(s.Figures.Dir, 0o777); err != nil { // Better to fail now than after the work.
			return nil, err
		}
	}

	// The lock is held through publishing, which writes into the same folder.
	results, err := store.Lock(s.Results, once(s.Notef))
	if err != nil {
		return nil, err
	}
	defer results.Close()
	began := time.Now()
	err = runner.Run(ctx, plans, results, s.Config)
	if _, finished := errors.AsType[*runner.PartialError](err); err != nil && !finished {
		return nil, err
	}
	ran, publishErr := s.publish(results, specs, began)
	return ran, errors.Join(err, publishErr)
}

// publish prints and draws the specs that ran. The folder's own files cover all that it holds.
func (s *Session) publish(results *store.Store, specs []*spec.Spec, began time.Time) ([]*metric.Experiment, error) {
	reading := s.Loader.Progress.Begin("reading the results")
	all, err := metric.Load(results)
	reading.End()
	if err != nil {
		return nil, err
	}
	justRan := func(e *metric.Experiment) bool {
		// A spec that failed as a whole may have results from an earlier run, which must not pass for this one's.
		named := func(one *spec.Spec) bool { return one.Name == e.Spec.Name }
		return slices.ContainsFunc(specs, named) && !e.Manifest.Written.Before(began)
	}
	latest := metric.Latest(all, "")
	ran := slices.DeleteFunc(slices.Clone(latest), func(e *metric.Experiment) bool { return !justRan(e) })

	if len(ran) == 0 {
		return nil, nil
	}

	// The benchmarks cover every profile, and the claims and figures each experiment's latest run.
	summarise := report.Summary
	if s.Terse {
		summarise = report.Screen
	}
	if err := summarise(s.Summary, ran); err != nil {
		return nil, err
	}
	defer s.Loader.Progress.Begin("writing the claims and drawing the figures").End()
	if err := s.checkResults(); err != nil { // Hours may have passed since the plan.
		return nil, err
	}
	if err := report.WriteBench(s.Results, all); err != nil {
		return nil, err
	}
	if err := report.WriteClaims(s.Results, latest); err != nil {
		return nil, err
	}
	if s.Figures.Dir == "" {
		return ran, nil
	}
	return ran, s.Figures.Draw([]report.Folder{{Experiments: latest}}, justRan, s.Notef)
}

// Open reads the experiments of a results folder, of which there must be some. It takes no lock.
func Open(dir string, notef Notef) ([]*metric.Experiment, error) {
	// The store takes a missing folder for an empty one, which would hide a misspelt path.
	if _, err := os.ReadDir(dir); err != nil {
		return nil, err
	}
	experiments, err := metric.Load(store.Open(dir, notef))
	if err == nil && len(experiments) == 0 {
		err = fmt.Errorf("%s has no results; `vrbench run --results %[1]s` makes some", dir)
	}
	return experiments, err
}
