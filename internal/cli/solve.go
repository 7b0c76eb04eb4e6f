package cli

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/vrbench/vrbench/internal/data/textfile"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/atomicfile"
	"github.com/vrbench/vrbench/solvers"
)

// solveFlags is the command line of solve. Most flags write straight into the problem or the options.
type solveFlags struct {
	source     sourceFlags
	problem    workload.Recipe
	options    solvers.Options
	parameters spec.Choice

	frequencies, weights string // Paths.
	json                 bool
}

// solveCommand is `vrbench solve`, which runs a solver once, without a spec or a results folder.
func (a *app) solveCommand() *cobra.Command {
	f := &solveFlags{}
	command := &cobra.Command{
		Use: "solve DATA", Short: "Solve one problem with one solver", Args: cobra.ExactArgs(1),
		Example: "  vrbench solve train.svm.gz --normalize --lambda 1e-4 --weights x.txt\n" +
			"  vrbench solve rcv1-standin --solver saga --threads 2",
	}
	flags := command.Flags()
	f.addCommon(flags)
	common := map[string]bool{}
	flags.VisitAll(func(flag *pflag.Flag) { common[flag.Name] = true })
	f.addStepping(flags)
	// The methods' own parameters come last, and take only the names that are still free.
	addParameters(flags, &f.parameters)
	command.Long = "Solve one problem, from x = 0 to a certified optimum. " +
		"DATA is a file or a name from `vrbench data list`.\n\n" +
		"Solvers:" + describeSolvers()
	command.RunE = work(func(ctx context.Context, args []string) error {
		// These two depend on whether a flag was given, which its value does not show.
		flags.Visit(func(flag *pflag.Flag) {
			if !common[flag.Name] && !flags.Changed("solver") {
				f.options.Solver = "svrg"
			}
		})
		if flags.Changed("lambda") && f.problem.Loss == solvers.VertexCover {
			return usagef("vertex cover has no lambda")
		}
		f.options = f.parameters.Apply(f.options)
		return a.solve(ctx, args[0], f)
	})
	return command
}

// addCommon declares the flags that every solver takes, in the order of the help text. A solver's option that is
// not given stays zero, which leaves it to the solver's default.
func (f *solveFlags) addCommon(flags *pflag.FlagSet) {
	flags.SortFlags = false

	// The problem.
	p, o := &f.problem, &f.options
	flags.StringVar(&o.Solver, "solver", "auto", "the solver; without it, --step and the flags below that mean svrg")
	flags.StringVar((*string)(&p.Loss), "loss", string(solvers.Logistic),
		"one of "+strings.Trim(fmt.Sprint(solvers.Losses()), "[]"))
	flags.TextVar(&p.Lambda, "lambda", workload.Lambda{},
		"the `weight` of the regulariser (λ/2)‖x‖², such as 1e-4 or 2/n")
	flags.TextVar(&p.L1, "l1", workload.L1{},
		"the `weight` of a term ‖x‖₁, spelled like --lambda; for svrg, saga, sgd and auto")
	flags.BoolVar(&p.Normalize, "normalize", false, "scale rows to unit length")
	flags.BoolVar(&p.Standardize, "standardize", false,
		"give features that vary mean 0 and variance 1, and squared loss's labels mean 0")
	flags.Float64Var(&p.Bias, "bias", 0, "append a feature of this `value` after any scaling, as LIBLINEAR's -B does")
	flags.StringVar(&p.Test, "test", "", "predict the rows of this `file`, and report their error and loss")
	positiveVar(flags, &p.Holdout, "holdout", "predict this `share` of the rows instead, and fit the rest")

	// When to stop, and what to write.
	positiveVar(flags, &o.Target, "target",
		"stop at this gap to the optimum (default 1e-10, or 1e-6 for hinge; scaled to a very large or small objective)")
	positiveVar(flags, &o.GradientTarget, "gradient-target", "stop at this relative gradient norm instead")
	positiveVar(flags, &o.MaxPasses, "max-passes",
		"stop after this many passes over the data (default 1000; auto goes on while it makes progress)")
	positiveVar(flags, &o.Timeout, "timeout", "stop after this much solver time")
	positiveVar(flags, &o.Checks, "checks", "evaluate this many times a pass (default: once an epoch)")
	flags.StringVar(&f.weights, "weights", "",
		"write x to this `file`, one number a line, and after --standardize the offset; - is standard output")
	flags.BoolVar(&f.json, "json", false, "print the result as JSON")
	positiveVar(flags, &o.Threads, "threads", "the number of threads (default 1)")
	f.source.add(flags)
}

// addStepping declares the flags of the methods that take steps on rows.
func (f *solveFlags) addStepping(flags *pflag.FlagSet) {
	o := &f.options

	// The method's steps and epochs.
	positiveVar(flags, &o.Step, "step", "the step size η (default: chosen from the data)")
	flags.StringVar((*string)(&o.Update), "update", "", "dense, lazy or sparse (default: as the rows are stored)")
	flags.StringVar((*string)(&o.Sampling), "sampling", "",
		"uniform, permutation or importance (default: the solver's fastest)")
	positiveVar(flags, &o.Epoch, "epoch", "the steps between snapshots, over n")
	flags.StringVar(&f.frequencies, "frequencies", "",
		"a `file` with, for each row, hsag's steps between refreshes, or 0 if it is in S")

	// Threads, real or simulated.
	flags.StringVar((*string)(&o.Writes), "writes", "",
		"cas, racy, lock, rwlock, replica or split (default: plain on one thread, cas on more)")
	flags.BoolVar(&o.Simulate, "simulate", false,
		"interleave virtual threads, which gives passes and delays but no seconds")
	positiveVar(flags, &o.MaxDelay, "max-delay", "the bound on simulated delays (default 2·(threads − 1))")
	positiveVar(flags, &o.Overlap, "overlap",
		"the chance that two simulated racy writes to a coordinate overlap (default 0.001)")
	flags.Float64Var(&o.StepCost, "step-cost", 0,
		"pad steps with so many `nanoseconds` of private work for each nonzero, as a slower language would")
	flags.BoolVar(&o.ObserveDelay, "observe-delay", false,
		"count real threads' delays, at the cost of a shared counter")

	// Clusters.
	positiveVar(flags, &o.Workers, "workers", "a distributed solver's workers (default 4, or the MPI ranks less one)")
	flags.StringVar((*string)(&o.Cluster), "cluster", "", clusterUsage)
}

// check completes the options, and finds what is wrong with them before any data is read.
func (f *solveFlags) check() (err error) {
	o := &f.options
	o.Cluster, err = transport(o.Cluster)
	if err != nil {
		return err
	}
	if err := f.problem.Loss.Validate(); err != nil {
		return usageError{err}
	}
	if f.problem.Loss == solvers.VertexCover && (f.problem.Normalize || f.problem.Standardize) {
		return usagef("a graph cannot be normalised or standardised")
	}
	if _, err := f.problem.Check(); err != nil {
		return usageError{err}
	}
	if f.weights == standardOutput && f.json {
		return usagef("--json and --weights - both want standard output; give the weights a file")
	}
	if f.weights != "" && f.problem.Standardize && f.problem.Normalize {
		return usagef("no weights on the file's rows match rows that are standardised and then normalised; " +
			"leave out --normalize, --standardize or --weights")
	}
	o.Frequencies, err = readFrequencies(f.frequencies)
	if err != nil {
		return err
	}
	if err := o.Validate(f.problem.Loss); err != nil || f.problem.L1 == (workload.L1{}) {
		return err
	}
	return o.ValidateL1()
}

// solve loads the named data, certifies its optimum, runs the solver and reports.
func (a *app) solve(ctx context.Context, name string, f *solveFlags) error {
	if err := f.check(); err != nil {
		return err
	}
	loader, err := f.source.open(a, name)
	if err != nil {
		return err
	}
	f.problem.Source = f.source.Source
	f.options.Seed = f.source.Seed
	if err := f.checkOutput(loader); err != nil {
		return err
	}

	// Under MPI only rank 0 runs the body, so the other ranks have no result and print nothing.
	var w *workload.Workload
	var result *solvers.Result
	err = a.lead(ctx, f.options.Cluster, loader, func() (err error) {
		if w, err = loader.Load(f.problem); err == nil {
			result, err = w.SolveOnce(ctx, f.options)
		}
		return err
	})
	if err != nil || result == nil {
		return err
	}
	return a.finishSolve(w, result, f)
}

// checkOutput refuses to write the weights over a file that the command reads.
func (f *solveFlags) checkOutput(loader *workload.Loader) error {
	inputs, err := loader.Inputs(f.problem.Source)
	if err != nil || f.weights == standardOutput {
		return err
	}
	return atomicfile.NotInput(f.weights, append(inputs, f.problem.Test, f.frequencies)...)
}

// readFrequencies reads one whole number from each line that is not blank. Without a path it returns nil.
func readFrequencies(path string) ([]int, error) {
	if path == "" {
		return nil, nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := textfile.Decode(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}

	frequencies := []int{} // Not nil, so that an empty file differs from no file.
	lines := bufio.NewScanner(text)
	for number := 1; lines.Scan(); number++ {
		line := strings.TrimSpace(lines.Text())
		if line == "" {
			continue
		}
		steps, err := strconv.Atoi(line)
		if err != nil || steps < 0 {
			return nil, fmt.Errorf("%s:%d: %.40q is not a whole number of 0 or more", path, number, line)
		}
		frequencies = append(frequencies, steps)
	}
	if err := lines.Err(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return frequencies, nil
}
