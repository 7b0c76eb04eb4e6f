package cli

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/solvers"
)

// method returns the solver that was asked for. Advice names only the flags that it takes,
// which for auto are fewer than those of the solver that it picks.
func (f *solveFlags) method() solvers.Method {
	methods := solvers.Methods()
	name := cmp.Or(f.options.Solver, "svrg")
	return methods[slices.IndexFunc(methods, func(m solvers.Method) bool { return m.Name == name })]
}

// adviseOnDivergence names the likely cure for a run that diverged.
func (f *solveFlags) adviseOnDivergence(r *solvers.Result) string {
	switch {
	case f.method().Step != nil:
		return fmt.Sprintf("try a smaller --step than %.3g", r.Options.Step)
	case r.Options.Threads > 1:
		return "try fewer --threads"
	case r.Options.Workers > 1:
		return "try fewer workers"
	case f.problem.Normalize || f.problem.Loss == solvers.VertexCover:
		return "try another --solver"
	default:
		return "try --normalize, which changes the problem, or another --solver"
	}
}

// diagnose names the likely cause of a run that used up its budget, and the cure.
func (f *solveFlags) diagnose(w *workload.Workload, r *solvers.Result) string {
	const (
		stiff       = 10 // The L/(λn) from which the plain methods need hundreds of passes.
		largeValues = 10 // An L that rows of about unit length do not have.
	)
	method, smoothness := f.method(), w.Problem.Smoothness()
	stiffness := smoothness / (w.Lambda * float64(w.Facts.Rows))
	more := "raise --max-passes"
	if r.TimedOut {
		more = "raise --timeout"
	}
	other := "try --solver auto"
	if r.Picked != "" || r.Options.Cluster == solvers.MPI {
		other = more
	}
	if r.Picked != "" && f.options.MaxPasses == 0 && !r.TimedOut { // It has stalled.
		other = "raise the target"
		more = other
	}
	target := "--target"
	if f.options.GradientTarget != 0 {
		target = "--gradient-target"
	}

	switch {
	case method.Inexact:
		return fmt.Sprintf("%s does not reach the optimum at a constant step, and only slowly at a decaying one; "+
			"raise %s, or %s", method.Name, target, other)
	case f.options.Step != 0 && (stiffness < stiff || f.problem.Loss == solvers.VertexCover):
		return "the --step may be too short or too long; leave it out, or " + more
	case f.problem.Loss == solvers.VertexCover:
		return "the likely cause is vertex cover's weak regulariser; " + other
	case stiffness < stiff:
		return "the problem is well-conditioned, so the budget is likely too small; " + more
	case smoothness > largeValues && !f.problem.Standardize:
		return fmt.Sprintf("the likely cause is large or unevenly scaled values, which make L/(λn) %.3g; "+
			"%s, or --standardize, which changes the problem", stiffness, other)
	default:
		return fmt.Sprintf("the likely cause is a small λ, which makes L/(λn) %.3g; %s, or a larger --lambda",
			stiffness, other)
	}
}
