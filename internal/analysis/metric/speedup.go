package metric

import (
	"slices"

	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/solvers"
)

// Serial returns the cell that is c on one thread.
func (e *Experiment) Serial(c *Cell) *Cell {
	one := c.Cell
	one.Threads = 1
	return e.cell(one)
}

// gain is the cost on one thread over a cell's own. A one-thread run that diverged
// is no base, since it would make any other run look infinitely faster.
func gain(base, own Value) Value {
	return base.pairwise(own, func(base, own Span) Span {
		if base == never {
			return unknown
		}
		return base.Over(own)
	})
}

// speedup falls back on steps per second if a run was cut short, and marks the value so.
// The steps of different methods are not worth the same, so between those it stays a bound.
func (e *Experiment) speedup(c *Cell, to spec.Target) Value {
	one := e.Serial(c)
	base := e.Measure(one, spec.Seconds, to)
	own := e.Measure(c, spec.Seconds, to)
	cutShort := func(s Span) bool { return s.Lo < s.Hi }
	if !slices.ContainsFunc(slices.Concat(base.Reps, own.Reps), cutShort) || !SameMethod(one, c) {
		return gain(base, own)
	}
	v := gain(e.Measure(one, spec.SecondsPerStep, to), e.Measure(c, spec.SecondsPerStep, to))
	v.FromRate = true
	return v
}

// serialPeers returns the cells of any sweep and variant that have c's data on one thread of the same machine.
func (e *Experiment) serialPeers(c *Cell) []*Cell {
	return slices.DeleteFunc(e.alike(c.SerialBase(), anyMethod), func(other *Cell) bool {
		return other.Mode != c.Mode || e.modelOf(other) != e.modelOf(c)
	})
}

// serialRivals returns the serialPeers that solved c's very problem on the same clock.
func (e *Experiment) serialRivals(c *Cell) []*Cell {
	return slices.DeleteFunc(e.serialPeers(c), func(other *Cell) bool {
		return other.Skipped != "" || other.Clock() != c.Clock() || other.timedOn() != c.timedOn() ||
			other.Record.Data.Digest != c.Record.Data.Digest
	})
}

// FastestSerial returns the one-thread cell with the least median time to the target, or nil if none reached it.
func (e *Experiment) FastestSerial(c *Cell, to spec.Target) *Cell { return e.bestSerial(c, to).cell }

// A serialBest is the fastest of a cell's serialRivals, with the least time that any of them may need.
type serialBest struct {
	cell    *Cell
	seconds Value
}

func (e *Experiment) bestSerial(c *Cell, to spec.Target) serialBest {
	if c.Record == nil {
		return serialBest{}
	}
	type contest struct { // All that serialRivals asks of c.
		peers         spec.Cell
		mode          spec.Mode
		clock         solvers.Clock
		machine       machine.Info
		model, digest string
		to            spec.Target
	}
	key := contest{
		spec.WithoutMethod(c.SerialBase()), c.Mode, c.Clock(), c.timedOn(), e.modelOf(c), c.Record.Data.Digest, to,
	}
	return memo(e, key, func() (best serialBest) {
		rivals, least := e.serialRivals(c), inf
		for _, rival := range rivals {
			if seconds := e.Measure(rival, spec.Seconds, to); seconds.Median().Hi < least {
				best, least = serialBest{rival, seconds}, seconds.Median().Hi
			}
		}
		for _, rival := range rivals {
			if rival.Ends().TimedOut > 0 && len(e.Measure(rival, spec.Seconds, to).Reps) > 0 {
				best.seconds = e.undercut(best.seconds, rival, to)
			}
		}
		return best
	})
}

// undercut lowers the least of some seconds wherever a rival's deadline stopped it even earlier, since it might have
// been the faster.
func (e *Experiment) undercut(v Value, rival *Cell, to spec.Target) Value {
	stopped := e.timed(rival, func(s *store.Sample) Span {
		if seconds := e.costTo(rival, s, spec.Seconds, to); s.TimedOut && !seconds.Exact() {
			return seconds
		}
		return never
	})
	v = v.scaled(1) // A copy.
	if v.timings == nil {
		for rep := range min(len(v.Reps), len(stopped.Reps)) {
			v.Reps[rep].Lo = min(v.Reps[rep].Lo, stopped.Reps[rep].Lo)
		}
		return v
	}
	_, partnerOf := v.partners(stopped)
	for k, t := range v.timings {
		if partner, found := partnerOf(t); found {
			v.timings[k].Lo = min(t.Lo, partner.Lo)
		}
	}
	return v.settled()
}

// speedupOverBest has the fastest one-thread variant as its base. A variant's own
// one-thread run flatters it if that pays for atomics or locks which one thread does not need.
func (e *Experiment) speedupOverBest(c *Cell, to spec.Target) Value {
	if to.Error == spec.Progress {
		return Value{Missing: "each run has a progress target of its own, so variants cannot be compared at one"}
	}
	elsewhere := func(peer *Cell) bool { return peer.Clock() == solvers.Measured && peer.timedOn() != c.timedOn() }
	if slices.ContainsFunc(e.serialPeers(c), elsewhere) { // It may be the best.
		return Value{Missing: AcrossMachines}
	}
	best := e.bestSerial(c, to)
	if best.cell == nil {
		return Value{Missing: "no variant reached the target on one thread"}
	}
	return best.seconds.Over(e.Measure(c, spec.Seconds, to))
}

// modelOf names the machine that a stored cell's threads were modelled on, and is "" for any other cell.
func (e *Experiment) modelOf(c *Cell) string { return e.Spec.SweepNamed(c.Sweep).ModelledMachine() }
