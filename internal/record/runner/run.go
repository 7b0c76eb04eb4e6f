package runner

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/store"
)

// An invocation is one call of Run.
type invocation struct {
	Config
	store    *store.Store
	earlier  []*store.Manifest // As they were when the invocation began.
	began    time.Time
	progress *progress
	tuner    *tuner

	// opened has the records of this invocation by key. Cells with the same settings share one, in any spec.
	opened map[string]*store.Record

	failures []error

	// The one problem that is in memory, and the hash of its description.
	loaded    *workload.Workload
	loadedKey string
}

// PartialError lists what failed in a run that finished everything else.
type PartialError struct{ Failures []error }

func (e *PartialError) Error() string { return errors.Join(e.Failures...).Error() }

func (e *PartialError) Unwrap() []error { return e.Failures }

// Run measures what the plans lack in the store, and writes their manifests.
//
// It goes in rounds, each of which takes one repetition of every cell of every plan. So a cell's
// samples are spread over the whole run, and their scatter includes the machine's drift.
// Data that fails is left out of the later rounds. All else is finished, and the error is then a *PartialError.
func Run(ctx context.Context, plans []*Plan, results *store.Store, c Config) error {
	earlier, err := results.Manifests() // Also refuses a folder of a newer format before any work.
	if err != nil {
		return err
	}
	if err := CheckParts(plans, earlier, c); err != nil {
		return err
	}
	r := &invocation{
		Config: c, store: results, earlier: earlier, began: time.Now().UTC().Truncate(time.Millisecond),
		progress: newProgress(c, plans), tuner: newTuner(c.Loader), opened: map[string]*store.Record{},
	}
	defer r.progress.finish()

	// Each round keeps only the plans that need another.
	for rep := 0; len(plans) > 0; rep++ {
		var unfinished []*Plan
		for _, p := range plans {
			more, err := r.runRound(ctx, p, rep)
			if err != nil {
				return errors.Join(append(r.failures, fmt.Errorf("%s: %w", p.spec.Name, err))...)
			}
			if more {
				unfinished = append(unfinished, p)
			}
		}
		plans = unfinished
	}
	if r.failures != nil {
		return &PartialError{r.failures}
	}
	return nil
}

// runRound takes one repetition of a plan, and reports whether it needs more. An error ends the whole run.
func (r *invocation) runRound(ctx context.Context, p *Plan, rep int) (more bool, err error) {
	for _, g := range p.groups {
		r.progress.begin(fmt.Sprintf("repetition %d of %s on %s", rep+1, p.spec.Name, g.data))
		var err error
		if rep == 0 {
			err = r.open(ctx, p, g)
		}
		if err == nil {
			err = r.sample(ctx, g, rep)
		}
		// A failure to load reaches all ranks. After any other, they may be out of step.
		if err != nil && (ctx.Err() != nil || p.mpi && r.loaded != nil) {
			return false, err
		}
		if err != nil {
			r.fail(p, g, rep, err)
		}
	}
	// A plan with nothing to show leaves any earlier manifest in place.
	if !slices.ContainsFunc(p.groups, func(g *group) bool { return g.failure == nil && !p.leavesOut(g) }) {
		return false, nil
	}
	more = slices.ContainsFunc(p.cells(), func(c *cell) bool { return c.lacks(c.Reps - 1) })
	// An interrupted run can be drawn from an early manifest, but must not hide a finished one.
	firstEver := rep == 0 && !slices.ContainsFunc(r.earlier, p.describedBy)
	if !more || firstEver {
		err = r.store.PutManifest(r.manifest(p))
	}
	return more, err
}

// fail takes a group out of the run, and leaves the reason in its cells for the figures and the report.
func (r *invocation) fail(p *Plan, g *group, rep int, err error) {
	g.failure = err
	r.failures = append(r.failures, fmt.Errorf("%s: %w", p.spec.Name, err))
	r.tuner.forgetFailures()

	// Results may be published, so they name no folder.
	why := "failed: " + err.Error()
	facts := g.expected()
	for _, file := range slices.Concat(g.origin.Files, []string{g.problem.Test}) {
		if dir, _ := filepath.Split(file); len(dir) > 1 {
			why = strings.ReplaceAll(why, dir, "")
		}
	}
	if g.origin.Kind == workload.File {
		facts.Name = filepath.Base(g.origin.Files[0])
	}
	for _, c := range g.cells {
		if c.Skipped == "" {
			r.progress.drop(c.weight(rep))
			c.skip(why)
		}
	}
	p.noteData(store.DataUsed{Name: g.data, Facts: facts, Skipped: why})
}

// describedBy reports whether m is the manifest that the plan's own will replace.
func (p *Plan) describedBy(m *store.Manifest) bool {
	return m.Name == p.spec.Name && m.Profile == p.spec.Profile && m.MPI == p.mpi
}

// manifest describes the plan as it stands, with the record or the excuse of each cell.
func (r *invocation) manifest(p *Plan) *store.Manifest {
	m := &store.Manifest{
		Name: p.spec.Name, Profile: p.spec.Profile, MPI: p.mpi, Spec: p.spec.Text,
		Written: time.Now().UTC(), Machine: r.Machine, Build: r.Build, Data: slices.Clone(p.data),
	}
	// Real data that was never loaded is described as it would have been.
	for _, g := range p.groups {
		k := slices.IndexFunc(m.Data, func(d store.DataUsed) bool { return d.Name == g.data && d.Skipped != "" })
		if k >= 0 && g.origin.Kind == workload.Real && g.problem.Source.MaxFeatures > 0 {
			m.Data[k].Facts.NarrowedFrom = g.origin.Entry.Shape.Features
		}
	}
	for _, c := range p.cells() {
		m.Cells = append(m.Cells, c.CellUsed)
	}
	if k := slices.IndexFunc(r.earlier, p.describedBy); k >= 0 {
		r.addOtherParts(p, m, r.earlier[k])
	}
	return m
}
