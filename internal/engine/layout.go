package engine

import (
	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/objective"
)

// A Layout is what a method's steps sample, and what state they keep.
// It has all that the engine does differently for one kind of method and another.
type Layout interface {
	Traits() Traits

	// Items returns the number of things that steps sample, which is also the steps in a pass.
	Items(p *objective.Problem) int

	// settle returns the update rule that the layout really applies when asked for one.
	settle(p *objective.Problem, asked Update) Update

	// stepEntries returns about how many numbers a step touches.
	stepEntries(p *objective.Problem, update Update) int

	// support returns how many entries a step on item i goes along and, unless that is a dense row, their indices.
	// They point into a vector whose length is sharedLength.
	support(e *Engine, i int) (indices []int32, entries int)
	sharedLength(p *objective.Problem) int

	// shared returns the one iterate that all threads use.
	shared(e *Engine, access iterate.Access) iterate.Iterate

	// perRow returns the two arrays, besides the matrix, in which a step looks its row up.
	// The result is false if steps do not sample rows.
	perRow(e *Engine) ([2]rowArray, bool)
}

// Traits are the facts about a layout that matter before a run starts.
type Traits struct {
	// FollowsGradients is set if a step applies the update rule to a row's gradient. Then the
	// lazy and sparse rules need rows in CSR form, and delays limit the step size.
	FollowsGradients bool

	// WritesRows is set if a step samples a row, and writes x along it.
	WritesRows bool

	// TwoViews is set if the state describes one point twice. A lost write would part the views for good.
	TwoViews bool

	// KeepsBox is set if steps can keep x within bounds.
	KeepsBox bool

	// MatrixCopies is the memory that a run holds for the data, in multiples of the matrix.
	MatrixCopies float64
}

// A replicable layout can give each thread a copy of its iterate.
type replicable interface {
	// replica returns one copy. Each feature's facts are about all threads' rows.
	replica(e *Engine, features []feature) iterate.Iterate

	// mergeStep returns the η by which to judge how fast a feature settles.
	mergeStep(e *Engine) float64

	// mergeWeight returns the factor on the sum of so many copies' changes,
	// each of which has closed a share 1 − e^−progress of its distance.
	mergeWeight(sharers, progress float64) float64
}

// CanReplicate reports whether a method of that layout may run on replicas.
func CanReplicate(l Layout) bool {
	_, ok := l.(replicable)
	return ok
}

// A divisible layout's shared iterate is iterate.Divisible, unless its update is lazy.
type divisible interface {
	// gain returns how far a step moves x along its row for each unit of error in its margin,
	// given η times the loss's curvature, and the row's squared norm.
	gain(stiffness, squaredNorm float64) float64
}

// CanSplit reports whether a method of that layout may run under split writes.
func CanSplit(l Layout) bool {
	_, ok := l.(divisible)
	return ok
}

// alongRows is the part that the layouts whose steps sample rows have in common.
type alongRows struct{}

// Items implements Layout.
func (alongRows) Items(p *objective.Problem) int { return p.N }

func (alongRows) support(e *Engine, i int) ([]int32, int) {
	indices, values := e.P.Matrix.Row(i)
	return indices, len(values)
}

func (alongRows) sharedLength(p *objective.Problem) int { return p.Cols }

// Gradients is the layout of methods that step against a row's gradient, corrected by a mean gradient ḡ.
type Gradients struct{ alongRows }

// Traits implements Layout.
func (Gradients) Traits() Traits {
	return Traits{FollowsGradients: true, WritesRows: true, KeepsBox: true, MatrixCopies: 1}
}

func (Gradients) settle(_ *objective.Problem, asked Update) Update { return asked }

func (Gradients) stepEntries(p *objective.Problem, update Update) int {
	if update == Dense {
		return p.Cols
	}
	return p.Stored / p.N
}

func (Gradients) shared(e *Engine, access iterate.Access) iterate.Iterate {
	switch e.Update {
	case Dense:
		return iterate.NewDense(e.P, access, e.Mean == NoMean)
	case Lazy:
		return iterate.NewLazy(e.P, e.Step, access, e.P.Matrix.ColumnCounts(), e.split)
	default:
		counts := e.columnCounts()
		return iterate.NewSparse(e.P, e.baseStep(), access, func(j int) int32 { return counts[j] }, e.splitFeatures)
	}
}

func (Gradients) perRow(e *Engine) ([2]rowArray, bool) {
	return [2]rowArray{arrayOf(e.P.Labels), e.rowTable}, true
}

func (Gradients) replica(e *Engine, features []feature) iterate.Iterate {
	if e.Update == Dense {
		return iterate.NewDense(e.P, iterate.Access{}, false)
	}
	counts := func(j int) int32 { return features[j].rows }
	return iterate.NewSparse(e.P, e.baseStep(), iterate.Access{}, counts, iterate.Serial)
}

func (Gradients) gain(stiffness, _ float64) float64 { return stiffness }

func (Gradients) mergeStep(e *Engine) float64 { return e.Step }

// mergeWeight makes the merged change that of one thread which took all the copies' steps. That is a sum
// for a feature that has hardly moved, and a mean for one that has settled.
func (Gradients) mergeWeight(sharers, progress float64) float64 {
	return closed(sharers*progress) / (sharers * closed(progress))
}

// closed is 1 − e^−a to a few percent, and much faster.
func closed(a float64) float64 {
	a = max(a, 1e-100)
	grown := a * (1 + a*(0.5+a/6))
	return grown / (1 + grown)
}

// RowSums is the layout of dual methods, whose x is a weighted sum of the rows.
// A step adds a multiple of its row to x, and applies no regulariser.
type RowSums struct{ alongRows }

// Traits implements Layout. The two views are x and the rows' weights.
func (RowSums) Traits() Traits { return Traits{WritesRows: true, TwoViews: true, MatrixCopies: 1} }

// settle follows the storage, since a step writes whatever its row has.
func (RowSums) settle(p *objective.Problem, _ Update) Update {
	if p.Dense {
		return Dense
	}
	return Sparse
}

func (RowSums) stepEntries(p *objective.Problem, _ Update) int { return p.Stored / p.N }

func (RowSums) shared(e *Engine, access iterate.Access) iterate.Iterate {
	return iterate.NewDual(e.P, access, 1)
}

// perRow leaves the labels out. A dual method keeps them in its own table, to read one cache line less.
func (RowSums) perRow(e *Engine) ([2]rowArray, bool) {
	return [2]rowArray{e.rowTable, e.rowTable}, true
}

// replica magnifies each step by the number of copies that write the coordinate, so that their mean is safe.
func (RowSums) replica(e *Engine, features []feature) iterate.Iterate {
	if e.Update == Dense {
		return iterate.NewDual(e.P, iterate.Access{}, float64(len(e.threads)))
	}
	return iterate.NewScaledDual(e.P, func(j int) int32 { return int32(features[j].sharers) })
}

// gain is that of an implicit step, which never takes its own margin past the solution.
func (RowSums) gain(stiffness, squaredNorm float64) float64 {
	return stiffness / (1 + stiffness*squaredNorm)
}

func (RowSums) mergeStep(e *Engine) float64 { return 1 / (e.P.Reg.Convexity() * float64(e.P.N)) }

func (RowSums) mergeWeight(sharers, _ float64) float64 { return 1 / sharers }

// Coordinates is the layout of methods whose steps sample a feature. It keeps every row's margin beside x.
type Coordinates struct{}

// Traits implements Layout. It holds the matrix by columns too.
func (Coordinates) Traits() Traits { return Traits{TwoViews: true, KeepsBox: true, MatrixCopies: 2.5} }

// Items implements Layout.
func (Coordinates) Items(p *objective.Problem) int { return p.Cols }

func (Coordinates) settle(*objective.Problem, Update) Update { return Sparse }

func (Coordinates) stepEntries(p *objective.Problem, _ Update) int { return p.Stored / p.Cols }

func (Coordinates) support(e *Engine, j int) ([]int32, int) {
	rows := e.threads[0].X.(*iterate.Coordinates).Column(j)
	return rows, len(rows)
}

func (Coordinates) sharedLength(p *objective.Problem) int { return p.N }

func (Coordinates) shared(e *Engine, access iterate.Access) iterate.Iterate {
	return iterate.NewCoordinates(e.P, access)
}

func (Coordinates) perRow(*Engine) ([2]rowArray, bool) { return [2]rowArray{}, false }
