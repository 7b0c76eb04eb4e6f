package cli

import (
	"fmt"
	"io"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/solvers"
)

// solution is what solve prints. Its JSON fields are a promise to users' scripts.
type solution struct {
	Status    solvers.Status `json:"status"`
	Reason    string         `json:"reason"`
	Objective *float64       `json:"objective"` // Nil, as the gap is, after an overflow.
	Optimum   float64        `json:"optimum"`
	Bound     float64        `json:"optimum_bound"` // On the error of Optimum.
	Gap       *float64       `json:"gap"`
	Gradient  float64        `json:"gradient_norm,omitempty"`
	Passes    float64        `json:"passes"`
	Steps     int64          `json:"steps"`
	Gradients int64          `json:"gradients"`
	Seconds   *float64       `json:"seconds"` // Nil without a clock.
	solvers.Observations

	// These are nil without test rows, and the first also without classes. The last is nil without an L1 term.
	TestError *float64 `json:"test_error,omitempty"`
	TestLoss  *float64 `json:"test_loss,omitempty"`
	Nonzeros  *int     `json:"nonzero_weights,omitempty"`

	// Offset is what to add to a margin, after --standardize alone.
	Offset *float64 `json:"offset,omitempty"`

	// The problem, and the options as run.
	Loss       solvers.Loss   `json:"loss"`
	Classes    []float64      `json:"classes,omitempty"` // The labels of −1 and +1, unless they are those.
	Lambda     float64        `json:"lambda,omitempty"`
	L1         float64        `json:"l1,omitempty"`
	Bias       float64        `json:"bias,omitempty"`
	Smoothness float64        `json:"smoothness"`
	Options    store.Options  `json:"options"`
	Data       workload.Facts `json:"data"`

	weights int // Their number.
}

// newSolution sums up a result. The workload must be the one that was solved.
func newSolution(w *workload.Workload, r *solvers.Result) solution {
	last, optimum := r.Last(), r.Options.Optimum
	s := solution{
		Status: r.Status, Reason: r.Reason, Optimum: optimum.Value, Bound: optimum.Bound, Gradient: last.GradientNorm,
		Passes: last.Passes, Steps: last.Steps, Gradients: last.Gradients, Observations: r.Observations,
		Loss: w.Loss, L1: w.L1, Bias: w.Bias, Smoothness: w.Problem.Smoothness(),
		Options: store.NewOptions(r.Options), Data: w.Facts, weights: len(r.Weights),
	}

	s.Options.Frequencies = nil // They are as long as the data.
	// After an overflow there is no true gap to report.
	if last.Gap < solvers.Overflow {
		s.Gap = &last.Gap
		s.Objective = new(optimum.Value + last.Gap)
		if w.Test != nil {
			s.TestLoss = &last.TestLoss
		}
		if w.Facts.Test.Classes {
			s.TestError = &last.TestError
		}
	}
	if w.L1 > 0 {
		s.Nonzeros = new(floats.Count(func(weight float64) bool { return weight != 0 }, r.Weights))
	}
	if r.Clock != solvers.NoClock {
		s.Seconds = &last.Seconds
	}
	if w.Loss != solvers.VertexCover {
		s.Lambda = w.Lambda
	}
	if w.Loss.HasClasses() && len(w.Labels) > 0 { // Under MPI the rank that prints has none.
		if lo, hi := slices.Min(w.Labels), slices.Max(w.Labels); lo != -1 || hi != 1 {
			s.Classes = []float64{lo, hi}
		}
	}
	return s
}

// print writes a line for each fact that applies to the run.
func (s solution) print(w io.Writer) {
	line := func(show bool, name, format string, args ...any) {
		if show {
			fmt.Fprintf(w, "%-10s %s\n", name, fmt.Sprintf(format, args...))
		}
	}

	// What was asked.
	o := s.Options
	line(true, "data", "%s, %s", s.Data.Qualify(s.Data.Name), s.Data.Scale())
	line(s.Data.Test.Rows > 0, "test", "%v", s.Data.Test)
	line(true, "loss", "%s", s.Loss)
	if s.Classes != nil {
		line(true, "classes", "label %v is +1, and label %v is -1", s.Classes[1], s.Classes[0])
	}
	line(s.Lambda > 0, "lambda", "%.6g", s.Lambda)
	line(s.L1 > 0, "l1", "%.6g", s.L1)
	line(s.Bias > 0, "bias", "%.6g, whose weight follows the others", s.Bias)
	line(s.Picked != "", "auto", "picked %s", s.Picked)
	steps := o.Sampling != "" // Newton's method takes none on single rows.
	line(steps, "solver", "%s, %s update, %s sampling", o.Solver, o.Update, o.Sampling)
	line(!steps, "solver", "%s", o.Solver)
	kind := ""
	if o.Simulate {
		kind = " simulated"
	}
	line(o.Threads > 1 && steps, "threads", "%d%s, %s writes", o.Threads, kind, o.Writes)
	line(o.Threads > 1 && !steps, "threads", "%d%s", o.Threads, kind)
	line(o.StepCost > 0, "padded", "by %v ns for each nonzero of a step", o.StepCost)
	clusters := map[solvers.Transport]string{solvers.Sim: "a simulated cluster", solvers.MPI: "MPI"}
	line(o.Workers > 0, "workers", "%d on %s", o.Workers, clusters[o.Cluster])
	line(o.Step > 0, "step", "%.4g (%.3g/L)", o.Step, o.Step*s.Smoothness)

	// What came of it.
	line(true, "status", "%s: %s", s.Status, s.Reason)
	line(true, "optimum", "%.15g", s.Optimum)
	if s.Gap != nil {
		line(true, "objective", "%.15g", *s.Objective)
		line(true, "gap", "%.3g", *s.Gap)
	}
	if s.Nonzeros != nil {
		line(true, "nonzero", "%d of %d weights", *s.Nonzeros, s.weights)
	}
	if s.Offset != nil {
		line(true, "offset", "%.6g", *s.Offset)
	}
	if s.TestError != nil {
		line(true, "test error", "%.6g", *s.TestError)
	}
	if s.TestLoss != nil {
		line(true, "test loss", "%.6g", *s.TestLoss)
	}
	line(true, "passes", "%.4g", s.Passes)
	if s.Seconds != nil {
		remark := ""
		if s.Disturbed {
			remark = ", disturbed"
		}
		line(true, "seconds", "%.4g %s%s", *s.Seconds, s.Clock, remark)
	}
	if s.Delay != nil {
		line(true, "delay", "mean %.3g, max %d", s.Delay.Mean, s.Delay.Max)
	}
	line(o.Overlap > 0 && s.Unseen == "" || s.LostShare > 0, "lost", "%.3g of the writes", s.LostShare)
	line(s.Messages > 0, "traffic", "%d messages, %s", s.Messages, machine.Bytes(float64(s.Bytes)))
}
