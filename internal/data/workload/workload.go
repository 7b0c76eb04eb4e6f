package workload

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/data/diskcache"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/support/machine"
	"github.com/vrbench/vrbench/solvers"
)

// Problem describes what to minimise.
type Problem struct {
	Source    Source       `json:"source"`
	Loss      solvers.Loss `json:"loss"`
	Lambda    Lambda       `json:"lambda"`
	Normalize bool         `json:"normalize,omitempty"` // Rows to unit length.

	// Standardize gives each feature mean 0 and variance 1, and under squared loss the labels mean 0.
	Standardize bool `json:"standardize,omitempty"`
}

// Workload is a loaded problem. Its rows are scaled as the Problem asked, while its Facts describe them unscaled.
// Under MPI, rank 0 calls its methods, and each of them draws the other ranks in.
type Workload struct {
	*Data
	Problem *solvers.Problem
	Loss    solvers.Loss
	Lambda  float64 // The weight for this number of rows.

	loader   *Loader
	identity string           // Of the problem, for the cache of optima.
	cache    diskcache.Dir    // Empty if the optimum is not to be cached.
	optimum  *solvers.Optimum // Nil before Certify or Recall.
}

// Load loads a problem. Its optimum is found later, by Certify.
func (l *Loader) Load(p Problem) (*Workload, error) {
	if err := l.tell(command{Load: &p}); err != nil {
		return nil, err
	}

	// Vertex cover needs a graph, so a file such as arcs.csv is an edge list and not a table.
	if p.Loss == solvers.VertexCover && p.Source.Read.Format == "" {
		format := datasets.FormatOf(p.Source.Name)
		if format != datasets.BVGraph && format != datasets.Adjacency {
			p.Source.Read.Format = datasets.Edges
		}
	}

	p.Source.Read.Labelled = p.Loss != solvers.VertexCover

	// A rank that failed alone would leave the others waiting, so all share the outcome.
	data, err := l.Data(p.Source)
	err = l.agree(err)
	if err != nil {
		return nil, err
	}
	if l.World != nil {
		l.total(&data.Facts)
		if data.Facts.Rows < l.World.Size-1 {
			return nil, fmt.Errorf("more workers (%d) than rows (%d)", l.World.Size-1, data.Facts.Rows)
		}
	}

	w := &Workload{Data: data, Loss: p.Loss, Lambda: p.Lambda.For(data.Facts.Rows), loader: l}
	if err := w.prepare(p); err != nil {
		// Logistic loss takes two classes, so the error points to where a third appears.
		if line := data.Summary.ThirdLabelLine; line > 0 && p.Loss == solvers.Logistic {
			return nil, fmt.Errorf("%s:%d: %w", p.Source.Name, line, err)
		}
		return nil, fmt.Errorf("%s: %w", p.Source.Name, err)
	}

	// The digest is of the rows before scaling, so the identity names the scaling too.
	w.identity = fmt.Sprintln(data.Facts.Digest, p.Loss, w.Lambda, p.Normalize, p.Standardize, l.Code.All)
	// A registered loss is known here by its name alone, and its author may change it under that name.
	if p.Loss == solvers.Logistic || p.Loss == solvers.Squared || p.Loss == solvers.VertexCover {
		w.cache = l.Cache
	}
	return w, nil
}

// LoadCertified is Load and then Certify.
func (l *Loader) LoadCertified(ctx context.Context, p Problem) (*Workload, error) {
	w, err := l.Load(p)
	if err == nil {
		_, err = w.Certify(ctx)
	}
	return w, err
}

// prepare scales the rows in place as p asks, and builds the solvers' problem.
func (w *Workload) prepare(p Problem) (err error) {
	defer w.loader.Progress.Begin("preparing the rows").End()
	if p.Loss != solvers.VertexCover && w.Vertices > 0 {
		return errors.New("this is a graph, for which the loss is vertex-cover")
	}
	var group objective.Group = objective.Alone{}
	newProblem := solvers.NewProblem
	if world := w.loader.World; world != nil {
		group = world
		newProblem = solvers.NewMPIProblem
	}

	if p.Standardize {
		rows, cols := w.X.Dims()
		err := machine.Fit("standardising, which makes the rows dense,", 8*float64(rows)*float64(cols))
		if err := w.loader.agree(err); err != nil {
			return err
		}
		standardize(w.Dataset, w.Facts.Rows, p.Loss == solvers.Squared, group)
	}
	// Normalising comes second, since centring would undo it.
	if p.Normalize {
		w.Normalize()
	}
	w.Problem, err = newProblem(w.Dataset, p.Loss, w.Lambda)
	return err
}

// standardize makes the rows dense, and gives each feature mean 0 and variance 1.
// The moments are over the total rows of the whole group, all of whose members must call it.
func standardize(data *datasets.Dataset, total int, centreLabels bool, group objective.Group) {
	data.X = data.X.ToDense()
	_, cols := data.X.Dims()
	_, _, values := data.X.Raw()

	// centre subtracts each column's mean from a row-major array. Labels are an array of one column.
	centre := func(values []float64, cols int) []float64 {
		means := make([]float64, cols)
		for k, v := range values {
			means[k%cols] += v / float64(total)
		}
		group.Sum(means)
		for k := range values {
			values[k] -= means[k%cols]
		}
		return means
	}

	// The second round removes the first's rounding error, which in a constant feature is all there is.
	means := centre(values, cols)
	centre(values, cols)

	variances := make([]float64, cols)
	for k, v := range values {
		variances[k%cols] += v * v / float64(total)
	}
	group.Sum(variances)
	for k := range values {
		const constant = 1e-40 // A feature with no more variance than this is left unscaled.
		const rounding = 1e-15 // A feature that varies by no more than this share of its mean is constant.
		variance := variances[k%cols]
		if math.Sqrt(variance) <= rounding*math.Abs(means[k%cols]) {
			values[k] = 0
		} else if variance > constant {
			values[k] /= math.Sqrt(variance)
		}
	}
	if centreLabels {
		centre(data.Labels, 1)
	}
}

// Certify finds the optimum, or takes it from the cache. It must come before Solve.
func (w *Workload) Certify(ctx context.Context) (solvers.Optimum, error) {
	l := w.loader
	if w.optimum != nil {
		return *w.optimum, nil
	}
	defer l.Progress.Begin("certifying the optimum").End()
	optimum, cached := w.cache.Optimum(w.identity)
	// Only rank 0 looks in the cache. The others join in if there is a search.
	if !cached {
		err := l.tell(command{Certify: true})
		if err == nil {
			optimum, err = w.Problem.Optimum(ctx)
		}
		if err != nil {
			return optimum, fmt.Errorf("%s: %w", w.Facts.Name, err)
		}
		if err := w.cache.PutOptimum(w.identity, optimum); err != nil {
			l.Notef("not caching the optimum: %v", err)
		}
	}
	w.optimum = &optimum
	return optimum, nil
}

// Recall spares Certify its work, given the optimum of an earlier load of the same problem.
func (w *Workload) Recall(optimum solvers.Optimum) { w.optimum = &optimum }

// Solve is solvers.Solve. Without MPI it may be called concurrently.
func (w *Workload) Solve(ctx context.Context, o solvers.Options) (*solvers.Result, error) {
	o.Optimum = w.optimum
	if err := w.loader.tell(command{Solve: &o}); err != nil {
		return nil, err
	}
	return solvers.Solve(ctx, w.Problem, o)
}

// HostModel is solvers.HostModel.
func (w *Workload) HostModel(ctx context.Context, o solvers.Options) (*solvers.MachineModel, error) {
	o.Optimum = w.optimum
	return solvers.HostModel(ctx, w.Problem, o)
}

// DefaultStep is solvers.DefaultStep.
func (w *Workload) DefaultStep(o solvers.Options) (float64, error) {
	if err := w.loader.tell(command{DefaultStep: &o}); err != nil {
		return 0, err
	}
	return solvers.DefaultStep(w.Problem, o)
}
