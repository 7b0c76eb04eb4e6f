package figure

import (
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/vrbench/vrbench/internal/analysis/caveat"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/internal/support/table"
)

// Table returns the experiment's table, or nil if it has none.
func Table(sources []Source) *table.Table {
	layout := sources[0].Spec.Table
	if layout == nil {
		return nil
	}
	var all *table.Table
	for _, s := range sources {
		var t *table.Table
		switch {
		case layout.Columns == nil:
			t = dataTable(s.Experiment)
		case layout.By == spec.ByData:
			t = paperTable(s.Experiment, sources[0].Experiment)
		default:
			t = metricTable(s.Experiment, sources[0].Experiment)
		}
		t.Forms = sources[0].Spec.TeXForms
		if len(sources) == 1 {
			return t
		}

		// Several sources share one table, with a first column that names them.
		if all == nil {
			all = table.New(append([]string{"results"}, t.Header...)...)
			all.Forms, all.Bold = t.Forms, map[table.Spot]bool{}
			if t.Groups != nil {
				all.Groups = append([]string{""}, t.Groups...)
			}
		}
		if t.Note != "" {
			all.Note = strings.TrimSpace(all.Note + " " + s.Machine + ": " + t.Note)
		}
		for spot, bold := range t.Bold {
			all.Bold[table.Spot{Row: len(all.Rows) + spot.Row, Column: 1 + spot.Column}] = bold
		}
		for _, row := range t.Rows {
			all.Add(append([]string{s.Machine}, row...)...)
		}
	}
	return all
}

// dataTable describes each of the spec's data sets. It is the table of a spec that names no columns.
func dataTable(e *metric.Experiment) *table.Table {
	t := table.New("data", "rows", "published rows", "features", "nonzeros a row", "λ", "Δ", "conflict degree")
	count := func(n int) string {
		if n == 0 {
			return "-"
		}
		return humanize.Comma(int64(n))
	}
	for _, d := range e.Spec.Data {
		used, lambda := e.Data(d.Name), d.Lambda.String()
		f := used.Facts
		if f.Vertices > 0 {
			lambda = "-"
		}
		if *d.L1 != (workload.L1{}) {
			lambda += ", with l1 " + d.L1.String()
		}
		nonzeros := "skipped: " + used.Skipped
		if used.Skipped == "" {
			nonzeros = metric.Number(float64(f.Nonzeros) / float64(f.Rows))
		}
		delta, degree := "-", "-"
		if o := used.Overlap; o != nil {
			delta = metric.Number(o.Delta)
			degree = metric.Number(o.ConflictDegree)
		}
		t.Add(e.DataLabel(d.Name), count(f.Rows), count(f.PublishedRows), count(f.Features),
			nonzeros, lambda, delta, degree)
	}
	return t
}

func tableCells(e *metric.Experiment, layout *spec.Table) (cells []*metric.Cell) {
	for _, data := range layout.Data {
		cells = append(cells, e.ShownOn(layout.Selection, data)...)
	}
	return cells
}

// A column is a metric at a target.
type column struct {
	metric spec.Metric
	to     spec.Target
}

// columnsOf returns each of a table's metrics, at each of its targets if the metric takes one.
func columnsOf(layout *spec.Table) (all []column) {
	for _, m := range layout.Columns {
		for _, to := range layout.To {
			if !m.Targeted() && !m.HeldOut() {
				to = spec.Target{}
			}
			all = lists.AppendNew(all, column{m, to})
		}
	}
	return all
}

// title names the column in full.
func (c column) title(e *metric.Experiment, mode spec.Mode) string {
	switch {
	case c.to == spec.Target{}:
		return e.Name(c.metric, mode)
	case c.metric.HeldOut():
		return e.Name(c.metric, mode) + " at " + metric.TargetName(c.to)
	default:
		return e.Name(c.metric, mode) + " to " + metric.TargetName(c.to)
	}
}

// metricTable has a row for each cell of the first experiment's table, and each placement of its times,
// with the median of each metric.
func metricTable(e, first *metric.Experiment) *table.Table {
	t, layout := table.New("data", "method", "on"), first.Spec.Table
	for _, c := range columnsOf(layout) {
		t.Header = append(t.Header, c.title(e, first.Spec.LeadSweep(layout.Selection).Mode))
	}
	cells := tableCells(e, layout)
	t.Note = caveat.Of(e, cells...).UnderTable()
	twice := inTwoSweeps(cells)
	for _, c := range cells {
		placements, setting := e.Placements()[:1], (*metric.Experiment).Setting
		if slices.ContainsFunc(layout.Columns, spec.Metric.Timed) {
			placements, setting = e.PlacementsOf(c), (*metric.Experiment).PlacedSetting
		}
		for _, at := range placements {
			row := []string{e.DataLabel(c.Data), e.Label(c), setting(at, c)}
			if twice[c.Variant] {
				row[2] += ", " + c.Sweep
			}
			switch {
			case c.Failed: // The notes have what the command said.
				row[2] += ": " + c.Absence()
			case c.Skipped != "":
				row[2] += ": " + c.Absence() + ", " + c.Skipped
			}
			for _, column := range columnsOf(layout) {
				row = append(row, at.Measure(c, column.metric, column.to).Brief(column.metric))
			}
			t.Add(row...)
		}
	}
	return t
}
