package session

import (
	"path/filepath"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/vrbench/vrbench/internal/analysis/figure"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/analysis/report"
)

// Figures says where and how figures are written.
type Figures struct {
	Dir     string
	Options figure.Options
}

// Draw writes the wanted experiments' figures, and a page of all.
func (f Figures) Draw(folders []report.Folder, wanted func(*metric.Experiment) bool, notef Notef) error {
	groups := groupBySpec(folders, notef)
	page := report.Page{Groups: groups}
	if len(folders) > 1 {
		page.Machines = report.Compare(folders)
	}
	path := filepath.Join(f.Dir, "index.html")

	f.Options.Note = func(message string) { notef("%s", message) }
	for _, sources := range groups {
		f.Options.Others = append(f.Options.Others, sources[0].Spec.Name)
	}

	// The page and the figures are separate files, so they are written in parallel.
	var drawing errgroup.Group
	drawing.SetLimit(runtime.GOMAXPROCS(0))
	drawing.Go(func() error { return page.Write(path) })
	for _, sources := range groups {
		if wanted(sources[0].Experiment) {
			drawing.Go(func() error { return figure.Write(f.Dir, sources, f.Options) })
		}
	}
	if err := drawing.Wait(); err != nil {
		return err
	}
	notef("the report is %s, with the figures beside it", path)
	return nil
}
