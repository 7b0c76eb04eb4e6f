// Package objective defines the one problem that every solver minimises,
//
//	f(x) = (1/n) Σ loss(aᵢ·x, bᵢ) + a [Regulariser],
//
// scores points on it, and certifies its optimum.
package objective

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/engine/kernel"
)

// Group is the set of processes among which a problem's rows are divided. Every
// member must make the same calls on its Problem, and gets the same answers.
type Group interface {
	Sum(values []float64)
	Max(values []float64)
}

// Alone is the group of a problem that one process holds whole.
type Alone struct{}

// Sum leaves values as they are.
func (Alone) Sum([]float64) {}

// Max leaves values as they are.
func (Alone) Max([]float64) {}

// Problem is the f of the package comment, with the rows that this process holds. It is read-only once built.
type Problem struct {
	Rows
	Labels []float64
	Group  Group
	N      int // Rows in the whole group.

	// The loss is logistic, or Custom if that is not nil, and otherwise Scale·(m − b)²/2.
	Logistic bool
	Custom   *Custom
	Scale    float64 // The squared loss's factor.

	Reg Regulariser

	// Classes has the data's labels that became −1 and +1. It is nil unless the loss has two classes.
	Classes []float64

	// Test has the rows to predict, with the same loss, or is nil. They are no part of f.
	Test *Problem
}

// NewBuiltIn returns the problem with the loss of that name.
func NewBuiltIn(loss string, data *datasets.Dataset, lambda float64, group Group) (*Problem, error) {
	switch loss {
	case "logistic":
		return NewLogistic(data, lambda, group)
	case "squared":
		return NewSquared(data, lambda, group)
	case "vertex-cover":
		return NewVertexCover(data)
	case SquaredHinge.Name:
		return NewCustom(data, SquaredHinge, lambda, group)
	case Hinge.Name:
		return NewCustom(data, Hinge, lambda, group)
	default:
		return nil, fmt.Errorf("unknown loss %q", loss)
	}
}

// NewLogistic returns L2-regularised logistic regression. Of the two labels, the larger is +1.
func NewLogistic(data *datasets.Dataset, lambda float64, group Group) (*Problem, error) {
	p, err := NewSquared(data, lambda, group)
	if err != nil {
		return nil, err
	}
	p.Logistic = true
	if err := p.sign("logistic"); err != nil {
		return nil, err
	}
	return p, nil
}

// ErrClasses is part of the error for data with too many classes.
var ErrClasses = errors.New("there are more than two labels")

// sign makes the larger of two labels +1 and the smaller −1. The loss's name is for messages.
func (p *Problem) sign(loss string) error {
	labels, group := p.Labels, p.Group

	// A group can take only maxima, so the least label is found as the greatest of the negated ones.
	extremes := []float64{math.Inf(-1), math.Inf(-1)}
	for _, label := range labels {
		extremes[0] = max(extremes[0], label)
		extremes[1] = max(extremes[1], -label)
	}
	group.Max(extremes)
	hi, lo := extremes[0], -extremes[1]

	// A third label is shared before any return, so that all members fail alike.
	signed := make([]float64, len(labels))
	third := []float64{math.Inf(-1)}
	for i, label := range labels {
		switch label {
		case hi:
			signed[i] = 1
		case lo:
			signed[i] = -1
		default:
			third[0] = label
		}
	}
	group.Max(third)
	if hi == lo {
		return fmt.Errorf("%s loss needs two classes, but there is one class: every label is %v", loss, hi)
	}
	if !math.IsInf(third[0], -1) {
		return fmt.Errorf("%s loss needs two classes, but %w (%v, %v, %v); use squared loss for regression",
			loss, ErrClasses, lo, third[0], hi)
	}
	p.Labels, p.Classes = signed, []float64{lo, hi}
	return nil
}

// NewSquared returns ridge regression.
// The other constructors start from it. It makes calls on the group, so every member must call it.
func NewSquared(data *datasets.Dataset, lambda float64, group Group) (*Problem, error) {
	// The condition is negated so that NaN fails it.
	if !(lambda > 0) || math.IsInf(lambda, 0) {
		return nil, fmt.Errorf("lambda is %v and must be positive: without it no optimum can be certified", lambda)
	}
	if err := checkData(data); err != nil {
		return nil, err
	}
	rows, cols := data.X.Dims()

	// Find the group's rows, and its greatest and (negated) least width.
	total := []float64{float64(rows)}
	width := []float64{float64(cols), -float64(cols)}
	group.Sum(total)
	group.Max(width)
	if width[0] != -width[1] {
		return nil, fmt.Errorf("the ranks disagree on the data's width: %v and %v features", -width[1], width[0])
	}
	if total[0] == 0 || cols == 0 {
		return nil, fmt.Errorf("the data has %v rows and %d features", total[0], cols)
	}

	return &Problem{
		Rows: NewRows(data.X), Labels: data.Labels, Group: group, N: int(total[0]), Scale: 1,
		Reg: plainRidge(lambda, cols),
	}, nil
}

func checkData(data *datasets.Dataset) error {
	if data.X == nil {
		return errors.New("the data has no matrix")
	}
	rows, _ := data.X.Dims()
	notFinite := func(b float64) bool { return math.IsNaN(b) || math.IsInf(b, 0) }
	if rows != len(data.Labels) || slices.ContainsFunc(data.Labels, notFinite) {
		return fmt.Errorf("%d rows need as many finite labels", rows)
	}
	return nil
}

// coverPenalty is β in the quadratic relaxation of vertex cover. Mania et al. do not state theirs.
const coverPenalty = 5

// NewVertexCover returns the relaxation in footnote 2 of Mania et al., divided by the number of arcs.
func NewVertexCover(graph *datasets.Dataset) (*Problem, error) {
	n := float64(len(graph.Labels))
	if graph.Vertices <= 0 || n == 0 {
		return nil, errors.New("vertex cover needs a graph, such as an edge list")
	}
	p, err := NewSquared(graph, 2/n, Alone{})
	if err != nil {
		return nil, err
	}
	p.Scale, p.Reg = coverPenalty, coverCost(graph.Vertices, p.N, p.Cols)
	return p, nil
}

// Stiffened returns the problem with (κ/2)‖x‖² added.
func (p *Problem) Stiffened(kappa float64) *Problem {
	if kappa == 0 {
		return p
	}
	stiffer := *p
	stiffer.Reg = p.Reg.stiffened(kappa)
	return &stiffer
}

// WithL1 returns the problem with weight·‖x‖₁ as its L1 term. Its regulariser must be Uniform.
func (p *Problem) WithL1(weight float64) *Problem {
	sparser := *p
	sparser.Reg.l1 = weight
	return &sparser
}

// Slope returns the derivative of row i's loss in its margin.
// The margin is aᵢ·x, so the gradient of the loss is the slope times aᵢ.
func (p *Problem) Slope(i int, margin float64) float64 { return p.SlopeFor(p.Labels[i], margin) }

// SlopeFor is Slope for a row with that label.
func (p *Problem) SlopeFor(label, margin float64) float64 {
	if p.Logistic {
		return kernel.LogisticSlope(margin, label)
	}
	if p.Custom != nil {
		return p.Custom.Slope(margin, label)
	}
	return p.Scale * (margin - label)
}

// Loss returns row i's loss at a margin.
func (p *Problem) Loss(i int, margin float64) float64 {
	if p.Logistic {
		return kernel.LogisticLoss(margin, p.Labels[i])
	}
	if p.Custom != nil {
		return p.Custom.Value(margin, p.Labels[i])
	}
	residual := margin - p.Labels[i]
	return p.Scale * residual * residual / 2
}

// Curvature returns the second derivative of row i's loss at a margin, where its first is slope.
func (p *Problem) Curvature(i int, margin, slope float64) float64 {
	switch {
	case p.Logistic:

		// The slope's size is a sigmoid σ, and σ′ = σ(1 − σ), which spares a second exponential.
		s := math.Abs(slope)
		return s * (1 - s)
	case p.Custom != nil:
		return p.Custom.Curvature(margin, p.Labels[i])
	default:
		return p.Scale
	}
}

// MaxCurvature returns the largest second derivative of the loss.
// Times ‖aᵢ‖², it bounds the curvature of row i's loss in x.
func (p *Problem) MaxCurvature() float64 {
	switch {
	case p.Logistic:
		return 0.25
	case p.Custom != nil:
		return p.Custom.MaxCurvature
	default:
		return p.Scale
	}
}
