package session

import (
	"path/filepath"

	"github.com/vrbench/vrbench/internal/figure"
	"github.com/vrbench/vrbench/internal/report"
)

// groupBySpec returns the sources of each spec's figure. The first folder with a spec sets its profile and data.
func groupBySpec(folders []report.Folder, notef Notef) [][]figure.Source {
	var groups [][]figure.Source
	for _, sources := range report.BySpec(folders) {
		overlays := report.Overlays(sources)
		groups = append(groups, overlays[0])
		for _, apart := range overlays[1:] {
			notef("%s of %s has another profile or other data, so its own figure is only on the page",
				apart[0].Spec.Name, apart[0].Machine)
		}
	}
	return groups
}

// WriteComparison writes the page of a comparison into dir. It is not named index.html,
// so that it can stand beside a run's report.
func WriteComparison(dir string, c *report.Comparison, notef Notef) error {
	const name = "compare.html"
	if err := checkFiles(dir, nil, name); err != nil {
		return err
	}
	path := filepath.Join(dir, name)
	if err := (report.Page{Machines: c}).Write(path); err != nil {
		return err
	}
	notef("the comparison is %s", path)
	return nil
}
