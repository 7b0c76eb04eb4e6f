package report

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/figure"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/owned"
)

// Figures says where and how figures are written.
type Figures struct {
	Dir     string
	Options figure.Options

	Inputs []string // Of the run, which no figure may replace.
}

const pageName = "index.html"

// Check finds, without drawing, the files that are in the way of the specs' figures and of the page.
func (f Figures) Check(specs []*spec.Spec) error {
	var names []string
	for _, s := range specs {
		names = append(names, figure.Names(s, f.Options)...)
	}
	return owned.Check(f.Dir, f.Inputs, append(names, pageName)...)
}

// Draw writes the wanted experiments' figures, and a page of all.
func (f Figures) Draw(folders []Folder, wanted func(*metric.Experiment) bool, notef func(string, ...any)) error {
	// The first folder with a spec sets its figure's profile and data.
	var groups [][]figure.Source
	for _, sources := range BySpec(folders) {
		overlays := Overlays(sources)
		groups = append(groups, overlays[0])
		for _, apart := range overlays[1:] {
			notef("%s of %s has another profile or other data, so its own figure is only on the page",
				apart[0].Spec.Name, apart[0].Machine)
		}
	}
	page := Page{Groups: groups}
	if len(folders) > 1 {
		page.Machines = Compare(folders)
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
	if err := f.Check(specs); err != nil {
		return err
	}

	// Figures are drawn in parallel, but written in order, which settles who gets a name that two would have.
	drawings := make([]*figure.Drawing, len(drawn))
	var drawing errgroup.Group
	drawing.SetLimit(runtime.GOMAXPROCS(0))
	var content *pageContent
	drawing.Go(func() (err error) {
		content, err = page.content()
		return err
	})
	for k, sources := range drawn {
		drawing.Go(func() (err error) {
			drawings[k], err = figure.Draw(sources, f.Options)
			return err
		})
	}
	if err := drawing.Wait(); err != nil {
		return err
	}
	folder, err := owned.Open(f.Dir, f.Inputs...)
	if err != nil {
		return err
	}
	for _, d := range drawings {
		if err := d.Write(folder); err != nil {
			return err
		}
	}
	for k, s := range content.Sections {
		if s.ID == s.Spec.Name { // Any other has no files.
			content.Sections[k].Files = folder.Files(s.ID)
		}
	}
	if err := content.write(path); err != nil {
		return err
	}
	notef("the report is %s, with the figures beside it", path)
	return nil
}

// WritePage writes the comparison into dir, and returns its path. It is not named index.html,
// so that it can stand beside a run's report.
func (c *Comparison) WritePage(dir string) (string, error) {
	const name = "compare.html"
	if err := owned.Check(dir, nil, name); err != nil {
		return "", err
	}
	path := filepath.Join(dir, name)
	return path, Page{Machines: c}.Write(path)
}

// Open reads the experiments of a results folder, of which there must be some.
func Open(dir string, notef func(string, ...any)) ([]*metric.Experiment, error) {
	// The store takes a missing folder for an empty one, which would hide a misspelt path.
	if _, err := os.ReadDir(dir); err != nil {
		return nil, err
	}
	experiments, err := metric.Load(store.Open(dir, notef))
	if err == nil && len(experiments) == 0 {
		err = fmt.Errorf("%s has no results; `vrbench run --results %[1]s` makes some", dir)
	}
	return experiments, err
}
