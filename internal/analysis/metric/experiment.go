// Package metric works out numbers and curves from stored records. It runs nothing.
//
// [Load] gives a results folder's experiments. Each has a [Cell] for every combination of sweep, data,
// variant and setting, and a cell has one sample for each repetition. [Experiment.Measure] turns a cell
// into a [Value], which has one [Span] for each repetition or, if it was timed in blocks, for each round.
//
// Arithmetic is on spans so that a run which was cut short is neither dropped nor taken for a finished
// one: its bound carries through ratios and medians. A metric that cannot be had is not an error,
// but a Value whose Missing says why.
package metric

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/solvers"
)

// Experiment is a spec together with what was recorded for it. Its cells must not change once it is in use.
type Experiment struct {
	Spec     *spec.Spec
	Manifest *store.Manifest // The machine, the build, and the data and records that were used.
	Cells    []*Cell         // In the spec's order, then by ascending threads and the other axes.

	far   bool // See [Experiment.Placements].
	memos sync.Map
}

// Cell is one variant on one data set in one setting of a sweep.
// It has at least one sample unless it was skipped.
type Cell struct {
	spec.Cell
	Mode    spec.Mode      // That of its sweep.
	Skipped string         // Why the cell has no samples, or "".
	Failed  bool           // The reason is a fault of its command.
	Record  *store.Record  // It may be nil if the cell was skipped.
	Samples []store.Sample // One for each repetition that this experiment used. The record may have more.
	Blocks  []*store.Block // Those with runs of its record, if it uses any.
	Rounds  int            // It uses the blocks of earlier rounds.

	// Machine is that of the part which had the cell. It is zero if that is simply the manifest's.
	Machine machine.Info

	best map[link]time.Duration // See [Survey].
}

// Tried reports whether the cell ran or failed. No other cell may stand in for one that was tried.
func (c *Cell) Tried() bool { return c.Skipped == "" || c.Failed }

// MachineOf returns the machine on which a cell ran, or was skipped.
func (e *Experiment) MachineOf(c *Cell) machine.Info { return cmp.Or(c.Machine, e.Manifest.Machine) }

// Machines returns those on which any of the cells was tried.
func (e *Experiment) Machines(cells []*Cell) []machine.Info {
	tried := lists.Filter(cells, (*Cell).Tried)
	return lists.Collect(tried, func(c *Cell) machine.Info { return e.MachineOf(c).Node() })
}

// timedOn returns the machine whose clock timed the cell, or zero if none did.
func (c *Cell) timedOn() machine.Info {
	if c.Clock() != solvers.Measured {
		return machine.Info{}
	}
	return c.Record.Machine.Node()
}

// LacksCPUs reports whether a cell has more real threads than the machine has CPUs.
func (e *Experiment) LacksCPUs(c *Cell) bool {
	return c.Mode == spec.Measured && c.Threads > e.MachineOf(c).CPUs
}

// Load returns all of a folder's experiments, the oldest first.
func Load(results *store.Store) ([]*Experiment, error) {
	manifests, err := results.Manifests()
	if err != nil {
		return nil, err
	}
	var all []*Experiment
	for _, m := range manifests {
		e, err := load(results, m)
		if err != nil {
			return nil, err
		}
		all = append(all, e)
	}
	Survey(all...)
	return all, nil
}

// load joins a manifest with its records. A cell whose record is missing is skipped, and is no error.
func load(results *store.Store, m *store.Manifest) (*Experiment, error) {
	parse := spec.Parse
	if m.Format1 {
		parse = spec.ParseFormat1
	}
	s, err := parse(m.Spec, m.Name+".yaml", m.Profile)
	if err != nil {
		return nil, fmt.Errorf("the spec stored with the results: %w", err)
	}
	e := &Experiment{Spec: s, Manifest: m}
	for k, used := range m.Data {
		if d := s.DataNamed(used.Name); d != nil {
			m.Data[k].Facts = used.Facts.GrownFrom(d.RowsPerWorker)
		}
	}

	// Attach each cell's record.
	for _, used := range m.Cells {
		w := s.SweepNamed(used.Sweep)
		if w == nil || s.DataNamed(used.Data) == nil || s.VariantNamed(used.Variant) == nil {
			return nil, fmt.Errorf("the stored experiment %s has a cell that its spec lacks: %+v", m.Name, used.Cell)
		}
		c := &Cell{Cell: used.Cell, Mode: w.Mode, Skipped: used.Skipped, Failed: used.Failed, Machine: used.Machine}
		e.Cells = append(e.Cells, c)
		if c.Skipped != "" {
			continue
		}
		c.Record, err = results.Record(used.Record)
		if err != nil {
			return nil, err
		}
		if c.Record != nil {
			c.Record.Data = c.Record.Data.GrownFrom(s.DataNamed(c.Data).RowsPerWorker)
			c.Samples = c.Record.Samples[:min(used.Reps, len(c.Record.Samples))]
		}
		if c.Record != nil && used.Rounds > 0 {
			c.Rounds = used.Rounds
			if c.Blocks, err = results.Blocks(c.Record); err != nil {
				return nil, err
			}
		}
		if len(c.Samples) == 0 {
			c.Skipped = "its record " + used.Record + " is missing or damaged; run it again"
		}
	}
	e.sort()
	return e, nil
}

// sort puts the cells in the order that tables and curves follow.
func (e *Experiment) sort() {
	positions := map[*Cell][]float64{}
	for _, c := range e.Cells {
		positions[c] = e.position(c)
	}
	slices.SortStableFunc(e.Cells, func(a, b *Cell) int { return slices.Compare(positions[a], positions[b]) })
}

// position is a cell's sort key: its sweep, data and variant in the spec's order, and then its setting.
func (e *Experiment) position(c *Cell) []float64 {
	w := e.Spec.SweepNamed(c.Sweep)
	sweep := slices.IndexFunc(e.Spec.Sweeps, func(other spec.Sweep) bool { return other.Name == c.Sweep })
	data, variant := slices.Index(w.Data, c.Data), slices.Index(w.Variants, c.Variant)
	position := []float64{float64(sweep), float64(data), float64(variant), float64(c.Threads)}
	for _, axis := range w.Axes() {
		position = append(position, w.Rank(axis, axis.Level(c.Cell)))
	}
	return position
}

// Latest keeps the newest experiment of each name, of the given profile unless that is empty.
// The papers' figures come first, and otherwise the order is by name.
func Latest(all []*Experiment, profile string) []*Experiment {
	byName := map[string]*Experiment{}
	for _, e := range all {
		if profile == "" || e.Spec.Profile == profile {
			byName[e.Spec.Name] = e
		}
	}
	return slices.SortedFunc(maps.Values(byName), func(a, b *Experiment) int {
		return cmp.Or(cmp.Compare(originRank(a), originRank(b)), cmp.Compare(a.Spec.Name, b.Spec.Name))
	})
}

// originRank sorts an experiment that names its origin before one that does not.
func originRank(e *Experiment) int {
	if len(e.Spec.Origin) > 0 {
		return 0
	}
	return 1
}

// Data returns what the spec's data of that name turned out to be.
func (e *Experiment) Data(name string) store.DataUsed {
	for k := range e.Manifest.Data {
		if e.Manifest.Data[k].Name == name {
			return e.Manifest.Data[k]
		}
	}
	return store.DataUsed{Name: name}
}

// Uses reports whether any cell has a value on the axis.
func (e *Experiment) Uses(axis *spec.Axis) bool {
	type key string
	return memo(e, key(axis.Key), func() bool {
		return slices.ContainsFunc(e.Cells, func(c *Cell) bool { return axis.Of(c.Cell) > 0 })
	})
}

// Select returns one variant's cells on one data set, skipped ones included.
func (e *Experiment) Select(sweep, data, variant string) []*Cell {
	return e.alike(spec.Cell{Sweep: sweep, Data: data, Variant: variant}, anySetting)
}

// Find returns the cell that q picks. A pick of min or max is among the cells that ran or failed.
// If there is no such cell, the result is a skipped one that says why.
func (e *Experiment) Find(q spec.Quantity) *Cell {
	type key spec.Cell
	curve := spec.Cell{Sweep: q.Sweep, Data: q.Data, Variant: q.Variant}
	ends := memo(e, key(curve), func() [2]spec.Cell {
		cells := e.alike(curve, anySetting)
		if tried := lists.Filter(cells, (*Cell).Tried); tried != nil {
			cells = tried
		}
		if cells == nil {
			return [2]spec.Cell{curve, curve}
		}
		least, most := e.Spec.SweepNamed(q.Sweep).Ends(lists.Collect(cells, func(c *Cell) spec.Cell { return c.Cell }))
		return [2]spec.Cell{least, most}
	})
	return e.cell(e.Spec.Pick(q, ends[0], ends[1]))
}

// cell never returns nil. For a cell that the experiment lacks it makes up a skipped one.
func (e *Experiment) cell(want spec.Cell) *Cell {
	if found := e.alike(want, sameCell); len(found) > 0 {
		return found[0]
	}
	c := &Cell{Cell: want, Mode: e.Spec.SweepNamed(want.Sweep).Mode}
	c.Skipped = "it was not run on " + e.Setting(c)
	if e.alike(want, anySetting) == nil {
		c.Skipped = "its sweep does not have this data"
	}
	return c
}
