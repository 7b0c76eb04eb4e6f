package runner

import (
	"slices"

	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
)

// Outline returns as much of the plan's manifest as is known before any data is read.
func (p *Plan) Outline(on machine.Info) *store.Manifest {
	m := &store.Manifest{Name: p.spec.Name, Profile: p.spec.Profile, MPI: p.mpi, Spec: p.spec.Text, Machine: on}
	for _, g := range p.groups {
		facts := g.expected()
		if g.problem.Source.MaxFeatures > 0 {
			facts.NarrowedFrom = g.origin.Entry.Shape.Features
		}
		m.Data = append(m.Data, store.DataUsed{Name: g.data, Facts: facts})
	}
	for _, c := range p.cells() {
		m.Cells = append(m.Cells, c.CellUsed)
	}
	return m
}

// LimitOthers gives all cells but the listed ones at most so many repetitions.
func (p *Plan) LimitOthers(cells []spec.Cell, reps int) {
	for _, c := range p.cells() {
		if !slices.Contains(cells, c.Cell) {
			c.Reps = min(c.Reps, reps)
		}
	}
}

// Only leaves out all cells but the listed ones. Those keep their settings, and so a whole run finds their records.
func (p *Plan) Only(cells []spec.Cell) {
	for _, c := range p.cells() {
		if c.Skipped == "" && !slices.Contains(cells, c.Cell) {
			c.skip(store.NotRun)
		}
	}
}
