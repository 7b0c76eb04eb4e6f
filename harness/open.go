package harness

import (
	"context"
	"errors"
	"path/filepath"
	"runtime/debug"
	"slices"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/solvers"
)

// open loads a group's first draw, notes what the data is, and gives each cell its record.
func (r *invocation) open(ctx context.Context, p *plan, g *group) error {
	if p.leavesOut(g) {
		return nil
	}
	cells := slices.DeleteFunc(slices.Clone(g.cells), func(c *cell) bool { return c.Skipped != "" })
	// Data on which nothing can run is not worth loading.
	if len(cells) == 0 && len(g.cells) > 0 {
		first := slices.IndexFunc(g.cells, func(c *cell) bool { return c.Skipped != store.NotRun })
		p.noteSkipped(g, g.cells[first].Skipped)
		return nil
	}
	if g.origin.Absent() {
		p.noteSkipped(g, store.NoFile)
		return nil
	}
	if g.origin.Missing && p.spec.Profile == "paper" {
		r.Loader.Notef("%s", g.origin.Advice())
	}

	// Generated data that does not fit in memory skips its cells. A file that does not fit is an error.
	w, err := r.load(g.problem)
	if _, tooLarge := errors.AsType[*machine.MemoryError](err); tooLarge && g.origin.Kind != workload.File {
		for _, c := range cells {
			c.skip(err.Error())
		}
		p.noteSkipped(g, err.Error())
		return nil
	}
	if err != nil {
		return err
	}

	// Large data has its overlap measured only if describing it is all that the spec does.
	used := store.DataUsed{Name: g.data, Facts: w.Facts, Grows: g.rowsPerWorker > 0}
	const affordable = 256 << 20 // Bytes of data.
	if !p.MPI && (len(cells) == 0 || w.X.Bytes() < affordable) {
		used.Overlap = new(workload.MeasureOverlap(w.X))
	}
	p.NoteData(used)
	g.first = w.Facts
	if len(cells) == 0 {
		return ctx.Err()
	}
	optimum, err := g.certify(ctx, w)
	if err != nil {
		return err
	}
	for _, c := range cells {
		if err := r.openRecord(c, w, optimum); err != nil {
			return err
		}
	}
	return nil
}

// load keeps one problem in memory at a time.
func (r *invocation) load(problem workload.Recipe) (*workload.Workload, error) {
	key := store.Hash(problem)
	if r.loaded != nil && r.loadedKey == key {
		return r.loaded, nil
	}

	// Let go of the last problem first, so that two never have to fit at once.
	const large = 64 << 20 // Bytes.
	wasLarge := r.loaded != nil && r.loaded.Facts.Bytes > large
	r.loaded = nil
	if wasLarge {
		debug.FreeOSMemory()
	}
	w, err := r.Loader.Load(problem)
	r.loaded, r.loadedKey = w, key
	return w, err
}

// certify finds each draw's optimum once, even where there is no cache on disk.
func (g *group) certify(ctx context.Context, w *workload.Workload) (solvers.Optimum, error) {
	if optimum, known := g.optima[w.Facts.Digest]; known {
		w.Recall(optimum)
	}
	optimum, err := w.Certify(ctx)
	if err == nil {
		g.optima[w.Facts.Digest] = optimum
	}
	return optimum, err
}

// noteSkipped describes data that was not loaded, as it would have been.
func (p *plan) noteSkipped(g *group, why string) {
	o := g.origin
	facts := workload.Facts{
		Name: g.name(), Kind: o.Kind, Rows: o.Shape.Rows, Features: o.Cols(), PublishedRows: o.Entry.Shape.Rows,
	}
	if g.problem.Source.MaxFeatures > 0 {
		facts.NarrowedFrom = o.Entry.Shape.Features
	}
	p.NoteData(store.DataUsed{Name: g.data, Facts: facts, Skipped: why})
}

// name returns that of the group's file, or of its entry in the catalogue.
func (g *group) name() string {
	if g.origin.Kind == workload.File {
		return filepath.Base(g.origin.Files[0])
	}
	return g.origin.Entry.Name
}

// openRecord gives a cell the record that another cell has opened, or else the stored one, or else a new
// one. The runs that this saves come off the progress's total.
func (r *invocation) openRecord(c *cell, w *workload.Workload, optimum solvers.Optimum) error {
	c.record = &store.Record{
		Settings: c.settings, Data: w.Facts, Build: c.build, Machine: r.machine,
		Lambda: w.Lambda, Smoothness: w.Problem.Smoothness(), Optimum: optimum,
	}
	key := c.record.Key()
	if shared := r.opened[key]; shared != nil {
		c.record = shared
		r.progress.drop(c.weight(0))
		return nil
	}
	stored, err := r.stored.Latest(key)
	if err != nil {
		return err
	}
	switch {
	case stored == nil:
	case r.Force:
		c.record.Generation = stored.Generation + 1
	default:
		c.record = stored
		r.tuner.remember(c)
	}
	r.opened[key] = c.record
	r.progress.drop(c.weight(0) - c.weight(len(c.record.Samples)))
	return nil
}
