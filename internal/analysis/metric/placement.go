package metric

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
)

// A Placement is how far apart a run's CPUs were. A virtual machine's host changes it within seconds, which can halve
// a speedup, so times under different placements are never pooled.
type Placement string

// A value that rests on no probed run of several threads has none of these.
const (
	Near   Placement = "near"
	Far    Placement = "far"
	Steady Placement = "steady" // Near, in an experiment that has no far value.
	mixed  Placement = "mixed"
)

// A link is two CPUs of a machine. Those of threads that were not pinned are −1 and the thread.
type link struct {
	machine  machine.Info
	from, to int
}

func (c *Cell) link(s *store.Sample, probe int) link {
	if probe+1 >= len(s.CPUs) {
		return link{c.Record.Machine, -1, probe}
	}
	a, b := s.CPUs[0], s.CPUs[probe+1]
	return link{c.Record.Machine, min(a, b), max(a, b)}
}

// Survey finds the least latency of each pair of CPUs in a folder's experiments, against which their runs are placed.
func Survey(experiments ...*Experiment) {
	best := map[link]time.Duration{}
	for _, e := range experiments {
		for _, c := range e.Cells {
			if c.Record == nil {
				continue
			}
			c.best = best
			note := func(s *store.Sample) {
				for k, p := range s.Probes {
					best[c.link(s, k)] = min(p.Least, cmp.Or(best[c.link(s, k)], p.Least))
				}
			}
			for k := range c.Record.Samples {
				note(&c.Record.Samples[k])
			}
			for _, b := range c.Blocks {
				for k := range b.Runs {
					note(&b.Runs[k].Sample)
				}
			}
		}
	}
}

// placement sets each pair of a run's CPUs against its own best, so a second socket is no reason to be far.
func (c *Cell) placement(s *store.Sample) Placement {
	const factor, margin = 2, 75 * time.Nanosecond
	found := Near
	for k, p := range s.Probes {
		best := c.best[c.link(s, k)]
		switch limit := max(factor*best, best+margin); {
		case p.Least > limit:
			return Far
		case p.Most > limit:
			found = mixed
		}
	}
	return found
}

// latency is the median probe of a run's slowest pair. A command has only the ends of each pair's range.
func latency(s *store.Sample) (slowest time.Duration) {
	for _, p := range s.Probes {
		slowest = max(slowest, (p.Least+p.Most)/2)
	}
	return cmp.Or(s.Latency, slowest)
}

// Placements returns the experiment, whose times on several threads are those on near CPUs, and then its twin for
// far CPUs if that has any value.
func (e *Experiment) Placements() []*Experiment {
	type key struct{}
	return memo(e, key{}, func() []*Experiment {
		far := &Experiment{Spec: e.Spec, Manifest: e.Manifest, Cells: e.Cells, far: true}
		if !e.far && slices.ContainsFunc(e.Cells, far.placed) {
			return []*Experiment{e, far}
		}
		return []*Experiment{e}
	})
}

// Far reports whether the experiment is the twin for far CPUs.
func (e *Experiment) Far() bool { return e.far }

// placed reports whether a cell has times under the experiment's placement.
func (e *Experiment) placed(c *Cell) bool {
	v := e.length(c)
	return v.Placement != "" && len(v.Reps) > 0
}

// PlacementsOf returns those in which a cell has times, and at least one.
func (e *Experiment) PlacementsOf(c *Cell) []*Experiment {
	all := e.Placements()
	switch {
	case len(all) == 1 || !all[1].placed(c):
		return all[:1]
	case !e.placed(c):
		return all[1:]
	default:
		return all
	}
}

func (e *Experiment) placement() Placement {
	switch {
	case e.far:
		return Far
	case len(e.Placements()) > 1:
		return Near
	default:
		return Steady
	}
}

// Where words a value's placement and latency. It is empty if there is no other to tell it from.
func (v Value) Where() string {
	if v.Placement != Near && v.Placement != Far || len(v.Reps) == 0 {
		return ""
	}
	return fmt.Sprintf("%s CPUs, %d ns", v.Placement, v.Latency)
}

// PlacedSetting is a cell's [Experiment.Setting], with the placement of its times.
func (e *Experiment) PlacedSetting(c *Cell) string {
	if where := e.Measure(c, spec.Seconds, spec.Target{}).Where(); where != "" {
		return e.Setting(c) + " on " + where
	}
	return e.Setting(c)
}
