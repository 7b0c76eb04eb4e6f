package spec

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/solvers"
)

// Cell is one point of a sweep, and the key under which its results are found.
// It is stored in manifests, so its JSON is part of the results format.
type Cell struct {
	Sweep   string `json:"sweep"`
	Data    string `json:"data"`
	Variant string `json:"variant"`
	Threads int    `json:"threads"` // Or workers.

	// The value on each of Axes, or 0 if the cell has none.
	Step          float64 `json:"step,omitempty"`
	Spread        float64 `json:"spread,omitempty"`
	ComputeFactor float64 `json:"compute_factor,omitempty"`
	StepCost      float64 `json:"step_cost,omitempty"`
}

// An Axis is a number that a sweep may vary, besides the count of threads or workers that every sweep has.
type Axis struct {
	key     string // In a quantity, and as a panel's x.
	listKey string // In a sweep.
	field   func(*Cell) *float64

	// BenchmarkKey stands before the value in a benchmark's name.
	BenchmarkKey string
	// Format words a value, for which it has one %v.
	Format string
	// Zero words the value 0. It is empty if 0 only means that the sweep lacks the axis.
	Zero string
	// Title and Log describe the axis of a panel that has it as x.
	Title string
	Log   bool

	// The rest may be left out.
	modes      []Mode                          // The sweeps that may have the axis, if not all.
	wrongMode  string                          // The message for any other.
	valid      func(float64) bool              // The values that a sweep may list, if not all from 0 up.
	invalid    string                          // The message for any other.
	noCommand  string                          // Why an outside solver cannot have the axis.
	noMPI      string                          // Why real ranks can have no value but 1.
	ofVariant  func(*Variant) float64          // The value in a sweep that lacks the axis.
	apply      func(*solvers.Options, float64) // The effect of a value other than 0.
	serialBase serialBase
}

// serialBase says which values on an axis a one-thread run may have, to be the base of a speedup over the best.
type serialBase int

const (
	sameValue serialBase = iota // The axis changes the problem or the clock.
	anyValue
	zeroValue // Any other makes a run slow on purpose.
)

// Axes has every axis, in the order in which cells are sorted, worded and named.
var Axes = [...]*Axis{StepAxis, spreadAxis, ComputeAxis, stepCostAxis}

// StepAxis is η·L. It has no effect on the options until the data's L is known; see [Spec.StepOf].
var StepAxis = &Axis{
	key: "step", listKey: "steps", field: func(c *Cell) *float64 { return &c.Step },
	BenchmarkKey: "step", Format: "step %v/L", Title: "step × L", Log: true,
	valid: func(step float64) bool { return step > 0 }, invalid: "a step must be positive",
	serialBase: anyValue,
}

// spreadAxis is the slowest worker's time over the fastest's.
var spreadAxis = &Axis{
	key: "spread", listKey: "spreads", field: func(c *Cell) *float64 { return &c.Spread },
	BenchmarkKey: "spread", Format: "spread %v", Title: "slowest worker / fastest",
	modes: []Mode{OnCluster}, wrongMode: "this needs mode cluster",
	valid: func(spread float64) bool { return spread >= 1 }, invalid: "a spread is at least 1",
	noMPI:      "unequal speeds can be set only on a simulated cluster",
	serialBase: anyValue,
	apply:      func(o *solvers.Options, spread float64) { o.Model.Spread = spread },
}

// ComputeAxis multiplies what the cluster's model charges for work, and leaves its network as it is.
var ComputeAxis = &Axis{
	key: "compute_factor", listKey: "compute_factors", field: func(c *Cell) *float64 { return &c.ComputeFactor },
	BenchmarkKey: "compute", Format: "compute × %v", Title: "factor on the modelled cost of work", Log: true,
	modes: []Mode{OnCluster}, wrongMode: "this needs mode cluster",
	valid: func(factor float64) bool { return factor > 0 }, invalid: "a factor must be positive",
	noMPI: "the cost of work can be set only on a simulated cluster",
	apply: func(o *solvers.Options, factor float64) {
		o.Model.PerRow *= factor
		o.Model.PerNonzero *= factor
		o.MaxSeconds *= max(factor, 1) // Dearer work must not use up the budget sooner.
	},
}

// stepCostAxis pads each step by so many nanoseconds for a nonzero.
var stepCostAxis = &Axis{
	key: "step_cost", listKey: "step_costs", field: func(c *Cell) *float64 { return &c.StepCost },
	BenchmarkKey: "padded", Format: "padded by %v ns", Zero: "unpadded", Title: "padding, ns a nonzero",
	modes: []Mode{Measured, Modelled}, wrongMode: "this needs real threads",
	noCommand:  "whose steps cannot be padded",
	serialBase: zeroValue,
	ofVariant:  func(v *Variant) float64 { return v.StepCost },
	apply:      func(o *solvers.Options, cost float64) { o.StepCost = cost },
}

// Of returns a cell's value on the axis.
func (a *Axis) Of(c Cell) float64 { return *a.field(&c) }

// With returns the cell that has another value on the axis.
func (a *Axis) With(c Cell, value float64) Cell {
	*a.field(&c) = value
	return c
}

// Words describes a cell's value.
func (a *Axis) Words(c Cell) string {
	if a.Of(c) == 0 {
		return a.Zero
	}
	return fmt.Sprintf(a.Format, a.Of(c))
}

// index returns the axis's place in Axes, and so in a sweep's lists and a quantity's picks.
func (a *Axis) index() int { return slices.Index(Axes[:], a) }

func (a *Axis) plural() string { return strings.ReplaceAll(a.listKey, "_", " ") }

func (a *Axis) suits(mode Mode) bool { return a.modes == nil || slices.Contains(a.modes, mode) }
