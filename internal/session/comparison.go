package session

import (
	"path/filepath"
	"slices"

	"github.com/vrbench/vrbench/internal/analysis/figure"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/analysis/report"
)

// groupBySpec returns a group for each spec, with a source for each folder that has it.
// The first folder with a spec sets its profile, and results under another are left out with a note.
func groupBySpec(folders []report.Folder, notef Notef) [][]figure.Source {
	var groups [][]figure.Source
	for _, folder := range folders {
		for _, e := range folder.Experiments {
			source := figure.Source{Experiment: e}
			if len(folders) > 1 {
				source.Machine = folder.Name
			}
			k := slices.IndexFunc(groups, func(g []figure.Source) bool { return g[0].Spec.Name == e.Spec.Name })
			switch {
			case k < 0:
				groups = append(groups, []figure.Source{source})
			case groups[k][0].Spec.Profile != e.Spec.Profile:
				notef("%s of %s is left out: its profile is %s, not %s",
					e.Spec.Name, folder.Name, e.Spec.Profile, groups[k][0].Spec.Profile)
			default:
				groups[k] = append(groups[k], source)
			}
		}
	}
	return groups
}

// WriteComparison writes the page of a comparison of the folders into dir. It is not named index.html,
// so that it can stand beside a run's report.
func WriteComparison(dir string, folders []report.Folder, c *report.Comparison, notef Notef) error {
	latest := slices.Clone(folders)
	for k, folder := range folders {
		latest[k].Experiments = metric.Latest(folder.Experiments, "")
	}
	const name = "compare.html"
	if err := checkFiles(dir, nil, name); err != nil {
		return err
	}
	path := filepath.Join(dir, name)
	page := report.Page{Groups: groupBySpec(latest, notef), Machines: c}
	if err := page.Write(path); err != nil {
		return err
	}
	notef("the comparison is %s", path)
	return nil
}
