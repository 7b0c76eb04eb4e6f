package harness

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/engine/cluster"
	"github.com/vrbench/vrbench/internal/engine/steps/simulated"
	"github.com/vrbench/vrbench/internal/engine/steps/split"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/outside"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/embedded"
	"github.com/vrbench/vrbench/solvers"
)

// A plan is a spec's cells, grouped by the problem that they share. Running it fills in its cells and data.
type plan struct {
	store.Manifest // Without its cells, which the groups have.
	spec           *spec.Spec
	groups         []*group

	speedups []claims.Test   // Nil unless it is only to decide those.
	earlier  *store.Manifest // The figure as the results folder had it, or nil.
}

// A group is the cells on one problem: a data entry at one size, λ and L1 weight.
type group struct {
	data    string
	problem workload.Recipe
	origin  workload.Origin
	cells   []*cell
	pairs   []pair
	first   workload.Facts // Of the first draw, once the group is opened.

	draws         int                        // How many versions of the data the repetitions take in turn; 1 for files.
	rowsPerWorker int                        // 0 unless the data grows with the workers.
	optima        map[string]solvers.Optimum // By the data's digest.
	failure       error                      // What ended the group's runs, if anything did.
}

// cell is a spec's cell with all that is needed to run it.
type cell struct {
	store.CellUsed
	group    *group
	mode     spec.Mode
	settings store.Settings
	build    store.Build
	record   *store.Record // Nil until the group is opened. Cells with the same key share one.
	hasStep  bool
	program  *outside.Program // Nil unless the cell is a command that can run.
}

// newPlan lays out a spec's cells, and finds what can be known to be wrong before any data is read.
func (c *setup) newPlan(s *spec.Spec) (*plan, error) {
	p := &plan{spec: s, Manifest: store.Manifest{
		Name: s.Name, Profile: s.Profile, MPI: c.Loader.World != nil, Spec: s.Text,
		Machine: c.machine, Build: c.build, Part: c.part(),
	}}

	// A spec that only lists its data has groups without cells.
	for _, data := range s.Data {
		if len(s.Variants) == 0 {
			if _, err := p.group(spec.Cell{Data: data.Name}, c); err != nil {
				return nil, err
			}
		}
	}
	for k := range s.Sweeps {
		w := &s.Sweeps[k]
		if c.Loader.World != nil && w.Mode != spec.OnCluster {
			return nil, fmt.Errorf("%s has a sweep on threads, which MPI cannot run: name only specs for a cluster",
				s.Name)
		}
		counts := c.counts(w)
		for _, at := range s.Cells(w, counts) {
			// The command line may have changed the counts since the spec was checked.
			if err := s.CheckCell(at); err != nil {
				return nil, err
			}
			g, err := p.group(at, c)
			if err != nil {
				return nil, err
			}
			planned := c.newCell(s, at, g, s.VariantNamed(at.Variant).Counts(counts)[0])
			if err := planned.findProgram(s); err != nil {
				return nil, err
			}
			if s.BetweenReps > 0 && !s.FixesThreads(at.Variant) && c.between(w, at.Threads, counts) {
				planned.Reps = min(planned.Reps, s.BetweenReps)
			}
			g.cells = append(g.cells, planned)
		}
	}

	// An MPI job with nothing to run is a mistake, and the first cell says which.
	runs := func(c *cell) bool { return c.Skipped == "" }
	if len(s.Variants) > 0 && p.MPI && !slices.ContainsFunc(p.cells(), runs) {
		return nil, fmt.Errorf("%s: %s", s.Name, p.cells()[0].Skipped)
	}
	c.trim(p)
	c.planBlocks(p)
	return p, nil
}

// counts returns a sweep's thread or worker counts on this machine, in ascending order.
func (c *setup) counts(w *spec.Sweep) []int {
	counts := slices.Clone(w.Counts())
	switch {
	case c.Loader.World != nil:
		counts = []int{c.Loader.World.Size - 1} // Rank 0 is the server.
	case w.Mode == spec.OnCluster && len(c.Workers) > 0:
		counts = slices.Clone(c.Workers)
	case w.Mode == spec.Measured && len(c.Threads) > 0:
		// A serial sweep stays serial, and one that starts at 1 keeps it as the base of its speedups.
		if slices.Max(counts) > 1 {
			counts = slices.Clone(c.Threads)
			if slices.Contains(w.Threads, 1) {
				counts = append(counts, 1)
			}
		}
	case w.Mode == spec.Measured && slices.Max(counts) > c.machine.CPUs:
		// The counts beyond this machine are skipped, so add the most that it can run.
		counts = append(counts, c.machine.CPUs)
	}
	slices.Sort(counts)
	return slices.Compact(counts)
}

// between reports whether a measured count only fills in a curve: claims are judged on the most threads, and
// machines are compared on one and two. Counts or repetitions from the command line are all taken in full.
func (c *setup) between(w *spec.Sweep, threads int, counts []int) bool {
	greatest := min(slices.Max(counts), c.machine.CPUs)
	return w.Mode == spec.Measured && len(c.Threads) == 0 && c.Reps == 0 && 2 < threads && threads < greatest
}

// group returns a cell's, and adds it if it is new.
func (p *plan) group(at spec.Cell, c *setup) (*group, error) {
	data, problem := at.Data, p.spec.Workload(at)
	for _, g := range p.groups {
		alike := g.problem.Lambda == problem.Lambda && g.problem.L1 == problem.L1
		if alike && g.data == data && g.problem.Source.Rows == problem.Source.Rows {
			return g, nil
		}
	}
	origin, err := c.Loader.Resolve(problem.Source)
	if err == nil && origin.Kind != workload.File && origin.Entry.Graph != (problem.Loss == solvers.VertexCover) {
		err = fmt.Errorf("loss %s does not suit %s: vertex-cover is for graphs, and graphs for it",
			problem.Loss, origin.Entry.Name)
	}
	if err != nil {
		return nil, p.spec.DataError(data, "source", err)
	}
	if err := origin.CheckTest(problem.Test); err != nil {
		return nil, p.spec.DataError(data, "test", err)
	}
	// A limit that narrows nothing is no part of the work, and so must not reach keys and names.
	generated := origin.Files == nil && !origin.Absent()
	if generated || origin.Kind == workload.Real && origin.Shape.Features == origin.Entry.Shape.Features {
		problem.Source.MaxFeatures = 0
	}
	d := p.spec.DataNamed(data)
	g := &group{
		data: data, problem: problem, origin: origin,
		draws: 1, rowsPerWorker: d.RowsPerWorker, optima: map[string]solvers.Optimum{},
	}
	// Only generated data can be drawn again.
	if origin.Files == nil {
		g.draws = d.Draws
	}
	p.groups = append(p.groups, g)
	p.noteSkipped(g, store.NotRun)
	return g, nil
}

// problemFor returns the problem of a repetition. The first draw has the root seed.
func (g *group) problemFor(rep int) workload.Recipe {
	problem := g.problem
	if draw := rep % g.draws; draw > 0 {
		problem.Source.Seed = seedFor(problem.Source.Seed, drawStreams+uint64(draw))
	}
	return problem
}

// newCell works out a cell's settings, and skips it if it cannot run here. The settings are hashed into
// its record's key, so a field that does not apply stays zero. firstCount is the sweep's least count.
func (c *setup) newCell(s *spec.Spec, at spec.Cell, g *group, firstCount int) *cell {
	w := s.SweepNamed(at.Sweep)
	v := s.VariantNamed(at.Variant)
	o := s.Options(at)
	o.Seed = s.Seed
	o.Timeout = cmp.Or(c.Deadline, o.Timeout)
	if c.Loader.World != nil {
		// Real ranks have a real clock, so the model and its budget do not apply.
		o.Cluster, o.Model, o.MaxSeconds = solvers.MPI, nil, 0
	}
	planned := &cell{
		CellUsed: store.CellUsed{Cell: at, Reps: cmp.Or(c.Reps, w.Reps)}, group: g, mode: w.Mode,
		settings: store.Settings{
			Problem: store.NewProblem(g.problem), Options: store.NewOptions(o), Step: s.StepOf(at),
			Command: (*store.Command)(v.Outside()),
		},
		hasStep: v.HasStep(), build: c.build,
	}

	// What identifies the data, and the code that gives the settings their meaning.
	settings := &planned.settings
	if g.origin.Kind == workload.File {
		settings.Problem.Source.Name = "" // The digest stands for it, wherever it lies.
	}
	if g.draws > 1 {
		settings.Draws = g.draws
	}
	if g.origin.Files == nil {
		settings.Generator = g.origin.Entry.Revision
	}
	switch {
	case o.Model != nil:
		settings.CostModel = cluster.ModelRevision
	case o.Simulate:
		settings.CostModel = simulated.Revision
	}
	for _, m := range solvers.Methods() {
		if m.Name == cmp.Or(o.Solver, "svrg") && settings.Command == nil {
			settings.Solver = m.Revision
		}
	}
	if (settings.Command != nil || slices.Contains(embedded.Methods, o.Solver)) && g.problem.Loss.BuiltIn() {
		planned.build = c.builtIn // So that editing a program's own solver keeps the records of its baselines.
	}
	if o.Writes == solvers.Split && at.Threads > 1 {
		settings.Split = split.Revision
	}
	if v.AsAnalysed {
		settings.Analysed = v.Theorem
	}

	// How the step is tuned, if it is.
	if settings.Step == (spec.Step{}) {
		settings.Choices = store.NewChoices(v.Solver, v.Tune)
		settings.TuneFromOverL = v.TuneFrom
		settings.TuneOnce = w.TuneOnce
		// What is tuned once for the whole sweep is tuned at its least count.
		if w.TuneOnce || len(v.Tune) > 1 {
			settings.TunedAt = firstCount
			settings.PerWorker = g.rowsPerWorker > 0
		}
	}
	if tunings := s.DataNamed(at.Data).Tunings; tunings > 1 && planned.tunes() {
		settings.Tunings = tunings
	}
	if why := c.obstacle(planned); why != "" {
		planned.skip(why)
	}
	return planned
}

// obstacle returns why a cell cannot run on this machine or cluster, or "" if nothing is known against it.
func (c *setup) obstacle(at *cell) string {
	g := at.group
	rows := g.origin.Shape.Rows // 0 for a file that has not been read.
	switch {
	case g.origin.Absent():
		return store.NoFile
	case at.mode == spec.Measured && at.Threads > c.machine.CPUs:
		return fmt.Sprintf("needs %d CPUs", at.Threads)
	case c.Loader.World != nil && at.NotUnderMPI() != "":
		return at.NotUnderMPI()
	case at.mode == spec.OnCluster && rows > 0 && at.Threads > rows:
		return fmt.Sprintf("more workers (%d) than rows (%d)", at.Threads, rows)
	case rows > 0:
		size := fmt.Sprintf("%d rows × %d features", rows, g.origin.Cols())
		if err := machine.Fit(size, g.memory(at.settings.Options.Runnable())); err != nil {
			return err.Error()
		}
	}
	return ""
}

// skip takes the cell out of the run. The manifest gives the reason in place of a record.
func (c *cell) skip(why string) {
	c.Skipped = why
	c.Reps, c.Rounds = 0, 0
}

// memory estimates a run's bytes in one process, or 0 for a file that has not been read.
func (g *group) memory(o solvers.Options) float64 {
	rows, bytes := g.origin.Shape.Rows, g.origin.Bytes()
	if o.Cluster == solvers.MPI {
		rows, bytes = rows/o.Workers, bytes/float64(o.Workers)
	}
	return o.Memory(rows, g.origin.Cols(), bytes)
}

// cells returns the cells of all groups, skipped ones included.
func (p *plan) cells() []*cell {
	var all []*cell
	for _, g := range p.groups {
		all = append(all, g.cells...)
	}
	return all
}

// manifest describes the plan as it stands, with the record or the excuse of each cell.
func (p *plan) manifest() *store.Manifest {
	m := p.Manifest
	for _, c := range p.cells() {
		used := c.CellUsed
		if c.Skipped == "" && c.record != nil {
			used.Record = c.record.ID
		}
		m.Cells = append(m.Cells, used)
	}
	return &m
}

// tunes reports whether a search comes before the cell's runs: for its step, or among its choices.
func (c *cell) tunes() bool {
	return c.Skipped == "" && c.settings.Step == spec.Step{} && (c.hasStep || len(c.settings.Choices) > 0)
}
