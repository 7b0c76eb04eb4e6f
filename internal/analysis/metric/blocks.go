package metric

import (
	"slices"

	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/solvers"
)

// This file takes a cell's times from its blocks.

// FewestLines is as many samples as benchstat needs to tell a difference.
const FewestLines = 4

// A visit is a cell's runs in one block, each as a whole run.
type visit struct {
	moment
	runs      []store.Sample
	stretched bool
	disturbed bool
}

// visits returns those of the blocks that a cell uses. Without blocks, each whole run on several threads is a visit, if
// that leaves some placement enough for a benchmark. Otherwise there are none, and the times are just the samples'.
func (e *Experiment) visits(c *Cell) []visit {
	return memo(e, c, func() (all []visit) {
		if c.Clock() != solvers.Measured {
			return nil
		}
		series := c.Record.Series()
		for _, b := range c.Blocks {
			if b.Round >= c.Rounds || b.Rep() >= len(c.Samples) {
				continue
			}
			whole, v := &c.Samples[b.Rep()], visit{moment: moment{b, round{b.Invocation.UnixNano(), b.Round}, b.Rep()}}
			for _, run := range lists.Filter(b.Runs, func(run store.Run) bool { return run.Series == series }) {
				if run.Stretch {
					run.Sample = c.rebuilt(whole, &run.Sample)
				}
				run.Draw = whole.Draw
				v.runs, v.stretched = append(v.runs, run.Sample), v.stretched || run.Stretch
				v.disturbed = v.disturbed || run.Disturbed || run.Clock != solvers.Measured
			}
			all = append(all, v)
		}
		if all != nil || c.Samples[0].Probes == nil {
			return all
		}
		count := map[Placement]int{}
		for rep, s := range c.Samples {
			at := moment{nil, round{s.Invocation.UnixNano(), rep * store.RoundsPerRep}, rep}
			all = append(all, visit{moment: at, runs: c.Samples[rep : rep+1]})
			count[c.placement(&s)]++
		}
		if max(count[Near], count[Far]) < FewestLines {
			return nil
		}
		return all
	})
}

// Stretched reports whether any of a cell's times are rebuilt from stretches.
func (e *Experiment) Stretched(c *Cell) bool {
	return slices.ContainsFunc(e.visits(c), func(v visit) bool { return v.stretched })
}

// Pooled reports whether a cell's times are of whole runs that are too few to tell their placements apart.
func (e *Experiment) Pooled(c *Cell) bool {
	notNear := func(s store.Sample) bool { return c.placement(&s) != Near }
	return e.visits(c) == nil && slices.ContainsFunc(c.Samples, notNear)
}

// rebuilt returns a whole run as it would have gone at a stretch's pace, and under the stretch's conditions.
func (c *Cell) rebuilt(whole, stretch *store.Sample) store.Sample {
	inGradients := func(p solvers.Point) float64 { // The passes that are not steps.
		return max(0, p.Passes-float64(p.Steps)*max(whole.RowsPerStep, 1)/float64(c.Record.Data.Rows))
	}
	var perPass, perStep float64
	for _, s := range []*store.Sample{whole, stretch} { // What the stretch did not do keeps the whole run's pace.
		const rounding = 0.01 // Of a trace's passes.
		if passes := inGradients(s.Last()); passes > rounding {
			perPass = s.Phases.Gradients / passes
		}
		if steps := s.Last().Steps; steps > 0 {
			perStep = s.Phases.Steps / float64(steps)
		}
	}

	s := *whole
	s.CPUs, s.Probes, s.Latency, s.Disturbed = stretch.CPUs, stretch.Probes, stretch.Latency, stretch.Disturbed
	s.Clock, s.Trace = stretch.Clock, slices.Clone(whole.Trace)
	for k := 1; k < len(s.Trace); k++ {
		p := &s.Trace[k]
		s.Phases = store.Phases{
			Setup: stretch.Phases.Setup, Gradients: perPass * inGradients(*p), Steps: perStep * float64(p.Steps),
		}
		p.Seconds = s.Phases.Setup + s.Phases.Gradients + s.Phases.Steps
	}
	if s.SerialSeconds > 0 { // It keeps its share.
		s.SerialSeconds *= s.Last().Seconds / whole.Last().Seconds
	}
	return s
}

// timed is [Cell.each] for a time. It has the mean of each visit that was undisturbed and under the experiment's
// placement. The mean cancels a steady drift, since a block reads the same both ways.
func (e *Experiment) timed(c *Cell, of func(*store.Sample) Span) Value {
	visits := e.visits(c)
	if visits == nil {
		return c.each(of)
	}
	v := Value{machine: c.timedOn()}
	wanted := Near
	if e.far {
		wanted = Far
	}
	for _, at := range visits {
		t := timing{moment: at.moment, dropped: at.disturbed}
		for k := range at.runs {
			run, count := &at.runs[k], float64(len(at.runs))
			span := of(run)
			t.Span = Span{t.Lo + span.Lo/count, t.Hi + span.Hi/count}
			if c.Threads > 1 {
				v.Placement = e.placement()
				t.dropped = t.dropped || c.placement(run) != wanted
				t.latencies = append(t.latencies, latency(run))
			}
		}
		v.timings = append(v.timings, t)
	}
	return v.settled()
}

func runLength(s *store.Sample) Span { return exactly(s.Last().Seconds) }

// length is the seconds that a cell's runs took, however they ended.
func (e *Experiment) length(c *Cell) Value { return e.timed(c, runLength) }

// timedRuns returns the runs behind a cell's times. If they make too few rounds, it returns the repetitions.
func (e *Experiment) timedRuns(c *Cell) (runs []store.Sample) {
	length := e.length(c)
	if length.Rounds == nil {
		return c.Samples
	}
	for k, at := range e.visits(c) {
		if !length.timings[k].dropped {
			runs = append(runs, at.runs...)
		}
	}
	return runs
}

// Ratio divides two terms. Times are divided within the blocks that [Experiment.Pairs] asks for.
func (e *Experiment) Ratio(a, b Term) Value {
	above, below := e.Measure(a.Cell, a.Metric, a.To), e.Measure(b.Cell, b.Metric, b.To)
	if a.Metric.Scaling() {
		return above.Over(below)
	}
	return e.across(above, below, a.Cell, b.Cell)
}

// across divides a value of one cell by a value of another, through their bridge if they have one.
func (e *Experiment) across(above, below Value, a, b *Cell) Value {
	if base := e.bridge(a, b); base != nil && above.timings != nil && below.timings != nil && base.Blocks != nil {
		return above.Over(e.length(base)).Over(below.Over(e.length(base)))
	}
	return above.Over(below)
}

// Unit returns a term as a unit for a cell's traces. If both are timed in blocks, the unit is scaled so that the traces
// are as many units long as the blocks found them to be.
func (e *Experiment) Unit(c *Cell, unit Term) Value {
	v, own := e.Measure(unit.Cell, unit.Metric, unit.To), e.length(c)
	if v.timings == nil || own.timings == nil {
		return v
	}
	return e.across(v, own, unit.Cell, c).scaled(c.over(e.timedRuns(c), runLength).Median().Lo)
}
