package workload

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/engine/objective"
)

// A Scaling is what standardising did to some rows, so that it can be done to others and undone in weights.
type Scaling struct {
	means, deviations []float64 // A constant feature has 0 and 1.
	labelMean         float64

	constants int // The features that are constant, and not 0.
}

// standardize makes the rows dense, and gives each feature mean 0 and variance 1. A constant feature is the
// user's intercept, and stays as it is.
// The moments are over the total rows of the whole group, all of whose members must call it.
func standardize(data *datasets.Dataset, total int, centreLabels bool, group objective.Group) *Scaling {
	data.X = data.X.ToDense()
	_, cols := data.X.Dims()
	_, _, values := data.X.Raw()
	s := &Scaling{}
	s.means, s.deviations = moments(values, cols, total, group)
	for j, mean := range s.means {
		const rounding = 1e-15 // A feature that varies by no more than this share of its mean is constant.
		if s.deviations[j] > rounding*math.Abs(mean) {
			continue
		}
		s.means[j], s.deviations[j] = 0, 1
		if mean != 0 {
			s.constants++
		}
	}
	if centreLabels {
		means, _ := moments(data.Labels, 1, total, group)
		s.labelMean = means[0]
	}
	s.apply(data)
	return s
}

// moments returns the mean and the standard deviation of each column of a row-major array.
func moments(values []float64, cols, total int, group objective.Group) (means, deviations []float64) {
	// Each column is measured in a power of two near its largest value, so that no square overflows or vanishes.
	units := make([]float64, cols)
	for k, v := range values {
		units[k%cols] = max(units[k%cols], math.Abs(v))
	}
	group.Max(units)
	for j, largest := range units {
		_, exponent := math.Frexp(largest)
		units[j] = math.Ldexp(0.5, exponent)
	}

	means = make([]float64, cols)
	average := func(term func(deviation float64) float64) []float64 {
		sums := make([]float64, cols)
		for k, v := range values {
			sums[k%cols] += term(v/units[k%cols]-means[k%cols]) / float64(total)
		}
		group.Sum(sums)
		return sums
	}
	for range 2 { // The second round removes the first's rounding error, which in a constant feature is all there is.
		floats.Add(means, average(func(v float64) float64 { return v }))
	}
	deviations = average(func(v float64) float64 { return v * v })
	for j, unit := range units {
		means[j], deviations[j] = means[j]*unit, math.Sqrt(deviations[j])*unit
	}
	return means, deviations
}

// apply makes rows dense, and scales them.
func (s *Scaling) apply(data *datasets.Dataset) {
	data.X = data.X.ToDense()
	for i := range data.Labels {
		_, row := data.X.Row(i)
		for j, mean := range s.means {
			row[j] = (row[j] - mean) / s.deviations[j]
		}
		data.Labels[i] -= s.labelMean
	}
}

// Undo returns the weights and the offset that give the unscaled rows the margins that x gives the scaled ones.
// Where the labels were centred, the offset has their mean. A bias's weight stays as it is.
func (s *Scaling) Undo(x []float64) (weights []float64, offset float64) {
	weights = slices.Clone(x)
	scaled := weights[:len(s.means)]
	floats.Div(scaled, s.deviations)
	return weights, s.labelMean - floats.Dot(scaled, s.means)
}
