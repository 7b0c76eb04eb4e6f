package solvers

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/support/suggest"
)

// Loss names a problem. None has an intercept.
type Loss string

// The built-in losses, of a row's margin m and label b.
const (
	Logistic    Loss = "logistic"     // log(1 + exp(−b·m)); the larger of two labels is +1.
	Squared     Loss = "squared"      // (m − b)²/2.
	VertexCover Loss = "vertex-cover" // Mania's quadratic relaxation on [0, 1], with β = 5 and no λ.
)

// Losses returns the built-in losses and then the registered ones.
func Losses() []Loss {
	registry.RLock()
	defer registry.RUnlock()
	all := []Loss{Logistic, Squared, VertexCover}
	for _, loss := range registry.losses {
		all = append(all, Loss(loss.Name))
	}
	return all
}

// Validate reports an unknown loss.
func (l Loss) Validate() error { return suggest.OneOf("loss", l, Losses()) }

// HasClasses reports whether the loss has two classes, so that test rows have an error as well as a loss.
func (l Loss) HasClasses() bool {
	custom := l.registered()
	return l == Logistic || custom != nil && custom.TwoClasses
}

// SmoothLoss defines a loss of a row's margin and label. It must be convex in the margin and
// not negative, and its slope must be continuous. Its functions are called concurrently.
type SmoothLoss struct {
	Name string

	// Value, Slope and Curvature are the loss and its first two derivatives in the margin.
	// Where the second jumps, either side will do.
	Value     func(margin, label float64) float64
	Slope     func(margin, label float64) float64
	Curvature func(margin, label float64) float64

	// MaxCurvature bounds Curvature. Step sizes follow from it.
	MaxCurvature float64

	// TwoClasses is set if the data must have two labels, of which the larger becomes +1 and the other −1.
	TwoClasses bool
}

// RegisterLoss adds a loss, and returns the name by which NewProblem, flags and specs know it.
// Its optima are certified like those of the built-in losses.
//
// It panics if the name is taken or is not lower-case letters, digits and hyphens,
// or if the functions disagree with each other on a grid of margins.
func RegisterLoss(loss SmoothLoss) Loss {
	custom := objective.Custom(loss)
	var err error
	switch {
	case !plainName.MatchString(loss.Name) || slices.Contains(Losses(), Loss(loss.Name)):
		err = errors.New("it needs a fresh name of lower-case letters, digits and hyphens")
	case loss.Value == nil || loss.Slope == nil || loss.Curvature == nil:
		err = errors.New("it needs Value, Slope and Curvature")
	case loss.MaxCurvature <= 0 || math.IsInf(loss.MaxCurvature, 0):
		err = errors.New("MaxCurvature must be positive and finite")
	default:
		err = custom.Check()
	}
	if err != nil {
		panic(fmt.Sprintf("solvers: cannot register %q: %v", loss.Name, err))
	}
	registry.Lock()
	defer registry.Unlock()
	registry.losses = append(registry.losses, &custom)
	return Loss(loss.Name)
}

// objective builds the problem with this loss.
func (l Loss) objective(data *datasets.Dataset, lambda float64, group objective.Group) (*objective.Problem, error) {
	switch l {
	case Logistic:
		return objective.NewLogistic(data, lambda, group)
	case Squared:
		return objective.NewSquared(data, lambda, group)
	case VertexCover:
		return objective.NewVertexCover(data)
	}
	if custom := l.registered(); custom != nil {
		return objective.NewCustom(data, custom, lambda, group)
	}
	return nil, l.Validate()
}

// registered returns the loss's definition, or nil if it is built in or unknown.
func (l Loss) registered() *objective.Custom {
	registry.RLock()
	defer registry.RUnlock()
	for _, loss := range registry.losses {
		if Loss(loss.Name) == l {
			return loss
		}
	}
	return nil
}
