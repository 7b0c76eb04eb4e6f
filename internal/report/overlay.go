package report

import (
	"slices"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/figure"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/lists"
)

// BySpec returns, for each spec, a source for each experiment that the folders have of it.
// Sources are named if there are several folders, and with their profiles if there are several of those.
func BySpec(folders []Folder) [][]figure.Source {
	var sources []figure.Source
	for _, folder := range folders {
		for _, e := range folder.Experiments {
			sources = append(sources, figure.Source{Machine: folder.Name, Experiment: e})
		}
	}
	profiles := lists.Collect(sources, func(s figure.Source) string { return s.Spec.Profile })
	for k, s := range sources {
		if len(folders) == 1 {
			sources[k].Machine = ""
		} else if len(profiles) > 1 {
			sources[k].Machine += " (" + s.Spec.Profile + ")"
		}
	}
	return lists.GroupBy(sources, func(s figure.Source) string { return s.Spec.Name })
}

// Overlays divides one spec's sources among figures, so that curves share a panel only if they solve one problem.
// Each source is whole in one figure. It is also in earlier ones of its profile, on the data that they have alike.
func Overlays(sources []figure.Source) [][]figure.Source {
	var figures [][]figure.Source
	for _, s := range sources {
		whole := false
		for k, overlay := range figures {
			if whole || overlay[0].Spec.Profile != s.Spec.Profile {
				continue
			}
			p := newPair(overlay[0].Experiment, s.Experiment)
			added := slices.ContainsFunc(s.Spec.Data, func(d spec.Data) bool {
				return p.old.Spec.DataNamed(d.Name) == nil
			})
			whole = len(p.unlike) == 0 && !added

			// A performance profile sums over the data sets, so it cannot do without some.
			sums := slices.ContainsFunc(p.old.Spec.Panels, func(panel spec.Panel) bool {
				return panel.X == spec.OverTau
			})
			if whole || len(p.unlike) < len(s.Spec.Data) && !sums {
				figures[k] = append(overlay, figure.Source{Machine: s.Machine, Experiment: p.withoutUnlike(s.Machine)})
			}
		}
		if !whole {
			figures = append(figures, []figure.Source{s})
		}
	}
	return figures
}

// withoutUnlike returns the later experiment with its cells on unlike data skipped, so that a figure says why it
// lacks them.
func (p pair) withoutUnlike(name string) *metric.Experiment {
	if len(p.unlike) == 0 {
		return p.new
	}
	e := &metric.Experiment{Spec: p.new.Spec, Manifest: p.new.Manifest}
	for _, c := range p.new.Cells {
		if why := p.unlike[c.Data]; why != "" {
			c = &metric.Cell{Cell: c.Cell, Mode: c.Mode, Skipped: name + " ran another problem (" + why + ")"}
		}
		e.Cells = append(e.Cells, c)
	}
	return e
}
