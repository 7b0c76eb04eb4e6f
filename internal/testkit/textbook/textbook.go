// Package textbook states small problems in the plainest way, to check solvers against.
// It shares no code with them, nor with the search that certifies their optima.
package textbook

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/vrbench/vrbench/datasets"
)

// Problem is logistic or ridge regression on a few dense rows.
type Problem struct {
	Rows    [][]float64
	Labels  []float64 // −1 in the first half and +1 in the second.
	Squared bool      // Ridge regression, and otherwise logistic.

	// The regulariser is λ‖x‖²/2 + L1·‖x‖₁.
	Lambda, L1 float64

	sparse bool
}

// New draws n unit rows of d features, with about the given share of nonzeros. Its seed is its shape.
func New(squared bool, n, d int, density, lambda float64) *Problem {
	rng := rand.New(rand.NewPCG(uint64(n), uint64(d)))
	p := &Problem{Squared: squared, Lambda: lambda, sparse: density < 1}
	for i := range n {
		label := -1.0
		if 2*i >= n {
			label = 1
		}
		row := make([]float64, d)
		for j := range row {
			// Early features are more frequent, and no row or feature is empty.
			if j == i%d || rng.Float64() < density*(1+2/float64(j+1)) {
				// The shift depends on the label, so the classes differ and yet overlap.
				row[j] = rng.NormFloat64() + label*float64(j%3-1)/2
			}
		}
		floats.Scale(1/floats.Norm(row, 2), row)
		p.Rows = append(p.Rows, row)
		p.Labels = append(p.Labels, label)
	}
	return p
}

// Dataset returns the rows for a solver. They are stored dense if the density was 1.
func (p *Problem) Dataset() (*datasets.Dataset, error) {
	x, err := datasets.NewDense(len(p.Rows), len(p.Rows[0]), slices.Concat(p.Rows...))
	if err != nil {
		return nil, err
	}
	if p.sparse {
		x = x.ToCSR()
	}
	return &datasets.Dataset{X: x, Labels: p.Labels}, nil
}

// Slope returns the derivative of row i's loss in its margin.
func (p *Problem) Slope(i int, x []float64) float64 {
	margin, label := floats.Dot(p.Rows[i], x), p.Labels[i]
	if p.Squared {
		return margin - label
	}
	return -label / (1 + math.Exp(label*margin))
}

// MeanGradient is that of the loss alone, with row i's taken at at(i).
// A method's table of stored gradients has such a mean, each row at the point where it was last visited.
func (p *Problem) MeanGradient(at func(i int) []float64) []float64 {
	mean := make([]float64, len(p.Rows[0]))
	for i, row := range p.Rows {
		floats.AddScaled(mean, p.Slope(i, at(i))/float64(len(p.Rows)), row)
	}
	return mean
}

// Gradient returns ∇f(x), without the L1 term.
func (p *Problem) Gradient(x []float64) []float64 {
	gradient := p.MeanGradient(func(int) []float64 { return x })
	floats.AddScaled(gradient, p.Lambda, x)
	return gradient
}

// Minimiser is Newton's method on the full Hessian. For squared loss, its first step is the closed form.
// Under an L1 term it is proximal gradient descent.
func (p *Problem) Minimiser() []float64 {
	if p.L1 > 0 {
		return p.descend()
	}
	d := len(p.Rows[0])
	x := make([]float64, d)
	const newtonSteps = 12
	for range newtonSteps {
		// The Hessian is λI plus the mean of curvature·aᵢaᵢᵀ.
		hessian := mat.NewSymDense(d, nil)
		for j := range d {
			hessian.SetSym(j, j, p.Lambda)
		}
		for i, row := range p.Rows {
			curvature := 1.0
			if !p.Squared {
				s := math.Abs(p.Slope(i, x))
				curvature = s * (1 - s)
			}
			hessian.SymRankOne(hessian, curvature/float64(len(p.Rows)), mat.NewVecDense(d, row))
		}

		var step mat.VecDense
		if err := step.SolveVec(hessian, mat.NewVecDense(d, p.Gradient(x))); err != nil {
			panic(err) // The regulariser makes the Hessian positive definite.
		}
		floats.Sub(x, step.RawVector().Data)
	}
	return x
}

// descend takes steps of 1/L, which is at least 1/(1 + λ) for unit rows, until x stays as it is.
func (p *Problem) descend() []float64 {
	x, eta := make([]float64, len(p.Rows[0])), 1/(1+p.Lambda)
	for moved := 1.0; moved > 1e-15; {
		before := slices.Clone(x)
		for j, g := range p.Gradient(x) {
			x[j] = Soft(x[j]-eta*g, eta*p.L1)
		}
		moved = floats.Distance(x, before, math.Inf(1))
	}
	return x
}

// Soft moves v towards 0 by the threshold, and stops there.
func Soft(v, threshold float64) float64 {
	switch {
	case v > threshold:
		return v - threshold
	case v < -threshold:
		return v + threshold
	default:
		return 0
	}
}

// Shares returns each feature's share of the rows.
func (p *Problem) Shares() []float64 {
	shares := make([]float64, len(p.Rows[0]))
	for _, row := range p.Rows {
		for j, v := range row {
			if v != 0 {
				shares[j] += 1 / float64(len(p.Rows))
			}
		}
	}
	return shares
}
