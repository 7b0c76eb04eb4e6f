package iterate

import (
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/objective"
)

// Dual is the iterate of a dual method, which is a sum of rows: a step is x ← x − η·slope·aᵢ and no more.
type Dual interface {
	Iterate

	// Leverage returns by how much a step with η·slope = −1 raises the row's own margin.
	Leverage(i int) float64
}

// noMean is for iterates that have no ḡ.
type noMean struct{}

func (noMean) Learn(int, float64)     {}
func (noMean) AddMean(int, []float64) {}

func (noMean) GetMean(mean []float64) { clear(mean) }

type flatDual struct {
	flat
	noMean
	scale float64
}

// NewDual returns x = 0, on which steps are magnified by scale.
func NewDual(p *objective.Problem, access Access, scale float64) Dual {
	return &flatDual{flat: flat{X: Vector(p.Cols), p: p, access: access}, scale: scale}
}

func (d *flatDual) Step(i int, eta, slope, _ float64) {
	switch {
	case slope == 0: // Most rows of a support vector machine stay at their bound.
	case d.access.AtomicX:
		d.p.AddCAS(i, d.X, -d.scale*eta*slope)
	default:
		d.p.Add(i, d.X, -d.scale*eta*slope)
	}
}

func (d *flatDual) Leverage(i int) float64 { return d.scale * d.p.SquaredNorm(i) }
func (d *flatDual) View() View             { return View{X: d.X, Stride: 1} }

type scaledDual struct {
	noMean
	pairs []kernel.Pair
	p     *objective.Problem
}

// NewScaledDual returns a replica of x = 0 for sparse rows, on which a step in
// coordinate j is magnified by the number of replicas that write j. That is CoCoA+
// (Ma et al. 2015) with a safe factor for each coordinate, in place of P for all.
func NewScaledDual(p *objective.Problem, sharers func(j int) int32) Dual {
	d := &scaledDual{pairs: records[kernel.Pair](p.Cols), p: p}
	for j := range d.pairs {
		d.pairs[j] = kernel.Pair{Scale: float64(sharers(j))}
	}
	return d
}

func (d *scaledDual) Margin(i int) float64 {
	indices, values := d.p.Sparse(i)
	return kernel.PairDot(d.pairs, indices, values)
}

func (d *scaledDual) Step(i int, eta, slope, _ float64) {
	indices, values := d.p.Sparse(i)
	kernel.PairAxpy(d.pairs, indices, values, -eta*slope)
}

func (d *scaledDual) Leverage(i int) float64 {
	indices, values := d.p.Sparse(i)
	return kernel.PairNorm(d.pairs, indices, values)
}

func (d *scaledDual) Get(x []float64) { d.View().get(x) }
func (d *scaledDual) Set(x []float64) { d.View().set(x) }

func (d *scaledDual) View() View {
	fields, stride := words(d.pairs)
	return View{X: fields, Stride: stride}
}
