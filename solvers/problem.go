package solvers

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/engine/mpi"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/support/suggest"
)

// Problem is the mean loss over a data set's rows, plus (λ/2)‖x‖² and any L1 term. It is safe for concurrent use.
type Problem struct {
	p     *objective.Problem
	loss  Loss
	world *mpi.World // Nil unless the rows are divided among MPI ranks.

	smoothness float64
	csr        func() objective.Rows // The rows in CSR form, which are made once.
}

// NewProblem returns a problem that keeps data, which must not change afterwards.
func NewProblem(data *datasets.Dataset, loss Loss, lambda float64) (*Problem, error) {
	return newProblem(data, loss, lambda, objective.Alone{})
}

// NewMPIProblem returns the problem whose rows are the shards that all ranks of an MPI job
// pass. Rank 0 serves and passes no rows. Every rank must then make the same calls on it.
func NewMPIProblem(shard *datasets.Dataset, loss Loss, lambda float64) (*Problem, error) {
	world, err := mpi.Start()
	if err != nil {
		return nil, err
	}
	if loss == VertexCover {
		return nil, errors.New("the distributed solvers do not handle vertex cover's box")
	}
	if (world.Rank == 0) != (len(shard.Labels) == 0) {
		return nil, fmt.Errorf("rank %d has %d rows, but rank 0 takes none and each worker at least one",
			world.Rank, len(shard.Labels))
	}
	problem, err := newProblem(shard, loss, lambda, world)
	if err != nil {
		return nil, err
	}
	problem.world = world
	return problem, nil
}

func newProblem(data *datasets.Dataset, loss Loss, lambda float64, group objective.Group) (*Problem, error) {
	p, err := loss.objective(data, lambda, group)
	if err != nil {
		return nil, err
	}
	problem := &Problem{p: p, loss: loss, smoothness: p.Smoothness()}
	if math.IsInf(problem.smoothness, 0) {
		return nil, objective.ErrScale
	}
	problem.csr = sync.OnceValue(func() objective.Rows { return objective.NewRows(p.Matrix.ToCSR()) })
	return problem, nil
}

// WithL1 returns the problem with weight·‖x‖₁ added, which makes it an elastic net.
// Unless the weight is 0, only a Proximal method can solve that.
func (p *Problem) WithL1(weight float64) (*Problem, error) {
	switch {
	case !(weight >= 0) || math.IsInf(weight, 0):
		return nil, fmt.Errorf("l1 is %v and must be finite and not negative", weight)
	case weight > 0 && p.loss == VertexCover:
		return nil, errors.New("vertex cover has no l1")
	case weight > 0 && p.world != nil:
		return nil, errors.New("the distributed solvers take no proximal steps, which an L1 term needs")
	}
	with := *p
	with.p = p.p.WithL1(weight)
	return &with, nil
}

// WithTest returns the problem with rows to predict and not to fit. Every Point of a run then scores them.
// They must have the problem's features, scaled alike, and under a loss with two classes its labels.
// It keeps them, so they must not change afterwards. Under MPI only rank 0 needs any.
func (p *Problem) WithTest(test *datasets.Dataset) (*Problem, error) {
	if p.loss == VertexCover {
		return nil, errors.New("vertex cover predicts nothing, so it has no test rows")
	}
	heldOut, err := p.p.HoldOut(test)
	if err != nil {
		return nil, err
	}
	with := *p
	with.p = heldOut
	return &with, nil
}

// compressed returns the problem with its rows in CSR form.
func (p *Problem) compressed() *objective.Problem {
	compressed := *p.p
	compressed.Rows = p.csr()
	return &compressed
}

// Dims returns the number of rows and of features.
func (p *Problem) Dims() (rows, cols int) { return p.p.N, p.p.Cols }

// Smoothness returns L, the largest smoothness constant of a row's term, regulariser included.
func (p *Problem) Smoothness() float64 { return p.smoothness }

// Objective returns f(x). It panics unless x has one element for each feature.
func (p *Problem) Objective(x []float64) float64 {
	if len(x) != p.p.Cols {
		panic("solvers: length of x is not the number of features")
	}
	return objective.NewEvaluator(p.p).Evaluate(x, nil, nil)
}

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
