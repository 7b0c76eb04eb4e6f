// Package solvertest checks that a method does what the engine, and a reader of its results, expect of it.
//
// A method's whole test can be
//
//	func TestMine(t *testing.T) {
//		solvers.Register(mine)
//		solvertest.Check(t, mine.Name)
//	}
//
// The built-in methods pass the same check. Run it with -race as well, if the method has state that threads share.
package solvertest

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/internal/testkit/textbook"
	"github.com/vrbench/vrbench/solvers"
)

// Check tests the registered method of that name, at its default step and parameters, on a sparse
// logistic problem and a dense least-squares one, and with an L1 term too if it is Proximal.
// In every way that the method can run, it must:
//
//   - reach a minimiser that was found independently, in weights and not only in loss, and with its zeros exact
//     (an Inexact method, or a dual one that loses writes, need only close three quarters of the gap);
//   - end its trace at the weights that it returns;
//   - repeat bit for bit, on one thread and when simulated.
//
// It must also stop when its passes or its time run out, or its context ends, and its steps must not allocate.
func Check(t *testing.T, name string) {
	t.Helper()
	methods := solvers.Methods()
	k := slices.IndexFunc(methods, func(m solvers.Method) bool { return m.Name == name })
	if k < 0 {
		t.Fatalf("no method is registered as %q", name)
	}
	for _, c := range checks {
		t.Run(c.name, func(t *testing.T) {
			for _, fault := range c.run(t.Context(), methods[k]) {
				t.Error(fault)
			}
		})
	}
}

// Each check returns what is wrong with a method.
var checks = []struct {
	name string
	run  func(context.Context, solvers.Method) []error
}{
	{"ReachesTheMinimiser", reachesTheMinimiser},
	{"RepeatsExactly", repeatsExactly},
	{"StopsWhenTold", stopsWhenTold},
	{"StepsDoNotAllocate", stepsDoNotAllocate},
}

// A fixture is one problem, both as the textbook has it and as the solvers do.
type fixture struct {
	*solvers.Problem
	book *textbook.Problem
	loss solvers.Loss
}

// newFixture returns a problem of n rows and d features.
func newFixture(loss solvers.Loss, n, d int, density, lambda float64) fixture {
	f := fixture{book: textbook.New(loss == solvers.Squared, n, d, density, lambda), loss: loss}
	data, err := f.book.Dataset()
	if err == nil {
		f.Problem, err = solvers.NewProblem(data, loss, lambda)
	}
	if err != nil {
		panic(err) // The fixtures are constants.
	}
	return f
}

// withL1 returns the fixture with an L1 term.
func (f fixture) withL1(weight float64) fixture {
	book := *f.book
	book.L1 = weight
	problem, err := f.WithL1(weight)
	if err != nil {
		panic(err)
	}
	return fixture{problem, &book, f.loss}
}

// ways returns every way of running the method that it accepts on the fixture. The first is its default.
func (f fixture) ways(m solvers.Method) []solvers.Options {
	all := []solvers.Options{
		{},
		{Threads: 2},
		{Sampling: solvers.Uniform},
		{Sampling: solvers.Permutation},
		{Sampling: solvers.Importance},
		{Sampling: solvers.Importance, Threads: 2},
		{Threads: 32, Simulate: true, Writes: solvers.Replica},
		{Threads: 32, Simulate: true, Writes: solvers.Split},
		{Threads: 256, Simulate: true},
		{Workers: 1},
		{Workers: 7},
	}

	// Cross the updates with the write policies: on one thread, on two real ones, and simulated.
	policies := []solvers.Writes{
		solvers.CAS, solvers.Racy, solvers.Lock, solvers.RWLock, solvers.Replica, solvers.Split,
	}
	for _, update := range []solvers.Update{"", solvers.Dense, solvers.Lazy} {
		for _, writes := range policies {
			all = append(all,
				solvers.Options{Update: update, Writes: writes, Threads: 1},
				solvers.Options{Update: update, Writes: writes, Threads: 2},
				solvers.Options{Update: update, Writes: writes, Threads: 7, Simulate: true},
			)
		}
	}

	var accepted []solvers.Options
	for k, o := range all {
		o.Solver = m.Name
		valid := o.Validate(f.loss) == nil && (f.book.L1 == 0 || o.ValidateL1() == nil)
		if k == 0 || valid { // If even the default is refused, the checks must say so.
			accepted = append(accepted, o)
		}
	}
	return accepted
}

// faultAt says in which way of running a method something went wrong.
func (f fixture) faultAt(o solvers.Options, err error) error {
	way, _ := json.Marshal(o) // It has nothing that JSON lacks.
	return fmt.Errorf("%s loss and l1 %v with %s: %w", f.loss, f.book.L1, way, err)
}

// reachesTheMinimiser runs every way on both losses, against the textbook's minimiser.
func reachesTheMinimiser(ctx context.Context, m solvers.Method) (faults []error) {
	fixtures := []fixture{
		newFixture(solvers.Logistic, 300, 30, 0.15, 0.03),
		newFixture(solvers.Squared, 300, 9, 1, 0.05),
	}
	if m.Proximal {
		fixtures = append(fixtures, fixtures[0].withL1(0.005), fixtures[1].withL1(0.04))
	}
	for _, f := range fixtures {
		want := f.book.Minimiser()
		for _, o := range f.ways(m) {
			o.Target, o.MaxPasses = 1e-13, 2000
			if wild := m.Kind == solvers.DualSteps && o.Writes == solvers.Racy && o.Threads > 1; m.Inexact || wild {
				o.Target = (f.Objective(make([]float64, len(want))) - f.Objective(want)) / 4
			}
			if err := f.reach(ctx, o, want); err != nil {
				faults = append(faults, f.faultAt(o, err))
			}
		}
	}
	return faults
}

// reach runs o, and returns an error unless the run converges near want and its trace agrees with its weights.
func (f fixture) reach(ctx context.Context, o solvers.Options, want []float64) error {
	r, err := solvers.Solve(ctx, f.Problem, o)
	if err != nil {
		return err
	}
	// By strong convexity, a gap ε puts x within √(2ε/λ) of the minimiser.
	radius := 1.1 * math.Sqrt(2*o.Target/f.book.Lambda)
	distance := floats.Distance(r.Weights, want, 2)
	gap := f.Objective(r.Weights) - f.Objective(want)
	switch {
	case r.Status != solvers.Converged:
		return fmt.Errorf("it %s, at a gap of %.3g", r.Reason, r.Last().Gap)
	case distance > radius:
		return fmt.Errorf("its weights are %.3g from the minimiser, and may be %.3g", distance, radius)
	case math.Abs(gap-r.Last().Gap) > 1e-14:
		return fmt.Errorf("its trace ends at a gap of %g, and its weights at %g", r.Last().Gap, gap)
	}

	// Within the radius no gradient moves by more than L times that. So a weight that is held at 0 by more must be 0.
	for j, g := range f.book.Gradient(want) {
		if want[j] == 0 && math.Abs(g) < f.book.L1-radius*f.Smoothness() && r.Weights[j] != 0 {
			return fmt.Errorf("weight %d is %g, and should be exactly 0", j, r.Weights[j])
		}
	}
	return nil
}

// repeatsExactly runs each way twice, but for those on several real threads, whose order is not fixed.
func repeatsExactly(ctx context.Context, m solvers.Method) (faults []error) {
	f := newFixture(solvers.Logistic, 300, 30, 0.15, 0.01)
	for _, o := range f.ways(m) {
		if o.Threads > 1 && !o.Simulate {
			continue
		}
		o.MaxPasses, o.Seed = 4, 5
		twin := o
		twin.Simulate = o.Simulate || o.Threads == 1 // One simulated thread must be the serial run.
		first, firstErr := solvers.Solve(ctx, f.Problem, o)
		second, secondErr := solvers.Solve(ctx, f.Problem, twin)
		err := errors.Join(firstErr, secondErr)
		if err == nil && !slices.Equal(first.Weights, second.Weights) {
			err = errors.New("two runs with one seed differ; take all randomness from the seed")
		}
		if err != nil {
			faults = append(faults, f.faultAt(o, err))
		}
	}
	return faults
}

// stopsWhenTold tries a limit on passes, a timeout and a cancelled context.
func stopsWhenTold(ctx context.Context, m solvers.Method) (faults []error) {
	f := newFixture(solvers.Logistic, 300, 30, 0.15, 1e-3)
	const unreachable = 1e-300
	for _, o := range []solvers.Options{{MaxPasses: 3}, {Timeout: time.Nanosecond}} {
		o.Solver, o.GradientTarget = m.Name, unreachable
		r, err := solvers.Solve(ctx, f.Problem, o)
		if err == nil && (r.Status != solvers.Budget || r.TimedOut != (o.Timeout > 0)) {
			err = fmt.Errorf("it should have used its budget, but it %s", r.Reason)
		}
		if err != nil {
			faults = append(faults, f.faultAt(o, err))
		}
	}

	// A run that its context ends returns an error, and not a status.
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	_, err := solvers.Solve(cancelled, f.Problem, solvers.Options{Solver: m.Name, Optimum: &solvers.Optimum{}})
	if !errors.Is(err, context.Canceled) {
		faults = append(faults, errors.Join(errors.New("a cancelled run did not end with the context's error"), err))
	}
	return faults
}

// stepsDoNotAllocate compares a run with one twice as long, so that the allocations of set-up cancel.
func stepsDoNotAllocate(ctx context.Context, m solvers.Method) (faults []error) {
	const rows, passes = 4000, 6
	f := newFixture(solvers.Logistic, rows, 30, 0.15, 1e-4)
	// count returns a run's allocations, less an allowance for its evaluations.
	count := func(passes float64) float64 {
		const perEvaluation = 20
		var evaluations int
		// With an optimum of 0, no run converges early.
		o := solvers.Options{Solver: m.Name, MaxPasses: passes, Optimum: &solvers.Optimum{}}
		allocations := testing.AllocsPerRun(1, func() {
			r, err := solvers.Solve(ctx, f.Problem, o)
			switch {
			case err != nil:
				faults = append(faults, f.faultAt(o, err))
			case r.Last().Passes < passes/2:
				faults = append(faults, fmt.Errorf("it %s, after only %v passes", r.Reason, r.Last().Passes))
			default:
				evaluations = len(r.Trace)
			}
		})
		return allocations - perEvaluation*float64(evaluations)
	}
	more := count(2*passes) - count(passes)
	if more > rows/10 {
		faults = append(faults, fmt.Errorf("%d more passes of %d steps allocate %v more times", passes, rows, more))
	}
	return faults
}
