package figure

import (
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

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
		t := dataTable(s.Experiment)
		if len(layout.Columns) > 0 {
			t = metricTable(s.Experiment, layout, sources[0].Spec.SweepNamed(layout.Sweep).Mode)
		}
		t.Forms = sources[0].Spec.TeXForms
		if len(sources) == 1 {
			return t
		}

		// Several sources share one table, with a first column that names them.
		if all == nil {
			all = table.New(append([]string{"results"}, t.Header...)...)
			all.Forms = t.Forms
		}
		if t.Note != "" {
			all.Note = strings.TrimSpace(all.Note + " " + s.Machine + ": " + t.Note)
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

// metricTable has a row for each cell of the layout's sweep, and each placement of its times,
// with the median of each metric.
func metricTable(e *metric.Experiment, layout *spec.Table, mode spec.Mode) *table.Table {
	t := table.New("data", "method", "on")
	for _, m := range layout.Columns {
		t.Header = append(t.Header, e.Name(m, mode))
	}
	cells := lists.Filter(e.Cells, func(c *metric.Cell) bool { return c.Sweep == layout.Sweep })
	t.Note = caveat.Of(e, cells...).UnderTable()
	for _, c := range cells {
		placements, setting := e.Placements()[:1], (*metric.Experiment).Setting
		if slices.ContainsFunc(layout.Columns, spec.Metric.Timed) {
			placements, setting = e.PlacementsOf(c), (*metric.Experiment).PlacedSetting
		}
		for _, at := range placements {
			row := []string{e.DataLabel(c.Data), e.Label(c), setting(at, c)}
			if c.Skipped != "" {
				row[2] += ": " + c.Absence() + ", " + c.Skipped
			}
			for _, m := range layout.Columns {
				row = append(row, at.Measure(c, m, spec.Target{}).Brief(m))
			}
			t.Add(row...)
		}
	}
	return t
}

// tabular returns a function that sets some of a table's rows under its header.
// Columns share the width in proportion to their cells, and headers wrap.
func (o Options) tabular(t *table.Table) func(from, to int) block {
	em, rows := o.FontSize, t.Escaped(table.OneLine)
	style := typeface(0.9*em, ink)

	// A column needs room for its longest word, and would like up to 5 em for its header and 16 for a cell.
	needs, wants := make([]vg.Length, len(t.Header)), make([]vg.Length, len(t.Header))
	var needed, wanted vg.Length
	for k := range needs {
		for r, row := range rows {
			most := 16 * em
			if r == 0 {
				most = 5 * em
			}
			for word := range strings.FieldsSeq(row[k]) {
				needs[k] = max(needs[k], min(style.Width(word), 16*em))
			}
			wants[k] = max(wants[k], needs[k], min(style.Width(row[k]), most))
		}
		needs[k], wants[k] = needs[k]+0.6*em, wants[k]+em
		needed, wanted = needed+needs[k], wanted+wants[k]
	}

	// The type shrinks, as far as can be read, rather than break a number. Any room to spare follows the wishes.
	style.Font.Size *= max(min(1, o.inner()/needed), 0.6)
	widths := make([]vg.Length, len(needs))
	for k := range widths {
		switch {
		case o.inner() < needed:
			widths[k] = needs[k] * o.inner() / needed
		case o.inner() < wanted:
			widths[k] = needs[k] + (wants[k]-needs[k])*(o.inner()-needed)/(wanted-needed)
		default:
			widths[k] = wants[k] * o.inner() / wanted
		}
	}

	// Rules go above and below the header, and at the end.
	rule := block{em / 2, func(c draw.Canvas) {
		c.StrokeLine2(draw.LineStyle{Color: ink, Width: em / 14}, c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
	}}
	var lines []block
	for _, row := range rows {
		cells := make([]block, len(row))
		for k, cell := range row {
			cells[k] = paragraph(cell, style, widths[k]-style.Font.Size/2, text.XLeft)
		}
		lines = append(lines, stack(beside(widths, cells...), gap(em/5)))
	}
	return func(from, to int) block {
		return stack(slices.Concat([]block{rule, lines[0], rule}, lines[1+from:1+to], []block{rule})...)
	}
}
