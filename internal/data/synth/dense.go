package synth

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/machine"
)

// Dense has normal features, each correlated with its neighbour.
type Dense struct {
	Correlation float64 // Between a feature and the next.
	Deviation   float64 // Of each feature; 0 means 1.
	OneHot      int     // So many leading features encode one category instead.
	UnitRows    bool    // Rows are scaled to unit length, after their labels are drawn.
	Labels      Labels

	// UnitWeights makes the hidden weights standard normal, so that the margin's variance is the number of features.
	UnitWeights bool
}

// Generate implements Model.
func (m Dense) Generate(shape Shape, seed uint64, rows []int) (*datasets.Dataset, error) {
	// The hidden weights are the model from which labels are drawn.
	hidden := normals(shared(seed), shape.Features)
	fresh := math.Sqrt(1 - m.Correlation*m.Correlation)
	if !m.UnitWeights {
		floats.Scale(1/floats.Norm(hidden, 2), hidden)
	}
	// At least half of the features stay normal.
	categories := min(m.OneHot, shape.Features/2)
	return generateDense(shape, seed, rows, func(_ int, row []float64, rng *rand.Rand) float64 {
		// The features are an autoregressive series, and fresh keeps its variance at 1.
		v := rng.NormFloat64()
		for j := categories; j < len(row); j++ {
			v = m.Correlation*v + fresh*rng.NormFloat64()
			row[j] = v
		}
		if categories > 0 {
			row[rng.IntN(categories)] = 1
		}

		label := m.Labels.draw(rng, floats.Dot(row, hidden))
		if m.Deviation != 0 {
			floats.Scale(m.Deviation, row[categories:])
		}
		if m.UnitRows {
			floats.Scale(1/floats.Norm(row, 2), row)
		}
		return label
	})
}

// TwoClouds is De and Goldstein's toy classification: two equal classes, each a
// normal of unit variance, with means one unit apart.
type TwoClouds struct{}

// Generate implements Model.
func (TwoClouds) Generate(shape Shape, seed uint64, rows []int) (*datasets.Dataset, error) {
	// Each mean is half a unit from the origin, along the diagonal.
	shift := 0.5 / math.Sqrt(float64(shape.Features))
	return generateDense(shape, seed, rows, func(i int, row []float64, rng *rand.Rand) float64 {
		label := float64(1 - 2*(i%2)) // +1 for even rows, −1 for odd ones.
		for j := range row {
			row[j] = label*shift + rng.NormFloat64()
		}
		return label
	})
}

// A rowFiller draws row i of the whole data set into a row of zeros, and returns its label.
type rowFiller func(i int, row []float64, rng *rand.Rand) (label float64)

// generateDense makes the given rows. It calls fill on several goroutines.
func generateDense(shape Shape, seed uint64, rows []int, fill rowFiller) (*datasets.Dataset, error) {
	d := shape.Features
	values := machine.Alloc[float64](len(rows) * d)
	labels := make([]float64, len(rows))
	eachRow(seed, rows, func(k int, rng *rand.Rand) { labels[k] = fill(rows[k], values[k*d:(k+1)*d], rng) })
	x, err := datasets.NewDense(len(rows), d, values)
	return &datasets.Dataset{X: x, Labels: labels}, err
}
