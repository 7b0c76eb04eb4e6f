package harness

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

// An invocation is the state of one call of measure.
type invocation struct {
	*setup
	stored   *store.Store // As it was when the invocation began.
	log      *store.Log
	began    time.Time
	progress *progress
	tuner    *tuner

	// opened has the records of this invocation by key. Cells with the same settings share one, in any spec.
	opened map[string]*store.Record

	blocks map[string][]*store.Block // Those of this invocation, by each of their series.

	finished []*plan
	failures []error

	// The one problem that is in memory, and the hash of its description.
	loaded    *workload.Workload
	loadedKey string
}

// measure takes the samples that the plans lack, and returns the plans that it has written a last manifest of.
//
// It goes in rounds over all plans. Each has blocks, and every second one first takes a repetition of every cell.
// So a cell's times are spread over the whole run, and their scatter includes the machine's drift.
// Data that fails is left out of the later rounds, and is in the error. All else is finished.
func (c *setup) measure(ctx context.Context, plans []*plan, stored *store.Store) (finished []*plan, err error) {
	log, err := store.NewLog(c.Results)
	if err != nil {
		return nil, err
	}
	r := &invocation{
		setup: c, stored: stored, log: log, began: time.Now().UTC().Truncate(time.Millisecond),
		progress: newProgress(c.Config, plans), tuner: newTuner(c.Loader), opened: map[string]*store.Record{},
		blocks: map[string][]*store.Block{},
	}
	defer r.progress.finish()

	// Each round keeps only the plans that need another.
	for round := 0; len(plans) > 0; round++ {
		var unfinished []*plan
		for _, p := range plans {
			more, err := r.runRound(ctx, p, round)
			if err != nil {
				return nil, errors.Join(append(r.failures, fmt.Errorf("%s: %w", p.Name, err), log.Close())...)
			}
			if more {
				unfinished = append(unfinished, p)
			}
		}
		plans = unfinished
	}
	return r.finished, errors.Join(append(r.failures, log.Close())...)
}

// runRound takes one round of a plan, and reports whether it needs more. An error ends the whole run.
func (r *invocation) runRound(ctx context.Context, p *plan, round int) (more bool, err error) {
	rep := round / store.RoundsPerRep
	for _, g := range p.groups {
		r.progress.begin(fmt.Sprintf("round %d of %s on %s", round+1, p.spec.Name, g.data))
		var err error
		if round == 0 {
			err = r.open(ctx, p, g)
		}
		if err == nil {
			err = r.sample(ctx, g, rep)
		}
		if err == nil {
			err = r.timeRound(ctx, g, round)
		}
		// A failure to load reaches all ranks. After any other, they may be out of step.
		if err != nil && (ctx.Err() != nil || p.MPI && r.loaded != nil) {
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
	more = slices.ContainsFunc(p.cells(), func(c *cell) bool { return c.lacks(c.Reps-1) || round+1 < c.Rounds })
	if !more {
		r.finished = append(r.finished, p)
	}
	if !more || round == 0 {
		err = r.putManifest(p, more)
	}
	return more, err
}

func (r *invocation) putManifest(p *plan, unfinished bool) error {
	m := p.manifest()
	m.Written, m.Unfinished = time.Now().UTC(), unfinished
	if old := p.earlier; old != nil {
		if !m.Written.After(old.Written) { // Another host's clock may be ahead.
			m.Written = old.Written.Add(time.Millisecond)
		}
		if _, changed := m.Join(old); changed != nil && m.Unlike(old) == "" {
			r.Loader.Notef("%s: the data %s is not what its other parts ran on; run those again",
				m.Name, strings.Join(changed, ", "))
		}
	}
	return r.log.PutManifest(m)
}

// fail takes a group out of the run, and leaves the reason in its cells for the figures and the report.
func (r *invocation) fail(p *plan, g *group, rep int, err error) {
	err = inSpecKeys(err)
	g.failure = err
	r.failures = append(r.failures, fmt.Errorf("%s: %w", p.spec.Name, err))
	r.tuner.forgetFailures()

	// Results may be published, so they name no folder.
	why := "failed: " + err.Error()
	for _, file := range slices.Concat(g.origin.Files, []string{g.problem.Test}) {
		if dir, _ := filepath.Split(file); len(dir) > 1 {
			why = strings.ReplaceAll(why, dir, "")
		}
	}
	for _, c := range g.cells {
		if c.Skipped == "" {
			r.progress.drop(c.weight(rep))
			c.skip(why)
		}
	}
	p.noteSkipped(g, why)
}

// inSpecKeys rewrites a reader's advice, which names the flags of solve, in the keys of a spec's data.
func inSpecKeys(err error) error {
	reworded := strings.NewReplacer(
		"--label-column ", "label_column: ", "--ignore-columns ", "ignore_columns: ",
		"--header ", "header: ", "--input-format ", "format: ", "--keep-columns ", "keep_columns: ",
		"--skip-bad-rows", "skip_bad_rows: true", "--loss ", "loss: ", "--index-base ", "index_base: ",
		"--positive A,B", "positive: [A, B]",
	).Replace(err.Error())
	if reworded == err.Error() {
		return err
	}
	return errors.New(reworded)
}
