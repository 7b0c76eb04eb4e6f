package objective

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/internal/engine/kernel"
)

// RowSmoothness returns the largest smoothness constant among the terms of rows lo to hi-1.
func (p *Problem) RowSmoothness(lo, hi int) float64 {
	var largest float64
	for i := lo; i < hi; i++ {
		if norm := p.SquaredNorm(i); norm > largest {
			largest = norm
		}
	}
	return p.MaxCurvature()*largest + p.Reg.Smoothness()
}

// Smoothness returns L, the largest smoothness constant of any row's term.
// It takes the maximum over the group, as RowSmoothness does not.
func (p *Problem) Smoothness() float64 {
	largest := []float64{p.RowSmoothness(0, p.Count)}
	p.Group.Max(largest)
	return largest[0]
}

// MeanSmoothness estimates the smoothness of f itself, which can be far below L, by
// power iteration on every stride-th row.
func (p *Problem) MeanSmoothness(stride, iterations int) float64 {
	// The seed is fixed, so that the estimate repeats and all ranks start from one vector.
	rng := rand.New(rand.NewPCG(1, 1))
	v := make([]float64, p.Cols)
	next := make([]float64, p.Cols+1) // The last entry counts the rows, so that one Sum carries both.
	for j := range v {
		v[j] = 0.5 + rng.NormFloat64()
	}

	// Each round sets v to the mean of (aᵢ·v)·aᵢ for a unit v. Its norm tends to the largest eigenvalue.
	norm := math.Sqrt(kernel.Dot(v, v))
	for range iterations {
		kernel.Scale(v, 1/norm)
		clear(next)
		for i := 0; i < p.Count; i += stride {
			p.Add(i, next[:p.Cols], p.Dot(i, v))
			next[p.Cols]++
		}
		p.Group.Sum(next)
		kernel.Combine(v, 0, next, 1/next[p.Cols])
		norm = math.Sqrt(kernel.Dot(v, v))
		if math.IsInf(norm, 0) {
			norm = floats.Norm(v, 2) // It is slower, but its squares cannot overflow.
		}
		if norm == 0 {
			break
		}
	}
	return p.MaxCurvature()*norm + p.Reg.Smoothness()
}

// SampledSmoothness is a cheap MeanSmoothness, from about a thousand rows. Such a sample errs upwards.
func (p *Problem) SampledSmoothness() float64 {
	const rows, iterations = 1024, 8
	return p.MeanSmoothness(1+p.N/rows, iterations)
}

// CoordinateSmoothness returns the largest curvature that f can have along one coordinate.
// It reads only this process's rows, and does not sum over the group.
func (p *Problem) CoordinateSmoothness() float64 {
	squares := make([]float64, p.Cols)
	for i := range p.Count {
		p.Each(i, func(j int, v float64) { squares[j] += v * v })
	}
	var largest float64
	for j, sum := range squares {
		largest = max(largest, p.MaxCurvature()*sum/float64(p.N)+p.Reg.Curvature(j))
	}
	return largest
}

// Coherence says how alike rows are. The ratio of its fields is 1 for parallel rows and 0 for orthogonal ones.
type Coherence struct {
	// Product is the root of the mean of (aᵢ·aⱼ)². It bounds the largest eigenvalue of the mean of aᵢaᵢᵀ.
	Product     float64
	SquaredNorm float64 // The mean of ‖aᵢ‖².
}

// Coherence estimates that from a few pairs of different rows. Unlike MeanSmoothness it costs nothing for each feature.
func (p *Problem) Coherence() Coherence {
	const mostPairs, mostEntries = 256, 1 << 14
	pairs := max(mostPairs/8, min(mostPairs, mostEntries*p.Count/(p.Stored+1)))
	rng := rand.New(rand.NewPCG(1, 1)) // The seed is fixed, so that the estimate repeats.
	var l Coherence
	for range pairs {
		i := rng.IntN(p.Count)
		j := (i + 1 + rng.IntN(max(p.Count-1, 1))) % p.Count
		l.Product = math.Hypot(l.Product, p.rowProduct(i, j))
		l.SquaredNorm += p.SquaredNorm(i) / float64(pairs)
	}
	l.Product /= math.Sqrt(float64(pairs))
	return l
}

// rowProduct returns aᵢ·aⱼ.
func (r *Rows) rowProduct(i, j int) float64 {
	if r.Dense {
		return kernel.Dot(r.Full(i), r.Full(j))
	}
	first, firstValues := r.Sparse(i)
	second, secondValues := r.Sparse(j)
	var sum float64
	for a, b := 0, 0; a < len(first) && b < len(second); {
		switch {
		case first[a] < second[b]:
			a++
		case first[a] > second[b]:
			b++
		default:
			sum += firstValues[a] * secondValues[b]
			a++
			b++
		}
	}
	return sum
}
