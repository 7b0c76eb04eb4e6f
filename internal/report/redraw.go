package report

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/internal/support/owned"
)

// Redraw draws stored runs by edited specs, and prints their findings. Those of the first folder also go to
// claims.json among the figures, since a results folder is left as it is. It returns that folder's edited experiments.
func (f Figures) Redraw(
	folders []Folder, files []string, w io.Writer, notef func(string, ...any),
) (redrawn []*metric.Experiment, err error) {
	for k := range folders {
		folder := &folders[k]
		stored := slices.Clone(folder.Experiments)
		for _, file := range files {
			e, err := edited(stored, file)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", folder.Name, err)
			}
			noteLacking(e, folder.Name, notef)
			folder.Experiments, redrawn = metric.Latest(append(folder.Experiments, e), ""), append(redrawn, e)
		}
	}
	f.Inputs = append(f.Inputs, files...)
	if err := owned.Check(f.Dir, f.Inputs, "claims.json"); err != nil {
		return nil, err
	}
	wanted := func(e *metric.Experiment) bool { return slices.Contains(redrawn, e) }
	if err := f.Draw(folders, wanted, notef); err != nil {
		return nil, err
	}
	for _, finding := range claims.Judge(redrawn[:len(files)]...) {
		printFinding(w, finding)
	}
	return redrawn[:len(files)], WriteClaims(f.Dir, folders[0].Experiments)
}

// Store makes edited specs those of a results folder's runs, which keep their machine, build and day.
// The journal is only added to, so the earlier specs and all samples stay in it.
func Store(dir string, edited []*metric.Experiment, notef func(string, ...any)) (err error) {
	if err := owned.Check(dir, nil, "bench.txt", "bench-simulated.txt", "claims.json"); err != nil {
		return err
	}
	var manifests []*store.Manifest
	for _, e := range edited {
		if len(e.Machines(e.Cells)) > 1 {
			return fmt.Errorf("%s has cells from several machines, so its spec cannot be replaced", e.Spec.Name)
		}
		m := *e.Manifest
		m.Written, m.Part, m.Cells = m.Written.Add(time.Millisecond), store.Part{}, nil
		for _, c := range e.Cells {
			used := store.CellUsed{Cell: c.Cell, Skipped: c.Skipped, Failed: c.Failed}
			if c.Skipped == "" {
				used.Record, used.Reps, used.Rounds = c.Record.ID, len(c.Samples), c.Rounds
				m.Machine = e.MachineOf(c)
			}
			m.Cells = append(m.Cells, used)
		}
		manifests = append(manifests, &m)
	}
	log, err := store.NewLog(dir)
	if err != nil {
		return err
	}
	for _, m := range manifests {
		err = errors.Join(err, log.PutManifest(m))
	}
	if err := errors.Join(err, log.Close()); err != nil {
		return err
	}
	all, err := Open(dir, notef)
	if err != nil {
		return err
	}
	return errors.Join(WriteBench(dir, all), WriteClaims(dir, metric.Latest(all, "")))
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
