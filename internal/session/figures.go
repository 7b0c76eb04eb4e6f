package session

import (
	"path/filepath"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/figure"
	"github.com/vrbench/vrbench/internal/report"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/owned"
)

// Figures says where and how figures are written.
type Figures struct {
	Dir     string
	Options figure.Options

	inputs []string // Of the run, which no figure may replace.
}

const pageName = "index.html"

// check finds, without drawing, the files that are in the way of the specs' figures and of the page.
func (f Figures) check(specs []*spec.Spec) error {
	var names []string
	for _, s := range specs {
		names = append(names, figure.Names(s, f.Options)...)
	}
	return checkFiles(f.Dir, f.inputs, append(names, pageName)...)
}

// Draw writes the wanted experiments' figures, and a page of all.
func (f Figures) Draw(folders []report.Folder, wanted func(*metric.Experiment) bool, notef Notef) error {
	groups := groupBySpec(folders, notef)
	page := report.Page{Groups: groups}
	if len(folders) > 1 {
		page.Machines = report.Compare(folders)
	}
	path := filepath.Join(f.Dir, pageName)

	f.Options.Note = func(message string) { notef("%s", message) }
	var drawn [][]figure.Source
	var specs []*spec.Spec
	for _, sources := range groups {
		if wanted(sources[0].Experiment) {
			drawn, specs = append(drawn, sources), append(specs, sources[0].Spec)
		}
	}
	if err := f.check(specs); err != nil {
		return err
	}

	// Figures are drawn in parallel, but written in order, which settles who gets a name that two would have.
	drawings := make([]*figure.Drawing, len(drawn))
	var drawing errgroup.Group
	drawing.SetLimit(runtime.GOMAXPROCS(0))
	drawing.Go(func() error { return page.Write(path) })
	for k, sources := range drawn {
		drawing.Go(func() (err error) {
			drawings[k], err = figure.Draw(sources, f.Options)
			return err
		})
	}
	if err := drawing.Wait(); err != nil {
		return err
	}
	folder, err := owned.Open(f.Dir, f.inputs...)
	if err != nil {
		return err
	}
	for _, d := range drawings {
		if err := d.Write(folder); err != nil {
			return err
		}
	}
	notef("the report is %s, with the figures beside it", path)
	return nil
}
