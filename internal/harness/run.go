package harness

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/workload"
	"github.com/vrbench/vrbench/solvers"
)

type runner struct {
	Config
	store    *store.Store
	sitting  time.Time
	progress *progress
	tuner    *tuner
	fresh    map[string]bool // The records begun in this sitting, which Force must not begin again.
	warned   map[string]bool
}

// Run measures what the plans lack in the store, and writes their manifests.
func Run(ctx context.Context, plans []*Plan, results *store.Store, c Config) error {
	earlier, err := results.Manifests() // Also refuses a folder of a newer format before any work.
	if err != nil {
		return err
	}
	r := &runner{
		Config: c, store: results, sitting: time.Now().UTC().Truncate(time.Millisecond), progress: newProgress(c.Progress, plans),
		tuner: &tuner{searches: map[string]*search{}}, fresh: map[string]bool{}, warned: map[string]bool{},
	}
	defer r.progress.finish()
	for _, p := range plans {
		m := &store.Manifest{
			Name: p.spec.Name, Profile: p.spec.Profile, MPI: p.mpi, Spec: p.spec.Text, Machine: c.Machine, Build: c.Build,
		}
		for _, g := range p.groups {
			if err := r.runGroup(ctx, p.spec, g, m); err != nil {
				return fmt.Errorf("%s: %w", p.spec.Name, err)
			}
		}
		for _, cell := range p.cells() {
			m.Cells = append(m.Cells, cell.CellUsed)
		}
		addOtherSizes(m, earlier)
		m.Written = time.Now().UTC()
		if err := results.PutManifest(m); err != nil {
			return err
		}
	}
	return nil
}

// addOtherSizes lets MPI jobs of several sizes add up to one figure.
func addOtherSizes(m *store.Manifest, earlier []*store.Manifest) {
	for _, old := range earlier {
		if m.MPI && old.MPI && old.Name == m.Name && old.Profile == m.Profile && old.Spec == m.Spec && len(m.Cells) > 0 {
			workers := m.Cells[0].Threads
			m.Cells = append(m.Cells, slices.DeleteFunc(slices.Clone(old.Cells), func(c store.CellUsed) bool { return c.Threads == workers })...)
		}
	}
}

func (r *runner) runGroup(ctx context.Context, s *spec.Spec, g *group, m *store.Manifest) error {
	cells := slices.DeleteFunc(slices.Clone(g.cells), func(c *cell) bool { return c.Skipped != "" })
	if len(cells) == 0 && len(g.cells) > 0 {
		noteData(m, store.DataUsed{Name: g.data, Facts: g.expected(), Skipped: g.cells[0].Skipped})
		return nil
	}
	if name := g.origin.Entry.Name; g.origin.Missing && s.Profile == "paper" && !r.warned[name] {
		r.warned[name] = true
		r.Loader.Notef("%s", g.origin.Advice())
	}
	r.progress.begin(s.Name + ": " + g.data)
	debug.FreeOSMemory() // The last group's data.
	w, err := r.Loader.Load(g.problem)
	if _, tooLarge := errors.AsType[*machine.MemoryError](err); tooLarge && g.origin.Kind != workload.File {
		for _, c := range cells {
			c.skip(err.Error())
		}
		noteData(m, store.DataUsed{Name: g.data, Facts: g.expected(), Skipped: err.Error()})
		return nil
	}
	if err != nil {
		return err
	}
	used := store.DataUsed{Name: g.data, Facts: w.Facts}
	if r.Loader.World == nil && (len(s.Variants) == 0 || w.X.Bytes() < 1<<28) {
		used.Overlap = new(workload.MeasureOverlap(w.X))
	}
	noteData(m, used)
	if len(cells) == 0 {
		return ctx.Err()
	}
	return r.measure(ctx, w, cells)
}

// expected describes data that was not loaded.
func (g *group) expected() workload.Facts {
	o := g.origin
	return workload.Facts{Name: o.Entry.Name, Kind: o.Kind, Rows: o.Shape.Rows, Features: o.Cols(), PublishedRows: o.Entry.Shape.Rows}
}

// noteData keeps, for each name, the largest data that was loaded.
func noteData(m *store.Manifest, used store.DataUsed) {
	k := slices.IndexFunc(m.Data, func(d store.DataUsed) bool { return d.Name == used.Name })
	if k < 0 {
		m.Data = append(m.Data, used)
	} else if used.Skipped == "" && (m.Data[k].Skipped != "" || used.Facts.Rows > m.Data[k].Facts.Rows) {
		m.Data[k] = used
	}
}

func (r *runner) measure(ctx context.Context, w *workload.Workload, cells []*cell) error {
	optimum, err := w.Certify(ctx)
	if err != nil {
		return err
	}
	lacking, err := r.openRecords(w, optimum, cells)
	if err != nil {
		return err
	}
	// Tuning and simulation have no real clock, so they may share the machine.
	var memory float64
	for _, c := range lacking {
		memory = max(memory, c.settings.Options.Memory(w.Facts.Rows, w.Facts.Features, 0))
	}
	together := r.Machine.CPUs
	for together > 1 && (r.Loader.World != nil || machine.Fit("", float64(w.Facts.Bytes)+2*memory*float64(together)) != nil) {
		together--
	}
	err = inParallel(ctx, r.tuner.leadersFirst(lacking), together, func(ctx context.Context, c *cell) error {
		defer r.progress.advance(c.tuningWeight())
		return r.skipIfRefused(c, r.tuner.prepare(ctx, w, c))
	})
	if err != nil {
		return err
	}
	var timed, untimed []*cell
	for _, c := range lacking {
		if c.mode == spec.Measured || r.Loader.World != nil {
			timed = append(timed, c)
		} else {
			untimed = append(untimed, c)
		}
	}
	err = inParallel(ctx, untimed, together, func(ctx context.Context, c *cell) error { return r.interleave(ctx, w, []*cell{c}) })
	if err == nil {
		err = r.interleave(ctx, w, timed)
	}
	for _, c := range cells { // Cells with the same settings share a record, and its fate.
		if k := slices.IndexFunc(lacking, func(o *cell) bool { return o.record == c.record }); k >= 0 && lacking[k].Skipped != "" {
			c.skip(lacking[k].Skipped)
		}
	}
	return err
}

// openRecords gives each cell its record, and returns one cell for each record that lacks samples.
func (r *runner) openRecords(w *workload.Workload, optimum solvers.Optimum, cells []*cell) ([]*cell, error) {
	var lacking []*cell
	opened := map[string]*store.Record{}
	for _, c := range slices.SortedStableFunc(slices.Values(cells), func(a, b *cell) int { return b.Reps - a.Reps }) {
		c.record = &store.Record{
			Settings: c.settings, Data: w.Facts, Build: r.Build, Machine: r.Machine,
			Lambda: w.Lambda, Smoothness: w.Problem.Smoothness(), Optimum: optimum,
		}
		c.Record = c.record.Key()
		if shared := opened[c.Record]; shared != nil {
			c.record = shared
			r.progress.drop(c.tuningWeight() + c.Reps)
			continue
		}
		stored, err := r.store.Record(c.Record)
		if err != nil {
			return nil, err
		}
		if stored != nil && (!r.Force || r.fresh[c.Record]) {
			c.record = stored
			r.tuner.remember(c)
		}
		opened[c.Record], r.fresh[c.Record] = c.record, true
		if have := len(c.record.Samples); have < c.Reps {
			lacking = append(lacking, c)
			r.progress.drop(have)
		} else {
			r.progress.drop(c.tuningWeight() + c.Reps)
		}
	}
	return lacking, nil
}

// interleave makes repetitions the outer loop, so that the machine's drift hits all cells alike.
// Each has its own order, lest one cell always inherit another's cold caches. A record is saved after each sample.
func (r *runner) interleave(ctx context.Context, w *workload.Workload, cells []*cell) error {
	for rep, more := 0, true; more; rep++ {
		more = false
		for _, k := range rand.New(rand.NewPCG(uint64(rep), 0)).Perm(len(cells)) {
			c := cells[k]
			if more = more || rep+1 < c.Reps; rep >= c.Reps || rep < len(c.record.Samples) {
				continue
			}
			o := c.record.Options
			o.Seed = seedFor(c.settings.Options.Seed, rep+1)
			if c.mode == spec.Measured {
				// Otherwise the cell after a long run, during which idle memory went back to the system, would alone pay for page faults.
				const enough = 1 << 27
				runtime.GC()
				machine.Prefault(int(min(o.Memory(w.Facts.Rows, w.Facts.Features, 0), enough)))
			}
			result, err := w.Solve(ctx, o)
			if err == nil {
				c.record.Options = result.Options
				c.record.Options.Seed, c.record.Options.Optimum = 0, nil
				c.record.Samples = append(c.record.Samples, store.NewSample(result, r.sitting))
				err = r.store.PutRecord(c.record)
			}
			if err := r.skipIfRefused(c, err); err != nil {
				return err
			}
			r.progress.sampled()
		}
	}
	return nil
}

// skipIfRefused turns a refusal that only the loaded data could reveal into a skipped cell.
func (r *runner) skipIfRefused(c *cell, err error) error {
	_, tooLarge := errors.AsType[*machine.MemoryError](err)
	if _, refused := errors.AsType[*solvers.OptionError](err); (tooLarge || refused) && r.Loader.World == nil {
		c.skip(err.Error())
		return nil
	}
	if err != nil && !errors.Is(err, context.Canceled) {
		return fmt.Errorf("%s on %s: %w", c.Variant, c.Data, err)
	}
	return err
}

// seedFor derives a run's seed from the root. Stream 0 is for tuning, and stream k for repetition k of every cell.
func seedFor(root uint64, stream int) uint64 {
	return rand.NewPCG(root, uint64(stream)).Uint64() >> 11 // Exact in any JSON reader.
}

func inParallel(ctx context.Context, cells []*cell, limit int, work func(context.Context, *cell) error) error {
	workers, ctx := errgroup.WithContext(ctx)
	workers.SetLimit(limit)
	for _, c := range cells {
		workers.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return work(ctx, c)
		})
	}
	return workers.Wait()
}
