package spec

import (
	"maps"
	"math"
	"slices"
	"strings"
)

// Cell is one point of a sweep, and the key under which its results are found.
// It is stored in manifests, so its JSON is part of the results format.
type Cell struct {
	Sweep   string `json:"sweep"`
	Data    string `json:"data"`
	Variant string `json:"variant"`
	Threads int    `json:"threads"` // Or workers.
	At      Place  `json:"at,omitempty"`
}

// A Place has values on some axes, as in "step=0.5 spread=2". It is text so that it can be compared and be a key,
// whatever axes it has. Only its methods make one, so that equal places have the same text.
type Place string

func placeOf(levels map[string]Level) Place {
	var pairs []string
	for _, a := range inOrder(levels) {
		if levels[a.Key] != "" {
			pairs = append(pairs, a.Key+"="+string(levels[a.Key]))
		}
	}
	return Place(strings.Join(pairs, " "))
}

// pairs yields the keys and their levels, in order.
func (p Place) pairs(yield func(string, Level) bool) {
	for pair := range strings.FieldsSeq(string(p)) {
		if key, level, _ := strings.Cut(pair, "="); !yield(key, Level(level)) {
			return
		}
	}
}

func (p Place) levels() map[string]Level { return maps.Collect(p.pairs) }

// All yields the axes on which the place has a level, in order.
func (p Place) All(yield func(*Axis, Level) bool) {
	for key, level := range p.pairs {
		if !yield(axisNamed(key), level) {
			return
		}
	}
}

// With returns the place that has the level on the axis of that key.
func (p Place) With(key string, level Level) Place {
	levels := p.levels()
	levels[key] = level
	return placeOf(levels)
}

// or fills what p leaves out from base.
func (p Place) or(base Place) Place {
	levels := base.levels()
	maps.Insert(levels, p.pairs)
	return placeOf(levels)
}

// Rank orders an axis's levels: by size, or as the sweep lists them if they have none that holds for all data.
func (s *Sweep) Rank(a *Axis, level Level) float64 {
	all := s.Levels(a)
	overRows := slices.ContainsFunc(all, Level.OverRows)
	switch {
	case level == "":
		return math.Inf(-1)
	case slices.ContainsFunc(all, func(l Level) bool { return l.IsWord() || overRows && !l.OverRows() && l != "0" }):
		return float64(slices.Index(all, level))
	default:
		return level.Number()
	}
}

// Ends returns two cells with the least, and the greatest, threads and levels that any of the cells has.
func (s *Sweep) Ends(cells []Cell) (least, most Cell) {
	least, most = cells[0], cells[0]
	for _, c := range cells {
		least.Threads, most.Threads = min(least.Threads, c.Threads), max(most.Threads, c.Threads)
		for a := range c.At.or(most.At).All {
			level := a.Level(c)
			if level == "" && a.None == "" { // The cell's other parameters leave this one no meaning.
				continue
			}
			if s.Rank(a, level) < s.Rank(a, a.Level(least)) || a.Level(least) == "" && a.None == "" {
				least = a.With(least, level)
			}
			if s.Rank(a, level) > s.Rank(a, a.Level(most)) {
				most = a.With(most, level)
			}
		}
	}
	return least, most
}

// The functions below clear the part of a cell that is to be ignored. Cells that then agree are alike.

// WithoutSweep ignores the sweep.
func WithoutSweep(c Cell) Cell {
	c.Sweep = ""
	return c
}

// Problem keeps only the data, and the axes that change what is minimised on it.
func Problem(c Cell) Cell {
	problem := Cell{Data: c.Data}
	for a, level := range c.At.All {
		if a.pose != nil {
			problem = a.With(problem, level)
		}
	}
	return problem
}

// WithoutProblem ignores those.
func WithoutProblem(c Cell) Cell {
	for a := range Problem(c).At.All {
		c = a.Without(c)
	}
	c.Data = ""
	return c
}

// WithoutSetting ignores the threads and every axis.
func WithoutSetting(c Cell) Cell { return Cell{Sweep: c.Sweep, Data: c.Data, Variant: c.Variant} }

// WithoutMethod ignores the sweep, the variant and the axes that are theirs to choose. Cells that then agree
// compete for the least time.
func WithoutMethod(c Cell) Cell {
	c.Sweep, c.Variant = "", ""
	return c.without(anyValue)
}

// SerialBase returns the cell on one thread, and rid of all that slows it on purpose.
func (c Cell) SerialBase() Cell {
	c.Threads = 1
	return c.without(zeroValue)
}

func (c Cell) without(kind serialBase) Cell {
	for a := range c.At.All {
		if a.serialBase == kind {
			c = a.Without(c)
		}
	}
	return c
}
