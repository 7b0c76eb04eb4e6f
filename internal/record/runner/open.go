package runner

import (
	"context"
	"errors"
	"runtime/debug"
	"slices"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/solvers"
)

// open loads a group's first draw, notes what the data is, and gives each cell its record.
func (r *invocation) open(ctx context.Context, p *Plan, g *group) error {
	if p.leavesOut(g) {
		p.noteData(store.DataUsed{Name: g.data, Facts: g.expected(), Skipped: store.NotRun})
		return nil
	}
	cells := slices.DeleteFunc(slices.Clone(g.cells), func(c *cell) bool { return c.Skipped != "" })
	// Data on which nothing can run is not worth loading.
	if len(cells) == 0 && len(g.cells) > 0 {
		first := slices.IndexFunc(g.cells, func(c *cell) bool { return c.Skipped != store.NotRun })
		p.noteData(store.DataUsed{Name: g.data, Facts: g.expected(), Skipped: g.cells[first].Skipped})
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
		p.noteData(store.DataUsed{Name: g.data, Facts: g.expected(), Skipped: err.Error()})
		return nil
	}
	if err != nil {
		return err
	}

	// Large data has its overlap measured only if describing it is all that the spec does.
	used := store.DataUsed{Name: g.data, Facts: w.Facts}
	const affordable = 256 << 20 // Bytes of data.
	if !p.mpi && (len(cells) == 0 || w.X.Bytes() < affordable) {
		used.Overlap = new(workload.MeasureOverlap(w.X))
	}
	p.noteData(used)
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
func (r *invocation) load(problem workload.Problem) (*workload.Workload, error) {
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

// expected describes data that was not loaded.
func (g *group) expected() workload.Facts {
	o := g.origin
	return workload.Facts{
		Name: o.Entry.Name, Kind: o.Kind, Rows: o.Shape.Rows, Features: o.Cols(), PublishedRows: o.Entry.Shape.Rows,
	}
}

func (p *Plan) noteData(used store.DataUsed) { p.data = withData(p.data, used) }

// withData keeps, for each name, the largest data that was loaded, or else the first reason why none could be.
func withData(all []store.DataUsed, used store.DataUsed) []store.DataUsed {
	kept := lists.FindOrAdd(&all, used, func(d store.DataUsed) bool { return d.Name == used.Name })
	larger := used.Skipped == "" && (kept.Skipped != "" || used.Facts.Rows > kept.Facts.Rows)
	if larger || kept.Skipped == store.NotRun && used.Skipped != store.NotRun {
		*kept = used
	}
	return all
}

// openRecord gives a cell the record that another cell has opened, or else the stored one, or else a new
// one. The runs that this saves come off the progress's total.
func (r *invocation) openRecord(c *cell, w *workload.Workload, optimum solvers.Optimum) error {
	c.record = &store.Record{
		Settings: c.settings, Data: w.Facts, Build: c.build, Machine: r.Machine,
		Lambda: w.Lambda, Smoothness: w.Problem.Smoothness(), Optimum: optimum,
	}
	c.Record = c.record.Key()
	if shared := r.opened[c.Record]; shared != nil {
		c.record = shared
		r.progress.drop(c.weight(0))
		return nil
	}
	stored, err := r.store.Record(c.Record)
	if err != nil {
		return err
	}
	if stored != nil && !r.Force {
		c.record = stored
		r.tuner.remember(c)
	}
	r.opened[c.Record] = c.record
	r.progress.drop(c.weight(0) - c.weight(len(c.record.Samples)))
	return nil
}
