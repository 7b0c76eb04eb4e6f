package spec

import (
	"fmt"
	"maps"
	"strconv"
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

func placeOf(values map[string]float64) Place {
	var pairs []string
	for _, a := range inOrder(values) {
		pairs = append(pairs, fmt.Sprint(a.Key, "=", values[a.Key]))
	}
	return Place(strings.Join(pairs, " "))
}

// pairs yields the keys and their values, in order.
func (p Place) pairs(yield func(string, float64) bool) {
	for pair := range strings.FieldsSeq(string(p)) {
		key, text, _ := strings.Cut(pair, "=")
		value, _ := strconv.ParseFloat(text, 64) // placeOf wrote it.
		if !yield(key, value) {
			return
		}
	}
}

func (p Place) values() map[string]float64 { return maps.Collect(p.pairs) }

// All yields the axes on which the place has a value, in order.
func (p Place) All(yield func(*Axis, float64) bool) {
	for key, value := range p.pairs {
		if !yield(axisNamed(key), value) {
			return
		}
	}
}

// With returns the place that has the value on the axis of that key.
func (p Place) With(key string, value float64) Place {
	values := p.values()
	values[key] = value
	return placeOf(values)
}

// or fills what p leaves out from base.
func (p Place) or(base Place) Place {
	values := base.values()
	maps.Insert(values, p.pairs)
	return placeOf(values)
}

// Ends returns two cells with the least, and the greatest, threads and values that any of the cells has.
func Ends(cells []Cell) (least, most Cell) {
	least, most = cells[0], cells[0]
	for _, c := range cells {
		least.Threads, most.Threads = min(least.Threads, c.Threads), max(most.Threads, c.Threads)
		for a := range c.At.or(most.At).All {
			least, most = a.With(least, min(a.Of(least), a.Of(c))), a.With(most, max(a.Of(most), a.Of(c)))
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
