package workload

import (
	"math"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/engine/objective"
)

// A scaling is what standardize did to some rows, so that it can be done to others.
type scaling struct {
	means, deviations []float64 // A feature that was left unscaled has a deviation of 1.
	labelMean         float64
}

// standardize makes the rows dense, and gives each feature mean 0 and variance 1.
// The moments are over the total rows of the whole group, all of whose members must call it.
func standardize(data *datasets.Dataset, total int, centreLabels bool, group objective.Group) scaling {
	data.X = data.X.ToDense()
	_, cols := data.X.Dims()
	_, _, values := data.X.Raw()

	// centre subtracts each column's mean from a row-major array. Labels are an array of one column.
	centre := func(values []float64, cols int) []float64 {
		means := make([]float64, cols)
		for k, v := range values {
			means[k%cols] += v / float64(total)
		}
		group.Sum(means)
		for k := range values {
			values[k] -= means[k%cols]
		}
		return means
	}

	// The second round removes the first's rounding error, which in a constant feature is all there is.
	s := scaling{means: centre(values, cols), deviations: make([]float64, cols)}
	errors := centre(values, cols)

	variances := make([]float64, cols)
	for k, v := range values {
		variances[k%cols] += v * v / float64(total)
	}
	group.Sum(variances)
	isConstant := make([]bool, cols)
	for j, variance := range variances {
		const unscaled = 1e-40 // A feature with no more variance than this is left so.
		const rounding = 1e-15 // A feature that varies by no more than this share of its mean is constant.
		isConstant[j] = math.Sqrt(variance) <= rounding*math.Abs(s.means[j])
		s.means[j] += errors[j]
		s.deviations[j] = 1
		if variance > unscaled && !isConstant[j] {
			s.deviations[j] = math.Sqrt(variance)
		}
	}
	for k := range values {
		values[k] /= s.deviations[k%cols]
		if isConstant[k%cols] {
			values[k] = 0
		}
	}
	if centreLabels {
		s.labelMean = centre(data.Labels, 1)[0]
	}
	return s
}

// apply makes other rows dense, and scales them alike.
func (s scaling) apply(data *datasets.Dataset) {
	data.X = data.X.ToDense()
	for i := range data.Labels {
		_, row := data.X.Row(i)
		for j, mean := range s.means {
			row[j] = (row[j] - mean) / s.deviations[j]
		}
		data.Labels[i] -= s.labelMean
	}
}
