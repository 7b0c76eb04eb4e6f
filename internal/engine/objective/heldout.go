package objective

import (
	"errors"
	"fmt"
	"slices"

	"github.com/vrbench/vrbench/datasets"
)

// HoldOut returns the problem with test rows, whose classes get the signs that they have in p.
func (p *Problem) HoldOut(data *datasets.Dataset) (*Problem, error) {
	if err := checkData(data); err != nil {
		return nil, err
	}
	test := *p
	test.Rows, test.Labels, test.Group, test.N = NewRows(data.X), data.Labels, Alone{}, len(data.Labels)
	switch {
	case test.N == 0:
		return nil, errors.New("there are no test rows")
	case test.Cols != p.Cols:
		return nil, fmt.Errorf("the test rows have %d features, and the training rows %d", test.Cols, p.Cols)
	case p.Classes != nil:
		test.Labels = make([]float64, test.N)
		for i, label := range data.Labels {
			class := slices.Index(p.Classes, label)
			if class < 0 {
				return nil, fmt.Errorf("test row %d has the label %v, but the training rows' classes are %v and %v",
					i+1, label, p.Classes[0], p.Classes[1])
			}
			test.Labels[i] = float64(2*class - 1)
		}
	}
	with := *p
	with.Test = &test
	return &with, nil
}

// Predict returns the mean loss at x, and the share of the rows whose class it gets wrong, or 0 if there are
// no classes. A positive margin predicts +1, and any other −1. The rows must all be in this process.
func (e *Evaluator) Predict(x []float64) (loss, wrong float64) {
	p := e.p
	losses, misses := make([]float64, e.parts), make([]float64, e.parts)
	e.split(p.Count, func(part, lo, hi int) {
		var sum compensated
		var missed float64
		for i := lo; i < hi; i++ {
			margin := p.Dot(i, x)
			sum.add(p.Loss(i, margin))
			if p.Classes != nil && (margin > 0) != (p.Labels[i] > 0) {
				missed++
			}
		}
		losses[part], misses[part] = sum.value(), missed
	})
	return total(losses) / float64(p.N), total(misses) / float64(p.N)
}
