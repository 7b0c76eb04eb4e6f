package harness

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

// A part of a spec is planned like the whole, so that its cells have the same records. The other cells are then
// marked as not run, and the store joins the parts.

func (c *setup) part() store.Part { return store.Part{Sweeps: c.Sweeps, Data: c.Data} }

// selectPart returns the specs that have some of the part. Each of the part's names must be in one of them.
func selectPart(part store.Part, specs []*spec.Spec) ([]*spec.Spec, error) {
	var sweeps, data []string
	var selected []*spec.Spec
	for _, s := range specs {
		wanted := false
		for _, w := range s.Sweeps {
			sweeps = lists.AppendNew(sweeps, w.Name)
			wanted = wanted || part.HasSweep(w.Name) && slices.ContainsFunc(w.Data, part.HasData)
		}
		for _, d := range s.Data {
			data = lists.AppendNew(data, d.Name)
			onlyDescribed := len(s.Variants) == 0 && len(part.Sweeps) == 0
			wanted = wanted || onlyDescribed && part.HasData(d.Name)
		}
		if wanted {
			selected = append(selected, s)
		}
	}
	var faults []error
	for _, name := range part.Sweeps {
		faults = append(faults, suggest.OneOf("sweep", name, sweeps))
	}
	for _, name := range part.Data {
		faults = append(faults, suggest.OneOf("data entry", name, data))
	}
	if err := errors.Join(faults...); err != nil {
		return nil, err
	}
	if len(selected) == 0 {
		return nil, fmt.Errorf("no sweep that was asked for runs on %s", strings.Join(part.Data, " or "))
	}
	return selected, nil
}

// wants reports whether a cell lies in the plan's part.
func (p *plan) wants(c *cell) bool { return c.Skipped != store.NotRun && p.Part.Has(c.Cell) }

// leavesOut reports whether none of a group is in the plan's part.
func (p *plan) leavesOut(g *group) bool {
	if len(g.cells) == 0 {
		return !p.Part.HasData(g.data)
	}
	return !slices.ContainsFunc(g.cells, p.wants)
}

// findEarlier gives a plan its figure's stored manifest. Unless Force is set, it refuses to take the place of another
// machine's runs, and a part that would take the place of unlike ones. Such an MPI job is let through with a note,
// since there is no whole to run in its place.
func (c *setup) findEarlier(p *plan, stored []*store.Manifest) error {
	k := slices.IndexFunc(stored, p.SameFigure)
	if k < 0 {
		return nil
	}
	p.earlier = stored[k]
	if other, found := p.manifest().Displaces(p.earlier); found {
		conflict := fmt.Sprintf("%s: the results folder has its runs from another machine (%v)", p.Name, other)
		if !c.Force {
			return fmt.Errorf("%s. To redraw those from an edited spec, use `vrbench plot --spec`. To measure here, "+
				"choose another folder with --results, or replace them with --force", conflict)
		}
		c.Loader.Notef("%s, which this run replaces", conflict)
	}
	why := p.Unlike(p.earlier)
	recorded := func(used store.CellUsed) bool { return used.Record != "" }
	if why == "" || !slices.ContainsFunc(p.manifest().OtherParts(p.earlier), recorded) {
		return nil
	}
	conflict := fmt.Sprintf("%s: the results folder has other parts from %s", p.Name, why)
	if !c.Force && !p.MPI {
		return fmt.Errorf("%s, which this part cannot join. Run the whole spec, choose another folder with "+
			"--results, or begin the figure afresh with --force", conflict)
	}
	c.Loader.Notef("%s; the figure begins afresh without them", conflict)
	return nil
}
