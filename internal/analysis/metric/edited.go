package metric

import (
	"slices"

	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/lists"
)

// Under returns the experiment as an edited spec lays it out. A cell gets the runs of one that asked for the same work,
// whatever its names. If there is none, it is [store.NotRun].
func (e *Experiment) Under(s *spec.Spec) *Experiment {
	manifest := *e.Manifest
	manifest.Name, manifest.Spec, manifest.Data, manifest.Cells = s.Name, s.Text, nil, nil
	edited := &Experiment{Spec: s, Manifest: &manifest}
	byWork := map[string][]*Cell{}
	for _, c := range e.Cells {
		work := e.Spec.Work(c.Cell)
		byWork[work] = append(byWork[work], c)
	}

	storedData := map[string]string{} // By the new name.
	for k := range s.Sweeps {
		w := &s.Sweeps[k]
		for _, at := range e.withoutIgnored(s, s.Cells(w, e.counts(w))) {
			c := Cell{Skipped: store.NotRun}
			if found := bestMatch(byWork[s.Work(at)], at); found != nil {
				c, storedData[at.Data] = *found, found.Data
			}
			c.Cell, c.Mode = at, w.Mode
			edited.Cells = append(edited.Cells, &c)
		}
	}
	edited.sort()

	for _, d := range s.Data {
		used := store.DataUsed{Skipped: store.NotRun}
		work := s.DataWork(spec.Cell{Data: d.Name})
		for _, was := range e.Spec.Data {
			if was.Name == storedData[d.Name] ||
				storedData[d.Name] == "" && e.Spec.DataWork(spec.Cell{Data: was.Name}) == work {
				used = e.Data(was.Name)
			}
		}
		used.Name = d.Name
		manifest.Data = append(manifest.Data, used)
	}
	return edited
}

// bestMatch prefers, among cells of the same work, one that was tried, and then the one in the same place.
func bestMatch(alike []*Cell, at spec.Cell) *Cell {
	if tried := lists.Filter(alike, (*Cell).Tried); tried != nil {
		alike = tried
	}
	if len(alike) == 0 {
		return nil
	}
	return alike[max(0, slices.IndexFunc(alike, func(c *Cell) bool { return c.Cell == at }))]
}

// counts returns an edited sweep's threads or workers. The command line and the machine may have changed those that
// the spec asked for, and while a list is not edited it keeps those changes.
func (e *Experiment) counts(w *spec.Sweep) []int {
	unedited := lists.Filter(e.Spec.Sweeps, func(was spec.Sweep) bool {
		return was.Mode == w.Mode && slices.Equal(was.Counts(), w.Counts())
	})
	if unedited != nil {
		was := unedited[max(0, slices.IndexFunc(unedited, func(was spec.Sweep) bool { return was.Name == w.Name }))]
		ran := lists.Filter(e.Cells, func(c *Cell) bool {
			return c.Sweep == was.Name && !e.Spec.FixesThreads(c.Variant)
		})
		if ran != nil {
			return lists.Collect(ran, func(c *Cell) int { return c.Threads })
		}
	}
	if cpus := e.Manifest.Machine.CPUs; w.Mode == spec.Measured && slices.Max(w.Counts()) > cpus {
		return lists.AppendNew(slices.Clone(w.Counts()), cpus)
	}
	return w.Counts()
}

// withoutIgnored takes from an edited spec's cells the parameters that their solver turned out not to take.
// Only the stored cells can tell that of a solver which this program lacks.
func (e *Experiment) withoutIgnored(s *spec.Spec, cells []spec.Cell) []spec.Cell {
	type use struct{ solver, axis string }
	swept, taken := map[use]bool{}, map[use]bool{}
	for _, c := range e.Cells {
		for _, a := range e.Spec.SweepNamed(c.Sweep).Axes() {
			u := use{e.Spec.VariantNamed(c.Variant).Solver, a.Key}
			swept[u], taken[u] = true, taken[u] || a.Level(c.Cell) != ""
		}
	}
	for k, c := range cells {
		for a := range c.At.All {
			if u := (use{s.VariantNamed(c.Variant).Solver, a.Key}); a.Parameter != "" && swept[u] && !taken[u] {
				cells[k] = a.Without(cells[k])
			}
		}
	}
	return lists.Distinct(cells)
}
