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

// Problem is the mean loss over a data set's rows, plus (λ/2)‖x‖². It is safe for concurrent use.
type Problem struct {
	p     *objective.Problem
	loss  Loss
	world *mpi.World // Nil unless the rows are divided among MPI ranks.

	smoothness float64
	compressed func() *objective.Problem // With rows in CSR form.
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
	problem.compressed = sync.OnceValue(func() *objective.Problem {
		compressed := *p
		compressed.Rows = objective.NewRows(p.Matrix.ToCSR())
		return &compressed
	})
	return problem, nil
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
