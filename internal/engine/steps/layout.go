package steps

import (
	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/objective"
)

// A Layout is what a method's steps sample, and what state they keep.
type Layout interface {
	Traits() Traits

	// Items returns the number of things that steps sample, which is also the steps in a pass.
	Items(p *objective.Problem) int

	// Settle returns the update rule that the layout really applies when asked for one.
	Settle(p *objective.Problem, asked Update) Update

	// Support returns how many entries a step on item i goes along.
	Support(r *Run, i int) int

	// stepEntries returns about how many numbers a step touches.
	stepEntries(p *objective.Problem, update Update) int

	newIterate(r *Run, access iterate.Access, counts func() []int32) iterate.Iterate
}

// Traits are the facts about a layout that matter before a run starts.
type Traits struct {
	// FollowsGradients is set if a step applies the update rule to a row's gradient. Then the
	// lazy and sparse rules need rows in CSR form, and delays limit the step size.
	FollowsGradients bool

	// WritesRows is set if a step samples a row, and writes x along it. Only such steps can run on replicas or split.
	WritesRows bool

	// TwoViews is set if the state describes one point twice. A lost write would part the views for good.
	TwoViews bool

	// KeepsBox is set if steps can keep x within bounds.
	KeepsBox bool

	// ExtraMatrices is the memory that a run holds for copies of the data, in multiples of the matrix.
	ExtraMatrices float64
}

// alongRows is the part that the layouts whose steps sample rows have in common.
type alongRows struct{}

// Items implements Layout.
func (alongRows) Items(p *objective.Problem) int { return p.N }

// Support implements Layout.
func (alongRows) Support(r *Run, i int) int {
	_, values := r.P.Matrix.Row(i)
	return len(values)
}

// Gradients is the layout of methods that step against a row's gradient, corrected by a mean gradient ḡ.
type Gradients struct{ alongRows }

// Traits implements Layout.
func (Gradients) Traits() Traits {
	return Traits{FollowsGradients: true, WritesRows: true, KeepsBox: true}
}

// Settle implements Layout.
func (Gradients) Settle(_ *objective.Problem, asked Update) Update { return asked }

func (Gradients) stepEntries(p *objective.Problem, update Update) int {
	if update == Dense {
		return p.Cols
	}
	return p.Stored / p.N
}

func (Gradients) newIterate(r *Run, access iterate.Access, countRows func() []int32) iterate.Iterate {
	switch r.Update {
	case Dense:
		return iterate.NewDense(r.P, access, r.Mean == NoMean)
	case Lazy:
		return iterate.NewLazy(r.Inner, r.Step, access, countRows(), r.Split)
	default:
		counts := countRows()
		x := iterate.NewSparse(r.Inner, r.BaseStep(), access, func(j int) int32 { return counts[j] }, r.SplitFeatures)
		if r.Importance != nil {
			x.Reweigh(r.Importance.Visits(r.Inner))
		}
		return x
	}
}

// RowSums is the layout of dual methods, whose x is a weighted sum of the rows.
// A step adds a multiple of its row to x, and applies no regulariser.
type RowSums struct{ alongRows }

// Traits implements Layout. A lost write parts x from the rows' weights for good, but PASSCoDe-Wild lives with that.
func (RowSums) Traits() Traits { return Traits{WritesRows: true} }

// Settle implements Layout. It follows the storage, since a step writes whatever its row has.
func (RowSums) Settle(p *objective.Problem, _ Update) Update {
	if p.Dense {
		return Dense
	}
	return Sparse
}

func (RowSums) stepEntries(p *objective.Problem, _ Update) int { return p.Stored / p.N }

func (RowSums) newIterate(r *Run, access iterate.Access, _ func() []int32) iterate.Iterate {
	return iterate.NewDual(r.P, access, 1)
}

// Coordinates is the layout of methods whose steps sample a feature. It keeps every row's margin beside x.
type Coordinates struct{}

// Traits implements Layout. It holds the matrix by columns too.
func (Coordinates) Traits() Traits { return Traits{TwoViews: true, KeepsBox: true, ExtraMatrices: 1.5} }

// Items implements Layout.
func (Coordinates) Items(p *objective.Problem) int { return p.Cols }

// Settle implements Layout.
func (Coordinates) Settle(*objective.Problem, Update) Update { return Sparse }

// Support implements Layout.
func (Coordinates) Support(r *Run, j int) int {
	return len(r.Team[0].X.(*iterate.Coordinates).Column(j))
}

func (Coordinates) stepEntries(p *objective.Problem, _ Update) int { return p.Stored / p.Cols }

func (Coordinates) newIterate(r *Run, access iterate.Access, _ func() []int32) iterate.Iterate {
	return iterate.NewCoordinates(r.P, access)
}
