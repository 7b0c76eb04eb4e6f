package cli

import (
	"context"
	"fmt"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/vrbench/vrbench/harness"
	"github.com/vrbench/vrbench/internal"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/suggest"
	"github.com/vrbench/vrbench/solvers"
)

// runFlags is the command line of run and speedups. Most flags write straight into the Config.
type runFlags struct {
	harness.Config
	figures figureFlags
	cluster solvers.Transport
	verbose bool
}

// runCommand is `vrbench run`.
func (a *app) runCommand() *cobra.Command {
	f := &runFlags{}
	command := &cobra.Command{
		Use: "run [NAME|SPEC.yaml]...", Short: "Run experiments, judge their claims and draw their figures",
		Long: "Run the named experiments, or all the built-in ones. Only what the results folder lacks is measured.",
		Example: "  vrbench run\n  vrbench run reddi-fig3 --profile paper --threads 1,2,4,8\n" +
			"  mpirun -np 9 vrbench run de-fig2",
		RunE: work(func(ctx context.Context, args []string) error { return a.run(ctx, harness.Run, args, f) }),
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.Profile, "profile", spec.Profiles[0], "quick, or paper for the published sizes")
	flags.StringSliceVar(&f.Sweeps, "sweep", nil, "run only these `sweeps`, such as A,B; the parts add up")
	flags.StringSliceVar(&f.Data, "data", nil, "run only on these data `entries` of the specs, such as A,B")
	flags.IntSliceVar(&f.Threads, "threads", nil, "real thread counts, in place of the specs' own")
	flags.IntSliceVar(&f.Workers, "workers", nil, "a simulated cluster's worker counts, in place of the specs' own")
	flags.StringVar((*string)(&f.cluster), "cluster", "", clusterUsage)
	positiveVar(flags, &f.Reps, "reps", "repetitions of each cell; a verdict needs 6")
	positiveVar(flags, &f.Deadline, "deadline", "the limit on each run's solver time, in place of the specs' own")
	f.add(flags)
	return command
}

// speedupsCommand is `vrbench speedups`, which is a part of `vrbench run --profile paper`.
func (a *app) speedupsCommand() *cobra.Command {
	f := &runFlags{Config: harness.Config{Profile: "paper", Reps: spec.VerdictReps}}
	command := &cobra.Command{
		Use: "speedups [NAME|SPEC.yaml]...", Short: "Decide the papers' claims that need many cores",
		Long: "Run only the cells of the paper profile that decide the papers' claims on many cores, in the named\n" +
			"experiments or all the built-in ones. It first says what cannot be decided here, and estimates the time.",
		Example: "  vrbench speedups --dry-run\n  vrbench speedups reddi-fig3 --data-dir ~/data",
		RunE: work(func(ctx context.Context, args []string) error {
			if f.Reps < spec.VerdictReps {
				return usagef("--reps is %d, and a verdict needs %d", f.Reps, spec.VerdictReps)
			}
			return a.run(ctx, harness.Speedups, args, f)
		}),
	}
	flags := command.Flags()
	flags.SortFlags = false
	positiveVar(flags, &f.Reps, "reps", "repetitions of each cell; more can settle an undecided claim")
	f.add(flags)
	return command
}

// add declares the flags that both commands have.
func (f *runFlags) add(flags *pflag.FlagSet) {
	addDataDir(flags, &f.DataDir)
	flags.StringVar(&f.Results, "results", "results", "the `folder` for samples, bench.txt and claims.json")
	flags.BoolVar(&f.Force, "force", false, "measure again what is already recorded")
	flags.BoolVar(&f.DryRun, "dry-run", false,
		"sum up what is left to run, with its memory, commands, missing data and time, and record nothing")
	flags.BoolVar(&f.verbose, "verbose", false, "print every cell, finding and note, and not one screen")
	f.figures.add(flags)
}

// check finds bad usage, and fills in the cluster and the figures' options.
func (f *runFlags) check() (err error) {
	if err := suggest.OneOf("profile", f.Profile, spec.Profiles); err != nil {
		return usageError{err}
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

// A runFunc is harness.Run or harness.Speedups.
type runFunc func(context.Context, harness.Config, ...string) ([]*harness.Experiment, error)

// run completes the Config with what no flag sets directly, and runs the named specs.
func (a *app) run(ctx context.Context, run runFunc, names []string, f *runFlags) (err error) {
	if err := f.check(); err != nil {
		return err
	}
	f.Loader, err = internal.NewLoader(f.DataDir, a.notef, a.progress)
	if err != nil {
		return err
	}
	f.Figures, f.Drawing = f.figures.Dir, &f.figures.Options
	f.Summary, f.Terse, f.Progress = a.stdout, !f.verbose, a.stderr
	return a.lead(ctx, f.cluster, f.Loader, func() error {
		if !f.DryRun {
			a.farewell.Store(new(howToGoOn(a.commandLine, f)))
		}
		_, err := run(ctx, f.Config, names...)
		return err
	})
}

// packCommand is `vrbench pack`.
func (a *app) packCommand() *cobra.Command {
	return &cobra.Command{
		Use: "pack RESULTS_DIR", Short: "Compress the logs of the runs that have ended", Args: cobra.ExactArgs(1),
		RunE: work(func(_ context.Context, dirs []string) error {
			if _, err := os.ReadDir(dirs[0]); err != nil {
				return err
			}
			packed, open, err := store.Pack(dirs[0])
			if err != nil {
				return err
			}
			for _, path := range open {
				a.notef("%s stays as it is; if its run has ended, rename it to end in .jsonl and pack again", path)
			}
			fmt.Fprintln(a.stdout, "logs packed:", packed)
			return nil
		}),
	}
}
