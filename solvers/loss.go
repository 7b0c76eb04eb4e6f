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

	// These are LIBLINEAR's support vector machines with C = 1/(nλ). The larger of two labels is +1.
	SquaredHinge Loss = "squared-hinge" // max(0, 1 − b·m)².
	Hinge        Loss = "hinge"         // max(0, 1 − b·m), for dual methods and auto.
)

// BuiltIn reports whether the loss is vrbench's own, and not one that the program has registered.
func (l Loss) BuiltIn() bool { return l.Validate() == nil && l.registered() == nil }

// ValidateL1 refuses a loss that cannot have an L1 term.
func (l Loss) ValidateL1() error {
	switch {
	case l == VertexCover:
		return errors.New("vertex cover has no l1")
	case l.isHinge():
		return errors.New("the hinge loss takes no l1, since only dual methods solve it; squared-hinge does")
	}
	return nil
}

// DefaultTarget returns the gap at which a run ends unless it is told otherwise.
func (l Loss) DefaultTarget() float64 {
	if l.isHinge() { // Its gap falls only as fast as the weights' error, and not as that squared.
		return 1e-6
	}
	return 1e-10
}

func (l Loss) isHinge() bool { return l.definition() == objective.Hinge }

// definition returns the loss's functions, or nil if it is one of those that the kernels have.
func (l Loss) definition() *objective.Custom {
	switch custom := l.registered(); {
	case custom == nil && l == SquaredHinge:
		return objective.SquaredHinge
	case custom == nil && l == Hinge:
		return objective.Hinge
	default:
		return custom
	}
}

// Losses returns the built-in losses and then the registered ones.
func Losses() []Loss {
	registry.RLock()
	defer registry.RUnlock()
	all := []Loss{Logistic, Squared, VertexCover, SquaredHinge, Hinge}
	for _, loss := range registry.losses {
		if !slices.Contains(all, Loss(loss.Name)) {
			all = append(all, Loss(loss.Name))
		}
	}
	return all
}

// Validate reports an unknown loss.
func (l Loss) Validate() error { return suggest.OneOf("loss", l, Losses()) }

// HasClasses reports whether the loss has two classes, so that test rows have an error as well as a loss.
func (l Loss) HasClasses() bool {
	custom := l.definition()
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
// Its optima are certified like those of the built-in losses. It may take the place of either hinge loss.
//
// It panics if the name is taken or is not lower-case letters, digits and hyphens,
// or if the functions disagree with each other on a grid of margins.
func RegisterLoss(loss SmoothLoss) Loss {
	custom, name := objective.Custom(loss), Loss(loss.Name)
	var err error
	switch {
	case !plainName.MatchString(loss.Name) || name.registered() != nil || name.BuiltIn() && name.definition() == nil:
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
	return name
}

// objective builds the problem with this loss.
func (l Loss) objective(data *datasets.Dataset, lambda float64, group objective.Group) (*objective.Problem, error) {
	if custom := l.registered(); custom != nil {
		return objective.NewCustom(data, custom, lambda, group)
	}
	if err := l.Validate(); err != nil {
		return nil, err
	}
	return objective.NewBuiltIn(string(l), data, lambda, group)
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
