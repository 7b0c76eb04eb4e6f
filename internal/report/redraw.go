package report

import (
	"fmt"
	"io"
	"slices"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/internal/support/owned"
)

// Redraw draws stored runs by edited specs, and prints their findings. Those of the first folder also go to
// claims.json among the figures, since a results folder is left as it is.
func (f Figures) Redraw(folders []Folder, files []string, w io.Writer, notef func(string, ...any)) error {
	var redrawn []*metric.Experiment
	for k := range folders {
		folder := &folders[k]
		stored := slices.Clone(folder.Experiments)
		for _, file := range files {
			e, err := edited(stored, file)
			if err != nil {
				return fmt.Errorf("%s: %w", folder.Name, err)
			}
			noteLacking(e, folder.Name, notef)
			folder.Experiments, redrawn = metric.Latest(append(folder.Experiments, e), ""), append(redrawn, e)
		}
	}
	f.Inputs = append(f.Inputs, files...)
	if err := owned.Check(f.Dir, f.Inputs, "claims.json"); err != nil {
		return err
	}
	if err := f.Draw(folders, func(e *metric.Experiment) bool { return slices.Contains(redrawn, e) }, notef); err != nil {
		return err
	}
	for _, finding := range claims.Judge(redrawn[:len(files)]...) {
		printFinding(w, finding)
	}
	return WriteClaims(f.Dir, folders[0].Experiments)
}

// edited lays out, by a file's spec, the experiment of its name, or if there is none the one with most of its cells.
func edited(stored []*metric.Experiment, file string) (best *metric.Experiment, err error) {
	most := 0
	for _, profile := range lists.Collect(stored, func(e *metric.Experiment) string { return e.Spec.Profile }) {
		s, err := spec.ReadEdited(file, profile)
		if err != nil {
			return nil, err
		}
		namesake := func(e *metric.Experiment) bool { return e.Spec.Name == s.Name }
		for _, e := range stored {
			if e.Spec.Profile != profile || !namesake(e) && slices.ContainsFunc(stored, namesake) {
				continue
			}
			under := e.Under(s)
			found := len(lists.Filter(under.Cells, (*metric.Cell).Tried))
			if namesake(e) || found > most {
				best, most = under, found
			}
		}
	}
	if best == nil {
		return nil, fmt.Errorf("no experiment here has the name or any cell of %s", file)
	}
	if most == 0 && len(best.Cells) > 0 {
		return nil, fmt.Errorf("it lacks every cell of %s, such as %s; their data or settings are not those that ran",
			file, cellWords(best, best.Cells[0]))
	}
	return best, nil
}

func cellWords(e *metric.Experiment, c *metric.Cell) string {
	return fmt.Sprintf("%s on %s with %s (sweep %s)", c.Variant, c.Data, e.Setting(c), c.Sweep)
}

// noteLacking names the cells that have not been run.
func noteLacking(e *metric.Experiment, folder string, notef func(string, ...any)) {
	for _, c := range e.Cells {
		if c.Skipped == store.NotRun {
			notef("%s lacks %s", folder, cellWords(e, c))
		}
	}
}
