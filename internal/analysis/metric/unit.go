package metric

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/solvers"
)

// This file says what a cell's steps are. They are counted alike in every trace, but are not alike in every method.

// A stepUnit is what one step works on.
type stepUnit string

const (
	oneRow        stepUnit = "one row"
	oneCoordinate stepUnit = "one coordinate"
	allRows       stepUnit = "all rows"
	noOneUnit     stepUnit = "what each of several methods takes"
)

// methods returns the names of the methods that took a cell's steps. A solver that picks its method may pick
// another for each count of threads and each draw of the data.
func (c *Cell) methods() []string {
	if c.Skipped != "" {
		return nil
	}
	names := []string{c.Record.Options.Solver}
	for _, s := range c.Samples {
		for _, word := range strings.FieldsFunc(s.Picked, func(r rune) bool { return r == ' ' || r == ',' }) {
			if spec.MethodNamed(word).Name != "" {
				names = lists.AppendNew(names, word)
			}
		}
	}
	return names
}

// stepUnit needs a cell that ran.
func (c *Cell) stepUnit() stepUnit {
	// Gradient descent is declared like a method on rows, but takes a whole pass for each step.
	passForEach := func(s store.Sample) bool { return s.Last().Steps > 0 && float64(s.Last().Steps) <= s.Last().Passes }
	switch kind := spec.MethodNamed(c.Record.Options.Solver).Kind; {
	case len(c.methods()) > 1:
		return noOneUnit
	case kind == solvers.CoordinateSteps:
		return oneCoordinate
	case kind != solvers.GradientSteps && kind != solvers.DualSteps, passForEach(c.Samples[0]):
		return allRows
	case c.Samples[0].RowsPerStep > 0:
		return stepUnit(fmt.Sprintf("about %.0f rows", c.Samples[0].RowsPerStep))
	default:
		return oneRow
	}
}

// SameMethod reports whether one and the same method took all the steps of both cells.
func SameMethod(a, b *Cell) bool {
	return len(a.methods()) == 1 && slices.Equal(a.methods(), b.methods())
}

// UnlikeSteps says why a metric of the cells cannot be set in a ratio, which is so if it counts steps and theirs
// are of different units. Otherwise it returns "".
func (e *Experiment) UnlikeSteps(m spec.Metric, cells ...*Cell) string {
	if m != spec.Steps && m != spec.SecondsPerStep && m != spec.GradientsPerStep {
		return ""
	}
	var first *Cell
	for _, c := range cells {
		switch {
		case c.Skipped != "" || c.SelfTimed():
		case first == nil:
			first = c
		case c.stepUnit() != first.stepUnit() || c.stepUnit() == noOneUnit:
			describe := func(c *Cell) string {
				return string(c.stepUnit()) + " for " + e.Label(c) + " on " + e.Count(c)
			}
			return "a step works on " + describe(first) + ", and on " + describe(c)
		}
	}
	return ""
}
