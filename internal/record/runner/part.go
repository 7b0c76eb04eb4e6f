package runner

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/internal/support/suggest"
)

// This file lets a spec be run in parts. A part is planned like the whole, so that its cells have the same records,
// and the other cells are then marked as not run. Its manifest takes those from the folder's earlier one.
// An MPI job is a part too: it has one number of workers.

// Part names the sweeps and the data entries to run. An empty list means all.
type Part struct{ Sweeps, Data []string }

func among(names []string, name string) bool { return len(names) == 0 || slices.Contains(names, name) }

// Select returns the specs that have some of the part. Each of the part's names must be in one of them.
func (p Part) Select(specs []*spec.Spec) ([]*spec.Spec, error) {
	var sweeps, data []string
	var selected []*spec.Spec
	for _, s := range specs {
		for _, w := range s.Sweeps {
			sweeps = lists.AppendNew(sweeps, w.Name)
		}
		for _, d := range s.Data {
			data = lists.AppendNew(data, d.Name)
		}
		if p.isIn(s) {
			selected = append(selected, s)
		}
	}
	var faults []error
	for _, name := range p.Sweeps {
		faults = append(faults, suggest.OneOf("sweep", name, sweeps))
	}
	for _, name := range p.Data {
		faults = append(faults, suggest.OneOf("data entry", name, data))
	}
	if err := errors.Join(faults...); err != nil {
		return nil, err
	}
	if len(selected) == 0 && len(specs) > 0 {
		return nil, fmt.Errorf("no sweep that was asked for runs on %s", strings.Join(p.Data, " or "))
	}
	return selected, nil
}

func (p Part) isIn(s *spec.Spec) bool {
	wanted := func(data string) bool { return among(p.Data, data) }
	if len(s.Variants) == 0 { // The spec only describes its data.
		return len(p.Sweeps) == 0 && slices.ContainsFunc(s.Data, func(d spec.Data) bool { return wanted(d.Name) })
	}
	return slices.ContainsFunc(s.Sweeps, func(w spec.Sweep) bool {
		return among(p.Sweeps, w.Name) && slices.ContainsFunc(w.Data, wanted)
	})
}

// Restrict leaves out all but a part of the plan.
func (p *Plan) Restrict(part Part) {
	p.part = part
	for _, c := range p.cells() {
		if c.Skipped == "" && !p.covers(c.Cell) {
			c.skip(store.NotRun)
		}
	}
}

// covers reports whether a cell of the spec lies in the plan's part.
func (p *Plan) covers(c spec.Cell) bool {
	otherJob := p.mpi && !slices.ContainsFunc(p.cells(), func(own *cell) bool { return own.Threads == c.Threads })
	return among(p.part.Sweeps, c.Sweep) && among(p.part.Data, c.Data) && !otherJob
}

// leavesOut reports whether none of a group is in the plan's part.
func (p *Plan) leavesOut(g *group) bool {
	if len(g.cells) == 0 {
		return !among(p.part.Data, g.data)
	}
	return !slices.ContainsFunc(g.cells, func(c *cell) bool { return c.Skipped != store.NotRun && p.covers(c.Cell) })
}

// otherParts returns the cells of an earlier manifest that the plan does not replace.
func (p *Plan) otherParts(old *store.Manifest) []store.CellUsed {
	notRun := map[spec.Cell]bool{}
	for _, c := range p.cells() {
		notRun[c.Cell] = c.Skipped == store.NotRun
	}
	return slices.DeleteFunc(slices.Clone(old.Cells), func(c store.CellUsed) bool {
		return c.Skipped == store.NotRun || p.covers(c.Cell) && !notRun[c.Cell]
	})
}

// unlike says why an earlier manifest's cells cannot stand beside the plan's, or returns "".
func (c Config) unlike(p *Plan, old *store.Manifest) string {
	host := old.Machine
	host.Hosts = c.Machine.Hosts // A larger MPI job may take more of them.
	switch {
	case old.Spec != p.spec.Text:
		return "another text of the spec"
	case !old.Build.Same(c.Build):
		return fmt.Sprintf("another build (%v)", old.Build)
	case host != c.Machine:
		return fmt.Sprintf("another machine (%v)", old.Machine)
	default:
		return ""
	}
}

// CheckParts refuses a part that would take the place of unlike earlier ones, unless Force is set.
// An MPI job is let through with a note, since there is no whole to run in its place.
func CheckParts(plans []*Plan, earlier []*store.Manifest, c Config) error {
	for _, p := range plans {
		k := slices.IndexFunc(earlier, p.describedBy)
		if k < 0 {
			continue
		}
		why := c.unlike(p, earlier[k])
		recorded := func(used store.CellUsed) bool { return used.Record != "" }
		if why == "" || !slices.ContainsFunc(p.otherParts(earlier[k]), recorded) {
			continue
		}
		conflict := fmt.Sprintf("%s: the results folder has other parts from %s", p.spec.Name, why)
		if !c.Force && !p.mpi {
			return fmt.Errorf("%s, which this part cannot join. Run the whole spec, choose another folder with "+
				"--results, or begin the figure afresh with --force", conflict)
		}
		c.Loader.Notef("%s; the figure begins afresh without them", conflict)
	}
	return nil
}

// addOtherParts completes the plan's manifest from the earlier one, if that is of the same spec, build and machine.
func (c Config) addOtherParts(p *Plan, m, old *store.Manifest) {
	if c.unlike(p, old) != "" {
		return
	}
	others := p.otherParts(old)
	for _, was := range old.Data {
		onIt := func(used store.CellUsed) bool { return used.Data == was.Name }
		if among(p.part.Data, was.Name) && !slices.ContainsFunc(others, onIt) {
			continue
		}
		if p.changed(was) {
			c.Loader.Notef("%s: the data %s is not what its other parts ran on; run those again", m.Name, was.Name)
			others = slices.DeleteFunc(others, onIt)
			continue
		}
		m.Data = withData(m.Data, was)
	}
	for _, other := range others {
		*lists.FindOrAdd(&m.Cells, other, func(used store.CellUsed) bool { return used.Cell == other.Cell }) = other
	}
}

// changed reports whether the plan has loaded other data under an earlier entry's name, such as an edited file,
// or the real data in place of its stand-in. Data that grows with the workers has a digest for each size.
func (p *Plan) changed(was store.DataUsed) bool {
	return was.Skipped == "" && slices.ContainsFunc(p.data, func(is store.DataUsed) bool {
		if is.Name != was.Name || is.Skipped != "" {
			return false
		}
		resized := p.spec.DataNamed(is.Name).RowsPerWorker > 0 && is.Facts.Rows != was.Facts.Rows
		// Under MPI the digest follows the division of the rows.
		return is.Facts.Kind != was.Facts.Kind || is.Facts.Digest != was.Facts.Digest && !resized && !p.mpi
	})
}
