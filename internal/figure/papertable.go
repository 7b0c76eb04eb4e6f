package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/analysis/caveat"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/internal/support/table"
)

// This file has the table of a paper: methods down, and data sets across.

// A paperRow is a variant in one setting, under one placement of the CPUs.
type paperRow struct {
	at    *metric.Experiment
	cells []*metric.Cell // One for each data set that it has.
}

// A paperEntry is what stands in one place of the table.
type paperEntry struct {
	row   int
	cell  *metric.Cell
	value metric.Value
	far   bool
}

// The marks after a value, with their meanings.
var tableMarks = []struct{ mark, meaning string }{
	{"†", "some runs missed the target"},
	{"‡", "some runs diverged"},
	{"*", "something else used the CPUs"},
}

// paperTable lays an experiment out as the first one's table says.
func paperTable(e, first *metric.Experiment) *table.Table {
	layout := first.Spec.Table
	sweep, cells := first.Spec.LeadSweep(layout.Selection), tableCells(e, layout)
	t := &table.Table{Header: []string{"method"}, Groups: []string{""}, Bold: map[table.Spot]bool{}}
	rows := paperRows(e, layout, cells, t)

	// Variants may stop at targets of their own, but must be compared at one.
	columns := columnsOf(layout)
	for k, c := range columns {
		if c.metric.Targeted() {
			columns[k].to = cmp.Or(c.to, sweep.Stop.Target())
		}
	}
	byTarget := len(layout.Columns) == 1 && columns[0].to != spec.Target{}
	if byTarget {
		t.Header[0] = first.Name(columns[0].metric, sweep.Mode)
	}
	var missing []string
	for _, data := range layout.Data {
		for _, c := range columns {
			title := c.title(first, sweep.Mode)
			if byTarget {
				title = metric.TargetName(c.to)
			}
			t.Header, t.Groups = append(t.Header, title), append(t.Groups, first.DataLabel(data))
			missing = append(missing, addColumn(t, rows, data, c)...)
		}
	}
	t.Note = strings.TrimSpace(tableNote(t, missing) + " " + caveat.Of(e, cells...).UnderTable())
	return t
}

// paperRows starts the table's rows with their labels. Those that would be empty are left out.
func paperRows(e *metric.Experiment, layout *spec.Table, cells []*metric.Cell, t *table.Table) (rows []paperRow) {
	twice := inTwoSweeps(cells)
	cells = slices.DeleteFunc(slices.Clone(cells), func(c *metric.Cell) bool { return !c.Tried() && e.LacksCPUs(c) })
	slices.SortStableFunc(cells, func(a, b *metric.Cell) int {
		return slices.Index(layout.Variants, a.Variant) - slices.Index(layout.Variants, b.Variant)
	})
	severalCounts := len(lists.Collect(cells, func(c *metric.Cell) int { return c.Threads })) > 1
	setting := func(c *metric.Cell) spec.Cell {
		s := c.Cell
		if s.Data = ""; !twice[c.Variant] {
			s.Sweep = ""
		}
		return s
	}
	byProblem := lists.GroupBy(cells, func(c *metric.Cell) spec.Place { return spec.Problem(c.Cell).At })
	for _, own := range lists.GroupBy(slices.Concat(byProblem...), setting) {
		c := own[0]
		label := e.Label(c)
		if severalCounts || c.Threads > 1 {
			label += ", " + e.Count(c)
		}
		label = joinWords([]string{c.Setting(label), setting(c).Sweep})
		for _, at := range e.Placements() {
			isThere := func(c *metric.Cell) bool { return slices.Contains(e.PlacementsOf(c), at) }
			switch {
			case !at.Far():
				t.Add(label)
			case slices.ContainsFunc(layout.Columns, spec.Metric.Timed) && slices.ContainsFunc(own, isThere):
				t.Add(label + ", far CPUs")
			default:
				continue
			}
			rows = append(rows, paperRow{at, own})
		}
	}
	return rows
}

// addColumn ends each row with its value on a data set, and makes the best on each problem bold.
// It returns why any cell that ran has no value.
func addColumn(t *table.Table, rows []paperRow, data string, c column) (missing []string) {
	var entries []paperEntry
	for r, row := range rows {
		text := "–"
		k := slices.IndexFunc(row.cells, func(cell *metric.Cell) bool { return cell.Data == data })
		if k >= 0 && (!row.at.Far() || c.metric.Timed()) {
			cell := row.cells[k]
			v := row.at.Measure(cell, c.metric, c.to)
			text, entries = entryText(row.at, cell, c.metric, v), append(entries, paperEntry{r, cell, v, row.at.Far()})
			if len(v.Reps) == 0 && cell.Skipped == "" {
				missing = append(missing, v.Missing)
			}
		}
		t.Rows[r] = append(t.Rows[r], text)
	}
	for _, rivals := range lists.GroupBy(entries, func(e paperEntry) spec.Cell { return spec.Problem(e.cell.Cell) }) {
		for _, far := range []bool{false, true} {
			// A time on one thread has no placement, and so competes under both.
			placed := lists.Filter(rivals, func(e paperEntry) bool {
				return e.far == far || far && e.value.Placement == ""
			})
			for _, winner := range winners(rows[0].at, placed, c.metric) {
				if winner.far == far {
					t.Bold[table.Spot{Row: winner.row, Column: len(t.Header) - 1}] = true
				}
			}
		}
	}
	return missing
}

// winners returns the entries whose median is the best, as printed. There are none unless all can be compared.
func winners(e *metric.Experiment, rivals []paperEntry, m spec.Metric) []paperEntry {
	cells := lists.Collect(rivals, func(e paperEntry) *metric.Cell { return e.cell })
	unplaced := func(e paperEntry) bool { return e.value.Placement != "" && len(e.value.Reps) == 0 }
	apart := len(cells) > 0 && cells[0].Mode == spec.Measured && len(e.Machines(cells)) > 1
	if len(cells) < 2 || apart || slices.ContainsFunc(rivals, unplaced) || e.UnlikeSteps(m, cells...) != "" {
		return nil
	}
	known := lists.Filter(rivals, func(e paperEntry) bool { return e.value.Median().Exact() })
	if known == nil {
		return nil
	}
	choose := slices.MinFunc[[]paperEntry]
	if m.Scaling() || m == spec.StepSpan || m == spec.Steadiness {
		choose = slices.MaxFunc[[]paperEntry]
	}
	best := choose(known, func(a, b paperEntry) int { return cmp.Compare(a.value.Median().Lo, b.value.Median().Lo) })
	return lists.Filter(known, func(e paperEntry) bool { return e.value.Brief(m) == best.value.Brief(m) })
}

// entryText words a median with its spread and its marks.
func entryText(e *metric.Experiment, cell *metric.Cell, m spec.Metric, v metric.Value) string {
	if cell.Failed {
		return cell.Absence()
	}
	if len(v.Reps) == 0 {
		return "–"
	}
	text, median, bar := v.Brief(m), v.Median(), v.Bar()
	if median.Exact() && len(v.Reps) > 1 && median.Lo > 0 && !math.IsInf(bar.Hi, 1) {
		text += fmt.Sprintf(" ±%.0f%%", 100*max(bar.Hi-median.Lo, median.Lo-bar.Lo)/median.Lo)
	}
	for k, applies := range []bool{
		slices.ContainsFunc(v.Reps, func(s metric.Span) bool { return s.Lo < s.Hi }) || v.FromRate,
		cell.Ends().Diverged > 0,
		m.Timed() && caveat.OfRatio(e, []*metric.Cell{cell}, nil).Has(caveat.Disturbed),
	} {
		if applies {
			text += tableMarks[k].mark
		}
	}
	return text
}

// tableNote explains the values, and those marks that the table has.
func tableNote(t *table.Table, missing []string) string {
	note := "Medians, with the best in bold. " +
		"± reaches the far end of the 95% interval, or of the range of under 6 runs."
	for _, m := range tableMarks {
		marked := func(cell string) bool { return strings.Contains(cell, m.mark) }
		if slices.ContainsFunc(t.Rows, func(row []string) bool { return slices.ContainsFunc(row[1:], marked) }) {
			note += " " + m.mark + ": " + m.meaning + "."
		}
	}
	if missing != nil {
		note += " –: " + strings.Join(metric.AtMost(3, lists.Distinct(missing)), "; ") + "."
	}
	return note
}
