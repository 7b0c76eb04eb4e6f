package spec

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/solvers"
)

// An Axis is something that a sweep may vary, besides the count of threads or workers that every sweep has.
// Its entry in [Axes] is all that it takes: the keys of sweeps, panels and claims, the cells, their stored form and
// their benchmark names follow from that.
type Axis struct {
	Key     string // In a quantity, as a panel's x, and in a Place.
	listKey string // In a sweep.

	// Parameter names the method's parameter that the axis sets, or is "" for one of [Axes].
	Parameter string

	// benchmarkKey stands before the value in a benchmark's name.
	benchmarkKey string
	// Format words a value, for which it has one %v.
	Format string
	// None, if not empty, says that 0 is the same as having no value, and words that. On any other axis,
	// 0 is a value like the rest.
	None string
	// Title and Log describe the axis of a panel that has it as x.
	Title string
	Log   bool

	// The rest may be left out.
	Usual      float64                         // The value that a cell without one stands for, if that is known.
	assumed    bool                            // A verdict may turn along this constant of a simulation.
	parse      func(string) (Level, error)     // The default takes a number from 0 up.
	modes      []Mode                          // The sweeps that may have the axis, if not all.
	wrongMode  string                          // The message for any other.
	valid      func(float64) bool              // The numbers that a sweep may list, if not all that parse.
	invalid    string                          // The message for any other.
	noCommand  string                          // Why an outside solver cannot have the axis.
	noMPI      string                          // Why real ranks can have no value but 1.
	apply      func(*solvers.Options, float64) // The effect of a value on the options,
	pose       func(*workload.Recipe, Level)   // or on the problem.
	serialBase serialBase
}

// serialBase says which values on an axis a one-thread run may have, to be the base of a speedup over the best.
type serialBase int

const (
	sameValue serialBase = iota // The axis changes the problem or the clock.
	anyValue
	zeroValue // Any other makes a run slow on purpose.
)

// Axes has every axis but the methods' parameters, in the order in which cells are sorted, worded and named.
var Axes = []*Axis{LambdaAxis, L1Axis, StepAxis, SpreadAxis, ComputeAxis, OverlapAxis, PaddingAxis}

// LambdaAxis is λ.
var LambdaAxis = &Axis{
	Key: "lambda", listKey: "lambdas",
	benchmarkKey: "lambda", Format: "λ = %v", Title: "λ", Log: true, parse: parseLambda,
	pose: func(r *workload.Recipe, l Level) { _ = r.Lambda.UnmarshalText([]byte(l)) }, // It has parsed before.
}

// L1Axis is the weight of the L1 term.
var L1Axis = &Axis{
	Key: "l1", listKey: "l1s",
	benchmarkKey: "l1", Format: "l1 = %v", Title: "L1 weight", parse: parseL1,
	pose: func(r *workload.Recipe, l Level) { _ = r.L1.UnmarshalText([]byte(l)) },
}

// StepAxis is η·L. It has no effect on the options until the data's L is known; see [Spec.StepOf].
var StepAxis = &Axis{
	Key: "step", listKey: "steps",
	benchmarkKey: "step", Format: "step %v/L", Title: "step × L", Log: true,
	valid: func(step float64) bool { return step > 0 }, invalid: "a step must be positive",
	serialBase: anyValue,
}

// SpreadAxis is the slowest worker's time over the fastest's.
var SpreadAxis = &Axis{
	Key: "spread", listKey: "spreads", assumed: true, Usual: 1,
	benchmarkKey: "spread", Format: "spread %v", Title: "slowest worker / fastest",
	modes: []Mode{OnCluster}, wrongMode: "this needs mode cluster",
	valid: func(spread float64) bool { return spread >= 1 }, invalid: "a spread is at least 1",
	noMPI:      "unequal speeds can be set only on a simulated cluster",
	serialBase: anyValue,
	apply:      func(o *solvers.Options, spread float64) { o.Model.Spread = spread },
}

// ComputeAxis multiplies what the cluster's model charges for work, and leaves its network as it is.
var ComputeAxis = &Axis{
	Key: "compute_factor", listKey: "compute_factors", assumed: true, Usual: 1,
	benchmarkKey: "compute", Format: "compute × %v", Title: "factor on the modelled cost of work", Log: true,
	modes: []Mode{OnCluster}, wrongMode: "this needs mode cluster",
	valid: func(factor float64) bool { return factor > 0 }, invalid: "a factor must be positive",
	noMPI: "the cost of work can be set only on a simulated cluster",
	apply: func(o *solvers.Options, factor float64) {
		o.Model.PerRow *= factor
		o.Model.PerNonzero *= factor
		o.MaxSeconds *= max(factor, 1) // Dearer work must not use up the budget sooner.
	},
}

// OverlapAxis is the chance that two simulated threads' racy writes to a coordinate overlap, so that one is lost.
var OverlapAxis = &Axis{
	Key: "overlap", listKey: "overlaps", assumed: true,
	benchmarkKey: "overlap", Format: "overlap %v", Title: "chance that two writes overlap", Log: true,
	modes: []Mode{Simulated}, wrongMode: "this needs mode simulated",
	valid: func(chance float64) bool { return chance > 0 && chance < 1 }, invalid: "a chance lies between 0 and 1",
	apply: func(o *solvers.Options, chance float64) { o.Overlap = chance },
}

// PaddingAxis pads each step by so many nanoseconds for a nonzero.
var PaddingAxis = &Axis{
	Key: "step_cost", listKey: "step_costs",
	benchmarkKey: "padded", Format: "padded by %v ns", None: "unpadded", Title: "padding, ns a nonzero",
	modes: []Mode{Measured, Modelled}, wrongMode: "this needs real threads",
	noCommand:  "whose steps cannot be padded",
	serialBase: zeroValue,
	apply:      func(o *solvers.Options, cost float64) { o.StepCost = cost },
}

// parameterPrefix keeps a parameter's axis apart from another of the same name, such as tau.
const parameterPrefix = "parameters."

// ParameterAxis returns the axis of a method's parameter.
func ParameterAxis(name string) *Axis {
	key, benchmarkKey := parameterPrefix+name, name
	taken := []string{"spec", "profile", "data", "variant", "timed", "settings", "placement", "workers", "threads"}
	if slices.Contains(slices.Concat(taken, names(Axes, func(a *Axis) string { return a.benchmarkKey })), name) {
		benchmarkKey = key
	}
	return &Axis{
		Key: key, listKey: key, Parameter: name, benchmarkKey: benchmarkKey,
		Format: name + " = %v", Title: name, parse: parseParameter, serialBase: anyValue,
	}
}

// axisNamed never returns nil, since stored cells may have an axis that this program lacks.
func axisNamed(key string) *Axis {
	if k := slices.IndexFunc(Axes, func(a *Axis) bool { return a.Key == key }); k >= 0 {
		return Axes[k]
	}
	if name, found := strings.CutPrefix(key, parameterPrefix); found {
		return ParameterAxis(name)
	}
	return &Axis{Key: key, benchmarkKey: key, Format: key + " %v", Title: key}
}

// inOrder returns the axes of some keys as Axes has them, and then any others by their keys.
func inOrder[V any](byKey map[string]V) (axes []*Axis) {
	known := names(Axes, func(a *Axis) string { return a.Key })
	for _, key := range lists.Distinct(slices.Concat(known, slices.Sorted(maps.Keys(byKey)))) {
		if _, given := byKey[key]; given {
			axes = append(axes, axisNamed(key))
		}
	}
	return axes
}

// Level returns a cell's on the axis.
func (a *Axis) Level(c Cell) Level { return c.At.levels()[a.Key] }

// Of returns a cell's number on the axis, or 0 if it has none.
func (a *Axis) Of(c Cell) float64 { return a.Level(c).Number() }

// With returns the cell that has another level on the axis.
func (a *Axis) With(c Cell, level Level) Cell {
	if level == "0" && a.None != "" {
		level = ""
	}
	c.At = c.At.With(a.Key, level)
	return c
}

// Without returns the cell that has no level on the axis.
func (a *Axis) Without(c Cell) Cell { return a.With(c, "") }

// InBenchmark returns a level as a key and a value of a benchmark's name, which can have no slash.
func (a *Axis) InBenchmark(level Level) string {
	if level.OverRows() {
		return fmt.Sprint(a.benchmarkKey, "_n=", level.Number())
	}
	return a.benchmarkKey + "=" + string(level)
}

func (a *Axis) plural() string {
	if a.Parameter != "" {
		return "values of " + a.Parameter
	}
	return strings.ReplaceAll(a.listKey, "_", " ")
}

func (a *Axis) suits(mode Mode) bool { return a.modes == nil || slices.Contains(a.modes, mode) }
