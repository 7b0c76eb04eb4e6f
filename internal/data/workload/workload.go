package workload

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/data/diskcache"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/solvers"
)

// Recipe describes what to minimise.
type Recipe struct {
	Source    Source       `json:"source"`
	Loss      solvers.Loss `json:"loss"`
	Lambda    Lambda       `json:"lambda"`
	Normalize bool         `json:"normalize,omitempty"` // Rows to unit length.

	// Standardize gives each feature that varies mean 0 and variance 1, and under squared loss the labels mean 0.
	Standardize bool `json:"standardize,omitempty"`

	L1 L1 `json:"l1,omitzero"`

	// Bias, if not 0, is the value of one more feature, which every row gets after any scaling.
	Bias float64 `json:"bias,omitempty"`

	// Rows to predict and not to fit are those of a file, or a share of the source's, drawn by its seed.
	Test    string  `json:"test,omitempty"`
	Holdout float64 `json:"holdout,omitempty"`
}

// Check finds what is wrong with the problem whatever its data. It also returns the key in a spec that is at fault.
func (p Recipe) Check() (key string, err error) {
	graph := p.Loss == solvers.VertexCover
	switch {
	case !(p.Holdout >= 0 && p.Holdout < 1):
		return "holdout", fmt.Errorf("holdout is a share of the rows below 1, such as 0.2, and not %v", p.Holdout)
	case !(p.Bias >= 0) || math.IsInf(p.Bias, 0):
		return "bias", fmt.Errorf("bias is a positive value such as 1, and not %v; for none, leave it out", p.Bias)
	case graph && p.Bias != 0:
		return "bias", errors.New("vertex cover has no bias")
	case p.Test != "" && p.Holdout > 0:
		return "holdout", errors.New("give test or holdout, not both")
	case p.L1 != L1{} && p.Loss.ValidateL1() != nil:
		return "l1", p.Loss.ValidateL1()
	case graph && p.Test != "":
		return "test", errors.New("vertex cover predicts nothing, so it has no test rows")
	case graph && p.Holdout > 0:
		return "holdout", errors.New("vertex cover predicts nothing, so it has no test rows")
	}
	return "", nil
}

// Workload is a loaded problem. Its rows are scaled as the Recipe asked, while its Facts describe them unscaled.
// Under MPI, rank 0 calls its methods, and each of them draws the other ranks in.
type Workload struct {
	*Data
	Problem *solvers.Problem
	Loss    solvers.Loss

	Lambda, L1 float64 // The weights for this number of rows.
	Bias       float64 // The value of a last feature, beyond those in Facts, or 0.

	// Test has the rows to predict, scaled as the others are, or is nil.
	Test *datasets.Dataset

	Scaling *Scaling // Nil unless the rows are standardised.

	loader   *Loader
	identity string           // Of the problem, for the cache of optima.
	cache    diskcache.Dir    // Empty if the optimum is not to be cached.
	optimum  *solvers.Optimum // Nil before Certify or Recall.
}

// Load loads a problem. Its optimum is found later, by Certify.
func (l *Loader) Load(p Recipe) (*Workload, error) {
	if _, err := p.Check(); err != nil {
		return nil, err
	}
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
	data, test, err := l.dataAndTest(p)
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

	rows := data.Facts.Rows
	w := &Workload{Data: data, Loss: p.Loss, Lambda: p.Lambda.For(rows), L1: p.L1.For(rows), loader: l}
	if err := w.prepare(p, test); err != nil {
		// If the loss takes two classes, the error points to where a third appears.
		if line := data.Summary.ThirdLabelLine; line > 0 && errors.Is(err, objective.ErrClasses) {
			return nil, fmt.Errorf("%s:%d: %w, or --positive A,B to set some classes against the rest",
				p.Source.Name, line, err)
		}
		return nil, fmt.Errorf("%s: %w", p.Source.Name, err)
	}
	if test != nil {
		if w.Problem, err = w.Problem.WithTest(w.Test); err != nil {
			return nil, fmt.Errorf("%s: %w", cmp.Or(p.Test, p.Source.Name), err)
		}
		w.Facts.Test.Classes = p.Loss.HasClasses()
	}

	// The digest is of the rows before scaling, so the identity names the scaling too.
	w.identity = fmt.Sprintln(data.Facts.Digest, p.Loss, w.Lambda, w.L1, p.Normalize, p.Standardize, p.Bias, l.Code.All)
	if p.Loss.BuiltIn() { // The author of any other may change it under its name.
		w.cache = l.Cache
	}
	return w, nil
}

// LoadCertified is Load and then Certify.
func (l *Loader) LoadCertified(ctx context.Context, p Recipe) (*Workload, error) {
	w, err := l.Load(p)
	if err == nil {
		_, err = w.Certify(ctx)
	}
	return w, err
}

// prepare scales the rows in place as p asks, and any test rows alike, and builds the solvers' problem.
func (w *Workload) prepare(p Recipe, test *testRows) (err error) {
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
		rows += w.Facts.Test.Rows
		err := machine.Fit("standardising, which makes the rows dense,", 8*float64(rows)*float64(cols))
		if err := w.loader.agree(err); err != nil {
			return err
		}
		w.Scaling = standardize(w.Dataset, w.Facts.Rows, p.Loss == solvers.Squared, group)
		w.Facts.Constants = w.Scaling.constants
		if test != nil {
			w.Scaling.apply(test.Dataset)
		}
	}
	// Normalising comes second, since centring would undo it.
	if p.Normalize {
		w.Normalize()
	}
	if test != nil {
		w.Test = test.Dataset
		if p.Normalize {
			test.normalize()
		}
	}
	if w.Bias = p.Bias; p.Bias != 0 {
		err := appendConstant(w.Dataset, p.Bias)
		if err == nil && test != nil {
			err = appendConstant(w.Test, p.Bias)
		}
		if err := w.loader.agree(err); err != nil {
			return err
		}
	}
	if w.Problem, err = newProblem(w.Dataset, p.Loss, w.Lambda); err != nil {
		return err
	}
	w.Problem, err = w.Problem.WithL1(w.L1)
	return err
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
		w.remember(w.identity, optimum)
	}
	w.optimum = &optimum
	return optimum, nil
}

func (w *Workload) remember(identity string, optimum solvers.Optimum) {
	if err := w.cache.PutOptimum(identity, optimum); err != nil {
		w.loader.Notef("not caching the optimum: %v", err)
	}
}

// SolveOnce is Certify and then Solve, but lets auto find an optimum that is not cached in the course of its run.
func (w *Workload) SolveOnce(ctx context.Context, o solvers.Options) (*solvers.Result, error) {
	if o.Solver != "auto" {
		if _, err := w.Certify(ctx); err != nil {
			return nil, err
		}
		defer w.loader.Progress.Begin("solving with " + o.Solver).End()
		return w.Solve(ctx, o)
	}
	defer w.loader.Progress.Begin("solving with auto").End()
	identity := w.identity
	if w.Loss == solvers.Hinge { // Its search goes only as far as this run needs.
		identity += fmt.Sprintln(o.Target, o.Seed, o.MaxPasses, o.Timeout)
	}
	if optimum, cached := w.cache.Optimum(identity); cached {
		w.Recall(optimum)
		return w.Solve(ctx, o)
	}
	r, err := w.Solve(ctx, o)
	if errors.Is(err, objective.ErrScale) {
		return nil, fmt.Errorf("%s: %w", w.Facts.Name, err)
	}
	if err == nil {
		w.Recall(*r.Options.Optimum)
		w.remember(identity, *r.Options.Optimum)
	}
	return r, err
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

// DefaultStep is solvers.DefaultStep.
func (w *Workload) DefaultStep(o solvers.Options) (float64, error) {
	if err := w.loader.tell(command{DefaultStep: &o}); err != nil {
		return 0, err
	}
	return solvers.DefaultStep(w.Problem, o)
}
