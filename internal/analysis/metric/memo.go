package metric

import (
	"slices"

	"github.com/vrbench/vrbench/internal/spec"
)

// This file keeps what many cells have in common, so that measuring them all takes time in proportion to their number.

// memo returns what work gave when it was first asked with that key. Each use has a type of key to itself.
func memo[K comparable, V any](e *Experiment, key K, work func() V) V {
	value, known := e.memos.Load(key)
	if !known {
		value, _ = e.memos.LoadOrStore(key, work())
	}
	return value.(V) //nolint:forcetypeassert // The key's type settles the value's.
}

// A grouping puts together the cells that agree under a projection. It is known by its address.
type grouping struct{ project func(spec.Cell) spec.Cell }

var (
	sameCell    = &grouping{func(c spec.Cell) spec.Cell { return c }}
	sameProblem = &grouping{spec.Problem}
	anySetting  = &grouping{spec.WithoutSetting}
	anyMethod   = &grouping{spec.WithoutMethod}
	anyStepSize = &grouping{spec.StepAxis.Without}
)

// alike returns the cells in a key's group, skipped ones included.
func (e *Experiment) alike(key spec.Cell, by *grouping) []*Cell {
	groups := memo(e, by, func() map[spec.Cell][]*Cell {
		groups := map[spec.Cell][]*Cell{}
		for _, c := range e.Cells {
			group := by.project(c.Cell)
			groups[group] = append(groups[group], c)
		}
		return groups
	})
	return slices.Clone(groups[by.project(key)])
}
