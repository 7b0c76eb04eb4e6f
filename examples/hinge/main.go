// Command hinge is vrbench with one more loss: the squared hinge max(0, 1 − b·m)² of a support vector machine.
// Every solver runs on it, and its optimum is certified like any other.
// It uses only exported packages, so it builds in a module of its own.
package main

import (
	"os"

	"github.com/vrbench/vrbench"
	"github.com/vrbench/vrbench/solvers"
)

func main() {
	solvers.RegisterLoss(squaredHinge)
	os.Exit(vrbench.Main())
}

var squaredHinge = solvers.SmoothLoss{
	Name:       "squared-hinge",
	TwoClasses: true, // So a label is +1 or −1.

	Value: func(margin, label float64) float64 {
		shortfall := max(0, 1-label*margin)
		return shortfall * shortfall
	},
	Slope: func(margin, label float64) float64 {
		return -2 * label * max(0, 1-label*margin)
	},
	Curvature: func(margin, label float64) float64 {
		if label*margin < 1 {
			return 2
		}
		return 0
	},
	MaxCurvature: 2,
}
