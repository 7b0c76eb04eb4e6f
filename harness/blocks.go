package harness

import (
	"context"
	"slices"
	"time"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/solvers"
)

// Times are divided only by their neighbours. This file times the cells whose times are divided in blocks.

const (
	// fewestRounds is as many samples as benchstat needs to tell a difference.
	fewestRounds = 4

	// longestWhole is the seconds beyond which a block has only a stretch of a run. The machine would change during
	// a longer one.
	longestWhole = 0.1

	// mostBlocks is how many a line-up has in a round, if there is time.
	mostBlocks = 5
)

// A pair is two cells that must share blocks, or one cell twice.
type pair [2]*cell

func (p pair) threads() int { return max(p[0].Threads, p[1].Threads) }

func (p pair) reps() int { return min(p[0].Reps, p[1].Reps) }

func (p pair) rounds() int {
	if p.reps() == 0 {
		return 0
	}
	return max(store.RoundsPerRep*p.reps(), fewestRounds)
}

// planBlocks gives the groups their pairs, and the cells their rounds.
func (c *setup) planBlocks(p *plan) {
	cells := map[spec.Cell]*cell{}
	var pairs []pair
	for _, at := range p.cells() {
		cells[at.Cell] = at
		// Where the spec saves on whole runs, blocks give the benchmarks their samples.
		saves := c.Reps == 0 && at.Reps < min(fewestRounds, p.spec.SweepNamed(at.Sweep).Reps)
		if saves && at.mode == spec.Measured && !p.spec.NoBenchmarks {
			pairs = append(pairs, pair{at, at})
		}
	}
	for _, divided := range claims.Divided(metric.Planned(p.spec, p.manifest())) {
		if both := (pair{cells[divided[0]], cells[divided[1]]}); both[0] != nil && both[1] != nil {
			pairs = append(pairs, both)
		}
	}
	for _, both := range pairs {
		if g := both[0].group; both.rounds() > 0 && g == both[1].group {
			g.pairs = append(g.pairs, both)
			for _, at := range both {
				at.Rounds = max(at.Rounds, both.rounds())
			}
		}
	}
	for _, g := range p.groups {
		for range g.allLineUps {
			c.lineUps++
		}
	}
}

// A lineUp is the first half of a block: the cells that pairs link on one number of threads.
type lineUp struct {
	cells []*cell
	reps  int // The least among them.
}

// order puts the cells on one thread first, so that the others' runs are close together and share a placement.
// Within that it rotates them, lest one always follow another.
func (l *lineUp) order(turn int) []*cell {
	first := turn % len(l.cells)
	cells := slices.Concat(l.cells[first:], l.cells[:first])
	slices.SortStableFunc(cells, func(a, b *cell) int { return a.Threads - b.Threads })
	return cells
}

// roundSeconds returns for how long a line-up goes on with its blocks in a round, given how many such turns the
// invocation has and the seconds of its cells' whole runs. A run of many specs spends less on each.
func roundSeconds(lineUps int, whole float64) float64 {
	const forAll, forOne = 72, 1.5
	return max(min(forAll/float64(lineUps), forOne), whole/4)
}

// lineUps returns those of a round. A cell on one thread may be in several.
func (g *group) lineUps(round int) []*lineUp {
	type place struct {
		*cell
		threads int
	}
	homes := map[place]*lineUp{}
	var all []*lineUp
	for _, both := range g.pairs {
		if round >= both.rounds() || both[0] == both[1] {
			continue
		}
		var home *lineUp
		for _, c := range both {
			found := homes[place{c, both.threads()}]
			if found == nil {
				found = &lineUp{cells: []*cell{c}, reps: c.Reps}
				all, homes[place{c, both.threads()}] = append(all, found), found
			}
			if home == nil {
				home = found
			} else if found != home {
				for _, moved := range found.cells {
					homes[place{moved, both.threads()}] = home
				}
				home.cells, home.reps = append(home.cells, found.cells...), min(home.reps, found.reps)
				found.cells = nil
			}
		}
	}
	linked := map[*cell]bool{}
	for at := range homes {
		linked[at.cell] = true
	}
	for _, both := range g.pairs {
		if c := both[0]; round < both.rounds() && !linked[c] {
			all, linked[c] = append(all, &lineUp{cells: []*cell{c}, reps: c.Reps}), true
		}
	}
	return slices.DeleteFunc(all, func(l *lineUp) bool { return l.cells == nil })
}

// allLineUps yields those of every round.
func (g *group) allLineUps(yield func(*lineUp) bool) {
	for round := 0; ; round++ {
		all := g.lineUps(round)
		if len(all) == 0 || slices.ContainsFunc(all, func(l *lineUp) bool { return !yield(l) }) {
			return
		}
	}
}

// timeRound takes the blocks that a group lacks of a round.
func (r *invocation) timeRound(ctx context.Context, g *group, round int) error {
	var t *blockTimer
	for _, l := range g.lineUps(round) {
		block := store.Block{Invocation: r.began, Round: round, Reps: l.reps}
		if had, err := r.hasBlock(l, &block); err != nil {
			return err
		} else if had {
			r.progress.drop(len(l.cells))
			continue
		}
		if t == nil || t.rep != block.Rep() {
			w, _, err := r.loadDraw(ctx, g, block.Rep())
			if err != nil {
				return err
			}
			t = &blockTimer{invocation: r, w: w, rep: block.Rep()}
		}

		var whole float64
		for _, c := range l.cells {
			whole += c.record.Samples[t.rep].Last().Seconds
		}
		enough := roundSeconds(r.lineUps, whole)
		const mostTries = 3 // For one block that nothing disturbs.
		began, sound := time.Now(), false
		for k := 0; !sound && k < mostTries || k < mostBlocks && time.Since(began).Seconds() < enough; k++ {
			timed := block
			if err := t.time(ctx, &timed, l.order(round+k)); err != nil {
				return err
			}
			sound = sound || !slices.ContainsFunc(timed.Runs, func(run store.Run) bool { return run.Disturbed })
		}
		r.progress.advance(len(l.cells))
	}
	return nil
}

// hasBlock reports whether the folder has a block of the same round and repetition with all the cells.
func (r *invocation) hasBlock(l *lineUp, like *store.Block) (bool, error) {
	first := l.cells[0].record
	stored, err := r.stored.Blocks(first)
	return slices.ContainsFunc(slices.Concat(stored, r.blocks[first.Series()]), func(b *store.Block) bool {
		return b.Round == like.Round && b.Rep() == like.Rep() && !slices.ContainsFunc(l.cells, func(c *cell) bool {
			series := c.record.Series()
			return !slices.ContainsFunc(b.Runs, func(run store.Run) bool { return run.Series == series })
		})
	}), err
}

// A blockTimer times blocks on one repetition's data.
type blockTimer struct {
	*invocation
	w      *workload.Workload
	rep    int
	middle []float64 // Where stretches start, or nil until one needs it.
}

// time runs the cells forwards and then backwards, and stores that as a block.
func (t *blockTimer) time(ctx context.Context, block *store.Block, cells []*cell) error {
	defer t.Loader.Progress.Begin("timing a block").End()
	var order []*cell
	options := map[*store.Record]solvers.Options{} // Cells may share a record.
	for _, c := range cells {
		if _, shared := options[c.record]; shared || c.Skipped != "" {
			continue
		}
		o, err := t.options(ctx, c)
		if err != nil {
			return err
		}
		order, options[c.record] = append(order, c), o
	}
	for _, c := range slices.Backward(slices.Clone(order)) {
		order = append(order, c)
	}

	var memory uint64
	for _, c := range order {
		memory = max(memory, c.record.Samples[t.rep].Memory)
	}
	mapHeap(t.w, solvers.Options{}, memory)
	for _, c := range order {
		o := options[c.record]
		result, err := t.run(ctx, c, o)
		if err != nil {
			return t.skipIfRefused(c, err)
		}
		sample := store.NewSample(result, t.began)
		block.Runs = append(block.Runs, store.Run{Series: c.record.Series(), Stretch: o.Stretch != nil, Sample: sample})
	}
	if len(block.Runs) == 0 {
		return nil
	}
	for _, run := range block.Runs {
		t.blocks[run.Series] = lists.AppendNew(t.blocks[run.Series], block)
	}
	return t.log.AddBlock(block)
}

// options returns those of the repetition's whole run, with a stretch if that run was long and the method has steps.
func (t *blockTimer) options(ctx context.Context, c *cell) (solvers.Options, error) {
	whole := &c.record.Samples[t.rep]
	o := c.settings.OptionsFor(c.record.TuningOf(t.rep), t.w.Problem.Smoothness())
	o.Seed = whole.Seed
	stretched := o
	stretched.Stretch = &solvers.Stretch{}
	last := whole.Last()
	hasSteps := c.program == nil && last.Steps > 0 && stretched.Validate(t.w.Loss) == nil
	if !hasSteps || last.Seconds <= longestWhole {
		return o, nil
	}

	// Steps cost the same at any point that some steps have led to, but x = 0 spares a full gradient its margins.
	if t.middle == nil {
		epoch, err := t.w.Solve(ctx, solvers.Options{MaxPasses: 2})
		if err != nil {
			return o, err
		}
		t.middle = epoch.Weights
	}
	steps := float64(last.Steps) * min(1, stretchSeconds(last.Seconds)/whole.Phases.Steps)
	each := max(2, int64(steps)/int64(c.Threads)) // So that no thread is idle during a last long step.
	*stretched.Stretch = solvers.Stretch{From: t.middle, Steps: each * int64(c.Threads)}
	return stretched, nil
}

// stretchSeconds returns for how long to take the steps of a run. A longer run has more data to bring into the caches.
func stretchSeconds(whole float64) float64 { return min(max(whole/50, 0.025), 0.25) }

func (t *blockTimer) run(ctx context.Context, c *cell, o solvers.Options) (*solvers.Result, error) {
	if c.program != nil {
		reported, err := c.program.Solve(ctx, t.w, o, c.record.Samples[t.rep].Budget)
		if err != nil {
			return nil, err
		}
		return reported.Result, nil
	}
	return solveTimed(t.w, ctx, o)
}
