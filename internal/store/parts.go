package store

import (
	"fmt"
	"slices"

	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/lists"
)

// A spec may be run in parts, at once or in turn. Each writes a manifest in which the other cells are not run, and
// the reader joins those. An MPI job is a part too: it has one number of workers.

// NotRun is the reason for skipping what lies outside all the parts that have been run.
const NotRun = "not run yet"

// NoFile is the reason for skipping the cells on real data that is not there and has no stand-in.
const NoFile = "its data is not downloaded"

// Part names sweeps and data entries of a spec. An empty list means all.
type Part struct {
	Sweeps []string `json:"sweeps,omitempty"`
	Data   []string `json:"data,omitempty"`
}

// HasSweep reports whether some of the sweep may lie in the part.
func (p Part) HasSweep(name string) bool {
	return len(p.Sweeps) == 0 || slices.Contains(p.Sweeps, name)
}

// HasData reports whether some of the data entry may lie in the part.
func (p Part) HasData(name string) bool { return len(p.Data) == 0 || slices.Contains(p.Data, name) }

// Has reports whether the cell lies in the part.
func (p Part) Has(c spec.Cell) bool { return p.HasSweep(c.Sweep) && p.HasData(c.Data) }

// joinParts is [Store.Manifests] for all that were written.
func joinParts(written []*Manifest) []*Manifest {
	byAge := func(a, b *Manifest) int { return a.Written.Compare(b.Written) }
	var unfinished, finished []*Manifest
	for _, m := range slices.SortedStableFunc(slices.Values(written), byAge) {
		for k := range m.Cells {
			m.Cells[k].Machine = m.Machine
		}
		if m.Unfinished {
			unfinished = append(unfinished, m)
		} else {
			finished = append(finished, m)
		}
	}
	ranked := slices.Concat(unfinished, finished)

	var all []*Manifest
	for _, winner := range slices.Backward(ranked) {
		if slices.ContainsFunc(all, winner.SameFigure) {
			continue
		}
		joined := &Manifest{}
		for _, m := range ranked {
			if m.SameFigure(winner) && m.Unlike(winner) == "" {
				joined, _ = m.Join(joined)
			}
		}
		all = append(all, joined)
	}
	slices.SortStableFunc(all, byAge)
	return all
}

// SameFigure reports whether two manifests are of one experiment, profile and transport.
func (m *Manifest) SameFigure(other *Manifest) bool {
	return m.Name == other.Name && m.Profile == other.Profile && m.MPI == other.MPI
}

// Unlike says why the cells of an earlier manifest of the same figure cannot stand beside m's, or returns "".
// They may be from another machine, and so have other kernels.
func (m *Manifest) Unlike(old *Manifest) string {
	build := old.Build
	build.Vector = m.Build.Vector
	switch {
	case old.Spec != m.Spec:
		return "another text of the spec"
	case !build.Same(m.Build):
		return fmt.Sprintf("another build (%v)", old.Build)
	default:
		return ""
	}
}

// Displaces returns another machine whose runs in an earlier manifest of the same figure m would take the place of.
func (m *Manifest) Displaces(old *Manifest) (other machine.Info, found bool) {
	kept := map[spec.Cell]bool{}
	for _, c := range m.OtherParts(old) {
		kept[c.Cell] = m.Unlike(old) == ""
	}
	for _, c := range old.Cells {
		if c.Record != "" && !kept[c.Cell] && c.Machine.Node() != m.Machine.Node() {
			return c.Machine, true
		}
	}
	return machine.Info{}, false
}

// OtherParts returns the cells of an earlier manifest that m does not replace.
func (m *Manifest) OtherParts(old *Manifest) []CellUsed {
	notRun, counts := map[spec.Cell]bool{}, map[int]bool{}
	for _, c := range m.Cells {
		notRun[c.Cell], counts[c.Threads] = c.Skipped == NotRun, true
	}
	return slices.DeleteFunc(slices.Clone(old.Cells), func(c CellUsed) bool {
		covered := m.Part.Has(c.Cell) && (!m.MPI || counts[c.Threads])
		return c.Skipped == NotRun || covered && !notRun[c.Cell]
	})
}

// Join returns a copy of m with the other parts of a like, earlier manifest. It leaves out, and names, the data
// that has changed since.
func (m *Manifest) Join(old *Manifest) (joined *Manifest, changed []string) {
	joined = new(*m)
	joined.Data, joined.Cells = slices.Clone(m.Data), slices.Clone(m.Cells)
	others := m.OtherParts(old)
	for _, was := range old.Data {
		onIt := func(c CellUsed) bool { return c.Data == was.Name }
		switch {
		case m.Part.HasData(was.Name) && !slices.ContainsFunc(others, onIt):
		case m.changes(was):
			changed = append(changed, was.Name)
			others = slices.DeleteFunc(others, onIt)
		default:
			joined.NoteData(was)
		}
	}

	places := map[spec.Cell]int{}
	for k, c := range m.Cells {
		places[c.Cell] = k
	}
	for _, other := range others {
		if k, listed := places[other.Cell]; listed {
			joined.Cells[k] = other
		} else {
			joined.Cells = append(joined.Cells, other)
		}
	}
	return joined, changed
}

// changes reports whether m has other data under an earlier entry's name, such as an edited file, or the real data
// in place of its stand-in. Data that grows has a digest for each size, and under MPI for each division of its rows.
func (m *Manifest) changes(was DataUsed) bool {
	return was.Skipped == "" && slices.ContainsFunc(m.Data, func(is DataUsed) bool {
		if is.Name != was.Name || is.Skipped != "" {
			return false
		}
		resized := is.Grows && is.Facts.Rows != was.Facts.Rows
		return is.Facts.Kind != was.Facts.Kind || is.Facts.Digest != was.Facts.Digest && !resized && !m.MPI
	})
}

// NoteData keeps, for each name, the largest data that was loaded, or else the first reason why none could be.
func (m *Manifest) NoteData(used DataUsed) {
	kept := lists.FindOrAdd(&m.Data, used, func(d DataUsed) bool { return d.Name == used.Name })
	larger := used.Skipped == "" && (kept.Skipped != "" || used.Facts.Rows > kept.Facts.Rows)
	if larger || kept.Skipped == NotRun && used.Skipped != NotRun {
		*kept = used
	}
}
