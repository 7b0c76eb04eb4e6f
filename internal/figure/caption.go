package figure

import (
	"cmp"
	"slices"
	"strings"

	"gonum.org/v1/plot"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/internal/support/table"
)

// This file gathers the remarks on a figure, and makes its caption and its notes of them.

// A remark is one thing that a reader should know. A mere detail has no brief form, and stays out of the caption.
// One that needs no more words has no full form.
type remark struct{ brief, full string }

// remarks have the most important first.
type remarks []remark

// figureRemarks speaks only of what the charts show.
func figureRemarks(sources []Source, all []*chart) remarks {
	var panels []spec.Panel
	shown := map[*metric.Cell]bool{}
	for _, c := range all {
		panels = append(panels, c.panel)
		for _, cell := range c.cells {
			shown[cell] = true
		}
	}
	var views []view
	for _, s := range sources {
		cells := slices.DeleteFunc(slices.Clone(s.Cells), func(c *metric.Cell) bool { return !shown[c] })
		views = append(views, view{s, cells, panels})
	}
	return slices.Concat(merge(views, view.conditions), onPanels(all), merge(views, view.caveats))
}

// tableRemarks speaks of the sweep of the sources' table.
func tableRemarks(sources []Source) remarks {
	var views []view
	for _, s := range sources {
		elsewhere := func(c *metric.Cell) bool { return c.Sweep != sources[0].Spec.Table.Sweep }
		views = append(views, view{Source: s, cells: slices.DeleteFunc(slices.Clone(s.Cells), elsewhere)})
	}
	return slices.Concat(merge(views, view.conditions), merge(views, view.caveats))
}

// merge words each source's view. What does not hold for all of them begins with its machine's name.
func merge(views []view, words func(view) remarks) (merged remarks) {
	each := make([]remarks, len(views))
	briefs, notes := map[string]int{}, map[string]int{} // How many views say each.
	for k, v := range views {
		each[k] = words(v)
		for _, brief := range each[k].briefs() {
			briefs[brief]++
		}
		for _, note := range each[k].notes() {
			notes[note]++
		}
	}
	for k, v := range views {
		attribute := func(sentence string, said map[string]int) string {
			if sentence == "" || said[table.OneLine(sentence)] == len(views) {
				return sentence
			}
			return v.Machine + ": " + sentence
		}
		for _, r := range each[k] {
			merged = append(merged, remark{attribute(r.brief, briefs), attribute(r.note(), notes)})
		}
	}
	return merged
}

func (r remark) note() string { return cmp.Or(r.full, r.brief) }

// sentences returns the distinct ones of one form.
func (all remarks) sentences(form func(remark) string) (sentences []string) {
	for _, r := range all {
		if form(r) != "" {
			sentences = append(sentences, table.OneLine(form(r)))
		}
	}
	return lists.Distinct(sentences)
}

func (all remarks) briefs() []string { return all.sentences(func(r remark) string { return r.brief }) }
func (all remarks) notes() []string  { return all.sentences(remark.note) }
func (all remarks) caption() string  { return strings.Join(all.briefs(), " ") }

// file has the whole caption, and then a line for each note.
func (all remarks) file() []byte {
	return []byte(all.caption() + "\n\n" + strings.Join(all.notes(), "\n") + "\n")
}

// fit returns as much of the caption as fits. If that is not all, it points to the notes.
func (all remarks) fit(notesFile string, fits func(string) bool) string {
	if fits(all.caption()) {
		return all.caption()
	}
	kept, pointer := "", "More in "+notesFile+"."
	for _, sentence := range all.briefs() {
		if !fits(kept + sentence + " " + pointer) {
			break
		}
		kept += sentence + " "
	}
	if !fits(pointer) {
		return "See the notes."
	}
	return kept + pointer
}

// onPanels says what the charts leave out, draw at an edge, or are wrong in. Charts share a remark that they all have.
func onPanels(all []*chart) (said remarks) {
	gather := func(form func(remark) string) (sentences []string) {
		var clauses []string
		letters := map[string][]string{}
		for _, c := range all {
			for _, clause := range c.warnings().sentences(form) {
				clauses = append(clauses, clause)
				letters[clause] = append(letters[clause], c.letter)
			}
		}
		for _, clause := range lists.Distinct(clauses) {
			where := "In " + metric.Enumerate(letters[clause])
			if len(letters[clause]) == len(all) {
				where = "In this figure"
			}
			sentences = append(sentences, where+", "+strings.TrimSuffix(clause, ".")+".")
		}
		return sentences
	}

	// A brief remark here has the full ones after it for its notes.
	full := gather(remark.note)
	for _, brief := range gather(func(r remark) string { return r.brief }) {
		said = append(said, remark{brief, full[0]})
	}
	for _, sentence := range full {
		said = append(said, remark{full: sentence})
	}
	return said
}

// warnings returns clauses on what is amiss in one chart.
func (c *chart) warnings() (all remarks) {
	for _, o := range c.omitted {
		r := remark{full: "the panel leaves out " + o.why}
		if len(o.names) > 0 {
			r.brief = "values of " + metric.Enumerate(lists.Distinct(o.names)) + " are missing"
			r.full = r.brief + ": " + o.why
		} else if len(c.series) == 0 {
			r = remark{"nothing can be shown", "nothing can be shown: " + o.why}
		}
		all = append(all, r)
	}
	if names := c.offScale(); names != nil {
		r := remark{full: "points off the scale are drawn at its edge: " + strings.Join(names, ", ")}

		// The lowest of all runs is 0 by definition when normalised, which is no cause for a warning.
		if c.panel.Y[0] != spec.Normalised || strings.Contains(r.full, above) {
			r.brief = r.full
		}
		all = append(all, r)
	}
	return append(all, c.faults...)
}

const above, below = " (above)", " (below)"

// offScale names the curves with points that lie beyond the value axis, and so are drawn at its edge.
// A point that is marked as diverged says that itself.
func (c *chart) offScale() (names []string) {
	var axis plot.Axis
	_, _, y := panel{chart: c}.extents()
	y.apply(&axis, valueMargin, c.yWindow)
	for _, s := range c.series {
		for _, at := range s.points {
			side := above
			if at.y < axis.Min {
				side = below
			}
			if (at.y < axis.Min || at.y > axis.Max) && at.mark != diverged && !c.outside(at) {
				names = append(names, s.label+side)
			}
		}
	}
	return lists.Distinct(names)
}
