package main

import (
	"context"
	"fmt"
	"time"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/outside"
	"github.com/vrbench/vrbench/solvers"
)

// ours are vrbench's contenders, at their default steps. Those that this build or machine cannot run are left out.
var ours = []solvers.Options{
	{Solver: "svrg", Threads: 1},
	{Solver: "saga", Threads: 1},
	{Solver: "sdca", Threads: 1},
	{Solver: "newton", Threads: 1},
	{Solver: "acc-svrg", Threads: 1},
	{Solver: "acc-sdca", Threads: 1},
	{Solver: "auto", Threads: 1},
	{Solver: "svrg", Threads: 2, Writes: solvers.Replica},
	{Solver: "saga", Threads: 2, Writes: solvers.Replica},
	{Solver: "sdca", Threads: 2, Writes: solvers.Replica},
	{Solver: "acc-svrg", Threads: 2, Writes: solvers.Replica},
	{Solver: "acc-sdca", Threads: 2, Writes: solvers.Replica},
	{Solver: "svrg", Threads: 2, Writes: solvers.Split},
	{Solver: "saga", Threads: 2, Writes: solvers.Split},
	{Solver: "sdca", Threads: 2, Writes: solvers.Split},
	{Solver: "acc-svrg", Threads: 2, Writes: solvers.Split},
	{Solver: "acc-sdca", Threads: 2, Writes: solvers.Split},
	{Solver: "newton", Threads: 2},
	{Solver: "auto", Threads: 2},
}

// The stop rule of every contender.
const (
	maxPasses = 5000
	deadline  = 10 * time.Minute
)

// contender is a solver at a fixed setting.
type contender struct {
	name    string
	options solvers.Options
	program *outside.Program // Nil for one of ours.

	budget  float64   // A rival's last, from which its next search starts.
	setting string    // After a miss, it has the reason.
	seconds []float64 // One for each repetition; nil after a miss.
}

// suits reports whether the contender runs under a regulariser. glmnet is made for an L1 term, and is slow without.
func (c contender) suits(r regulariser) bool {
	if !r.hasL1() {
		return !tool("glmnet")(c)
	}
	return c.name == "sklearn-saga" || tool("glmnet")(c) || c.program == nil && c.options.ValidateL1() == nil
}

// liblinearTypes has LIBLINEAR's solvers for each loss.
var liblinearTypes = map[solvers.Loss][]string{
	solvers.Logistic: {"0", "7"}, solvers.SquaredHinge: {"1", "2"}, solvers.Hinge: {"3"},
}

// A rival is an outside solver with one parameter.
type rival struct {
	name             string
	command          outside.Command
	parameter, value string
	threads          int
}

func (c config) rivals() (all []rival) {
	liblinear := outside.Command{Args: []string{c.liblinear}, Budgets: outside.Tolerance}
	for _, kind := range liblinearTypes[c.loss] {
		all = append(all, rival{"liblinear-s" + kind, liblinear, "type", kind, 1})
		if kind != "7" {
			all = append(all, rival{"liblinear-s" + kind, liblinear, "type", kind, 2})
		}
	}
	if c.loss != solvers.Logistic {
		return all
	}
	sklearn := outside.Command{Args: []string{c.python, c.sklearn}, Budgets: outside.Passes}
	glmnet := outside.Command{Args: []string{"Rscript", c.glmnet}, Budgets: outside.Tolerance}
	return append(all,
		rival{"sklearn-sag", sklearn, "solver", "sag", 1}, rival{"sklearn-saga", sklearn, "solver", "saga", 1},
		rival{"glmnet-cold", glmnet, "path", "1", 1}, rival{"glmnet-path", glmnet, "path", "5", 1})
}

// contenders returns ours and then the rivals, as far as they are wanted.
func (c config) contenders() ([]contender, error) {
	var field []contender
	for _, o := range ours {
		name := o.Solver
		if o.Writes != "" {
			name += "-" + string(o.Writes)
		}
		if c.only.MatchString(name) && o.Threads <= machine.CPUs() && o.Validate(c.loss) == nil {
			field = append(field, contender{name: name, options: o})
		}
	}

	for _, rival := range c.rivals() {
		if !c.only.MatchString(rival.name) || rival.threads > 1 && (!c.multicore || rival.threads > machine.CPUs()) {
			continue
		}
		program, err := rival.command.Find(".")
		if err != nil {
			return nil, fmt.Errorf("%s: %w", rival.name, err)
		}
		o := solvers.Options{Threads: rival.threads, Words: map[string]string{rival.parameter: rival.value}}
		field = append(field, contender{name: rival.name, options: o, program: program})
	}
	if field == nil {
		return nil, fmt.Errorf("no contender matches -only %s", c.only)
	}
	return field, nil
}

// run adds the time of one repetition. A contender that misses the target loses all its times.
func (c *contender) run(ctx context.Context, w *workload.Workload, rep int) error {
	o := c.options
	o.Seed, o.Target, o.MaxPasses, o.Timeout = uint64(rep+1), w.Loss.DefaultTarget(), maxPasses, deadline
	r, err := c.solve(ctx, w, o)
	switch {
	case err != nil:
		c.seconds, c.setting = nil, err.Error()
		return fmt.Errorf("%s: %w", c.name, err)
	case r.Status != solvers.Converged:
		c.seconds, c.setting = nil, "missed the gap: "+r.Reason
	default:
		c.seconds = append(c.seconds, r.Last().Seconds)
	}
	return nil
}

// solve runs the contender and notes its setting. Ours stop at the target. A rival cannot, so it gets the loosest
// budget that reaches it.
func (c *contender) solve(ctx context.Context, w *workload.Workload, o solvers.Options) (*solvers.Result, error) {
	if c.program != nil {
		r, err := c.program.Solve(ctx, w, o, c.budget)
		if err != nil {
			return nil, err
		}
		c.budget, c.setting = r.Budget, fmt.Sprintf("%s, %s %.3g", r.About, c.program.Budgets, r.Budget)
		return r.Result, nil
	}
	r, err := w.Solve(ctx, o)
	if err != nil {
		return nil, err
	}
	c.setting = fmt.Sprintf("%.3g passes", r.Last().Passes)
	if o.Threads > 1 {
		c.setting += fmt.Sprint(", latency ", r.Latency)
	}
	return r, nil
}
