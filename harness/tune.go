package harness

import (
	"context"
	"maps"
	"sync"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/solvers"
)

// tuner runs each search for a step once. Threads are simulated for it and cost is
// in passes, so that the winner does not depend on the machine's noise.
type tuner struct {
	loader   *workload.Loader
	mutex    sync.Mutex // Guards searches, which parallel jobs look up.
	searches map[string]*search

	pilots    sync.Map   // By problem, the functions that load each once.
	otherSize sync.Mutex // Lets one search at a time load a problem beside the group's own.
}

func newTuner(loader *workload.Loader) *tuner {
	return &tuner{loader: loader, searches: map[string]*search{}}
}

// search is shared by the cells whose trials would be the same, such as locked and lock-free twins.
type search struct {
	once   sync.Once
	tuning *store.Tuning
	err    error
}

// tunings returns how many searches the cell's repetitions take in turn.
func (c *cell) tunings() int {
	if !c.tunes() {
		return 0
	}
	return min(max(c.settings.Tunings, 1), c.Reps)
}

// trialOptions returns the cell's options as the trials before repetition rep run them on so many threads or workers.
func (c *cell) trialOptions(count, rep int) solvers.Options {
	o := c.settings.Options.Runnable()
	// The trials have seeds of their own, so a step is not fitted to the samples that it is judged on.
	stream := uint64(firstTuningStream)
	if rep > 0 {
		stream = tuningStreams + uint64(rep)
	}
	o.Seed = seedFor(o.Seed, stream)
	o.ObserveDelay = false
	if c.mode == spec.OnCluster {
		o.Workers = count
		return o
	}
	if c.program != nil { // A command's threads cannot be simulated.
		o.Threads = count
		return o
	}
	// A round-robin sweep's bound on the delay follows the count.
	if o.MaxDelay > 0 {
		o.MaxDelay = count - 1
	}
	// Trials lose writes only in a sweep that simulates that. For real threads, how many are lost
	// depends on the machine, which must not choose the step. All policies that lose none take the same
	// steps when simulated, and this one needs no atomics.
	losesWrites := c.mode == spec.Simulated && o.Writes == solvers.Racy
	if count == 1 || !losesWrites && o.Writes != solvers.Replica && o.Writes != solvers.Split {
		o.Writes, o.Overlap = solvers.Lock, 0
	}
	o.Threads, o.Simulate = count, true
	o.StepCost = 0
	return o
}

// trialProblem returns the problem of those trials. Data that grows with the workers has the size for that count.
func (c *cell) trialProblem(count, rep int) workload.Recipe {
	problem := c.group.problemFor(rep)
	if c.group.rowsPerWorker > 0 {
		problem.Source.Rows = c.group.rowsPerWorker * count
	}
	return problem
}

// search returns the search for those trials. Its key has all that they depend on, with a file by its path.
func (t *tuner) search(c *cell, count, rep int) *search {
	settings := c.settings
	settings.Options = store.NewOptions(c.trialOptions(count, rep))
	settings.Problem = store.NewProblem(c.trialProblem(count, rep))
	settings.CostModel = 0 // Trials are simulated whether or not the cell is.
	if settings.TunedAt == count && len(settings.Choices) <= 1 {
		settings.TunedAt, settings.TuneOnce = 0, false // The same trials as if every count had its own.
	}
	key := store.Hash(settings)
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.searches[key] == nil {
		t.searches[key] = &search{}
	}
	return t.searches[key]
}

// forgetFailures lets other plans repeat the searches that one plan's failure cut short. None may be under way.
func (t *tuner) forgetFailures() {
	maps.DeleteFunc(t.searches, func(_ string, s *search) bool { return s.err != nil })
}

// stepCount returns the count at which the cell's step is tuned.
func (c *cell) stepCount() int {
	if c.settings.TuneOnce {
		return c.settings.TunedAt
	}
	return c.Threads
}

// remember takes a stored record's tunings, so that they are not repeated for other cells.
func (t *tuner) remember(c *cell) {
	for rep := range c.tunings() {
		if tuning := c.record.TuningOf(rep); tuning != nil {
			s := t.search(c, c.stepCount(), rep)
			s.once.Do(func() { s.tuning = tuning })
		}
	}
}

// tuningFor returns the job's tuning, from its record or by a search on its data, or nil if it has none.
func (t *tuner) tuningFor(ctx context.Context, w *workload.Workload, cpus pool, j *job) (*store.Tuning, error) {
	// Later repetitions reuse the searches of the first ones, in turn.
	if j.rep >= j.tunings() {
		return j.record.TuningOf(j.rep), nil
	}

	// The choice is made at one count for the whole sweep. Only the step is tuned again at the others.
	choices := j.settings.Choices
	if len(choices) > 1 {
		first, err := t.tune(ctx, w, cpus, j, j.settings.TunedAt, choices)
		if err != nil {
			return nil, err
		}
		choices = []store.Choice{first.Winner.Choice}
	}
	return t.tune(ctx, w, cpus, j, j.stepCount(), choices)
}

// tune returns the result of the search at a count. The first caller runs it, and the others wait.
func (t *tuner) tune(
	ctx context.Context, w *workload.Workload, cpus pool, j *job, count int, choices []store.Choice,
) (*store.Tuning, error) {
	s := t.search(j.cell, count, j.rep)
	s.once.Do(func() {
		problem, o := j.trialProblem(count, j.rep), j.trialOptions(count, j.rep)
		if j.group.rowsPerWorker > 0 && count != j.Threads { // The cell of that size has not done this search.
			t.otherSize.Lock()
			defer t.otherSize.Unlock()
			if w, s.err = t.loader.LoadCertified(ctx, problem); s.err != nil {
				return
			}
		}
		on := searcher{cell: j.cell, w: w, cpus: cpus}
		if j.wantsPilot(w, o) {
			on.pilot = t.pilotFor(ctx, j.cell, problem, w, o.Workers)
		}
		s.tuning, s.err = on.tuneChoices(ctx, o, choices)
	})
	return s.tuning, s.err
}
