// Package theory evaluates the papers' bounds on the factor by which an epoch shrinks the error.
//
// Two theorems bound the gap of SVRG as the solvers run it. The other three bound a Lyapunov
// function of whole stored points, which the solvers do not keep, and one of them is about an
// algorithm that differs from the paper's box. [Run] follows those algorithms as they are analysed.
package theory

import (
	"maps"
	"math"
	"slices"

	"github.com/vrbench/vrbench/solvers"
)

// Setting is a run as a theorem sees it.
type Setting struct {
	Rows       float64 // n.
	Smoothness float64 // L.
	Lambda     float64 // The strong convexity, which De and Zhao call μ.
	Delta      float64 // Δ.
	Options    solvers.Options
}

// theorem is a bound and, if the solvers cannot test it, the algorithm that can.
type theorem struct {
	// bound returns the factor, or none if a condition is not met.
	bound func(Setting) float64

	// analysed starts the algorithm of the proof. It is nil if the theorem bounds the gap.
	analysed func(*problem, Setting) algorithm
	solver   string // The solver that analysed stands for.
}

var theorems = map[string]theorem{
	"reddi-1": {bound: func(s Setting) float64 { return reddi1(s).theta }, analysed: newSerialHSAG, solver: "hsag"},
	"reddi-2": {bound: reddi2},
	"reddi-3": {bound: func(s Setting) float64 { return reddi3(s).theta }, analysed: newDelayedHSAG, solver: "hsag"},
	"zhao-1":  {bound: zhao1},
	"de-1":    {bound: de1, analysed: newFrozenCentralVR, solver: "centralvr"},
}

// none is the factor of a theorem whose conditions are not met. It loses to any real bound.
var none = math.Inf(1)

// Names returns the theorems' names.
func Names() []string { return slices.Sorted(maps.Keys(theorems)) }

// BoundsLyapunov reports whether the theorem bounds a Lyapunov function, and not the gap itself.
func BoundsLyapunov(name string) bool { return theorems[name].analysed != nil }

// Bound returns the theorem's factor, if the setting meets all of its conditions.
func Bound(name string, s Setting) (factor float64, applies bool) {
	t, known := theorems[name]
	if !known || s.Options.Sampling != solvers.Uniform || s.Options.Update != solvers.Dense {
		return 0, false
	}
	factor = t.bound(s)
	return factor, factor > 0 && factor < 1
}

// epochSteps returns m.
func (s Setting) epochSteps() float64 { return math.Round(s.Options.Epoch * s.Rows) }
