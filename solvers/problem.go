package solvers

import (
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/engine/mpi"
	"github.com/vrbench/vrbench/internal/engine/objective"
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
	if loss.isHinge() {
		return nil, errors.New("the distributed solvers follow gradients, and the hinge loss has none at its kink")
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
	case weight > 0 && p.loss.ValidateL1() != nil:
		return nil, p.loss.ValidateL1()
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
