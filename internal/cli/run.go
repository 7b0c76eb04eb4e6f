package cli

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vrbench/vrbench/internal/session"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/suggest"
	"github.com/vrbench/vrbench/solvers"
)

// runFlags is the command line of run. Most flags write straight into the session.
type runFlags struct {
	session.Session
	figures          figureFlags
	profile, dataDir string
	cluster          solvers.Transport
	dryRun, verbose  bool
}

// runCommand is `vrbench run`.
func (a *app) runCommand() *cobra.Command {
	f := &runFlags{}
	command := &cobra.Command{
		Use: "run [NAME|SPEC.yaml]...", Short: "Run experiments, judge their claims and draw their figures",
		Long: "Run the named experiments, or all the built-in ones. Only what the results folder lacks is measured.",
		Example: "  vrbench run\n  vrbench run reddi-fig3 --profile paper --threads 1,2,4,8\n" +
			"  mpirun -np 9 vrbench run de-fig2",
		RunE: work(func(ctx context.Context, args []string) error { return a.run(ctx, args, f) }),
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.profile, "profile", spec.Profiles[0], "quick, or paper for the published sizes")
	flags.StringSliceVar(&f.Part.Sweeps, "sweep", nil, "run only these `sweeps`, such as A,B; the parts add up")
	flags.StringSliceVar(&f.Part.Data, "data", nil, "run only on these data `entries` of the specs, such as A,B")
	flags.IntSliceVar(&f.Threads, "threads", nil, "real thread counts, in place of the specs' own")
	flags.IntSliceVar(&f.Workers, "workers", nil, "a simulated cluster's worker counts, in place of the specs' own")
	flags.StringVar((*string)(&f.cluster), "cluster", "", clusterUsage)
	positiveVar(flags, &f.Reps, "reps", "repetitions of each cell; a verdict needs 6")
	positiveVar(flags, &f.Deadline, "deadline", "the limit on each run's solver time, in place of the specs' own")
	addDataDir(flags, &f.dataDir)
	flags.StringVar(&f.Results, "results", "results", "the `folder` for records, bench.txt and claims.json")
	flags.BoolVar(&f.Force, "force", false, "measure again what is already recorded")
	flags.BoolVar(&f.dryRun, "dry-run", false,
		"sum up what is left to run, with its memory, commands, missing data and time, and record nothing")
	flags.BoolVar(&f.verbose, "verbose", false, "print every cell, finding and note, and not one screen")
	f.figures.add(flags)
	return command
}

// check finds bad usage, and fills in the cluster and the figures' options.
func (f *runFlags) check() (err error) {
	if err := suggest.OneOf("profile", f.profile, spec.Profiles); err != nil {
		return usageError{err}
	}
	if counts := slices.Concat(f.Threads, f.Workers); len(counts) > 0 && slices.Min(counts) < 1 {
		return usagef("counts of threads and workers must be positive")
	}
	if f.Reps > spec.MaxReps {
		return usagef("--reps is at most %d", spec.MaxReps)
	}
	f.cluster, err = transport(f.cluster)
	if err != nil {
		return err
	}
	if f.cluster == solvers.MPI && f.Workers != nil {
		return usagef("under MPI the workers are the ranks less one, so --workers does not apply")
	}
	return f.figures.check()
}

// open checks the flags, reads the named specs and gives the session its loader.
func (f *runFlags) open(a *app, names []string) ([]*spec.Spec, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	specs, err := session.ReadSpecs(names, f.profile)
	if err != nil {
		return nil, err
	}
	f.Loader, err = session.NewLoader(f.dataDir, a.notef, a.progress)
	return specs, err
}

// run reads the named specs and runs them or, in a dry run, only plans them.
func (a *app) run(ctx context.Context, names []string, f *runFlags) error {
	specs, err := f.open(a, names)
	if err != nil {
		return err
	}
	// Complete the session with what no flag sets directly.
	f.Figures = f.figures.Figures
	f.Summary = a.stdout
	f.Progress = a.stderr
	f.Notef = a.notef
	f.Terse = !f.verbose
	return a.lead(ctx, f.cluster, f.Loader, func() error {
		if f.dryRun {
			return a.dryRun(ctx, specs, f)
		}
		a.farewell.Store(new(howToGoOn(a.commandLine, f)))
		_, err := f.Run(ctx, specs)
		if err != nil && withSpecKeys(err.Error()) != err.Error() {
			return errors.New(withSpecKeys(err.Error()))
		}
		return err
	})
}

// withSpecKeys rewrites a reader's advice, which names the flags of solve, in the keys of a spec's data.
var withSpecKeys = strings.NewReplacer(
	"--label-column ", "label_column: ", "--ignore-columns ", "ignore_columns: ",
	"--header ", "header: ", "--input-format ", "format: ", "--keep-columns ", "keep_columns: ",
	"--skip-bad-rows", "skip_bad_rows: true", "--loss ", "loss: ", "--index-base ", "index_base: ",
).Replace
