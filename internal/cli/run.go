package cli

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/vrbench/vrbench/internal/cli/session"
	"github.com/vrbench/vrbench/internal/record/runner"
	"github.com/vrbench/vrbench/internal/record/spec"
	"github.com/vrbench/vrbench/internal/support/machine"
	"github.com/vrbench/vrbench/internal/support/suggest"
	"github.com/vrbench/vrbench/internal/support/table"
	"github.com/vrbench/vrbench/solvers"
)

// runFlags is the command line of run. Most flags write straight into the session.
type runFlags struct {
	session.Session
	figures          figureFlags
	profile, dataDir string
	cluster          solvers.Transport
	dryRun           bool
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
	flags.IntSliceVar(&f.Threads, "threads", nil, "real thread counts, in place of the specs' own")
	flags.IntSliceVar(&f.Workers, "workers", nil, "a simulated cluster's worker counts, in place of the specs' own")
	nameVar(flags, &f.cluster, "cluster", clusterUsage)
	positiveVar(flags, &f.Reps, "reps", "repetitions of each cell; a verdict needs 6")
	positiveVar(flags, &f.Deadline, "deadline", "the limit on each run's solver time, in place of the specs' own")
	addDataDir(flags, &f.dataDir)
	flags.StringVar(&f.Results, "results", defaultResults, "the `folder` for records, bench.txt and claims.json")
	flags.BoolVar(&f.Force, "force", false, "measure again what is already recorded")
	flags.BoolVar(&f.dryRun, "dry-run", false,
		"list the cells, with memory, commands, missing data and a bound on time, and run nothing")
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

// run reads the named specs and runs them or, in a dry run, only plans them.
func (a *app) run(ctx context.Context, names []string, f *runFlags) error {
	if err := f.check(); err != nil {
		return err
	}
	specs, err := session.ReadSpecs(names, f.profile)
	if err != nil {
		return err
	}
	f.Loader, err = a.loader(f.dataDir)
	if err != nil {
		return err
	}
	// Complete the session with what no flag sets directly.
	f.Figures = f.figures.Figures
	f.Summary = a.stdout
	f.Progress = a.stderr
	f.Notef = a.notef
	return a.lead(ctx, f.cluster, f.Loader, func() error {
		if !f.dryRun {
			_, err := f.Run(ctx, specs)
			return err
		}
		plans, err := f.Plan(specs)
		if err != nil {
			return err
		}
		return a.preview(specs, plans)
	})
}

// preview prints a dry run: a row for each cell, the totals, and how to get missing data. There is one
// plan for each spec, in the same order.
func (a *app) preview(specs []*spec.Spec, plans []*runner.Plan) error {
	t := table.New("spec", "data", "source", "variant", "on", "runs", "memory", "time at most")
	// Many cells share a data set, so each piece of advice is kept once.
	var missing, commands []string
	var seconds, memory float64
	for k, plan := range plans {
		dir := filepath.Dir(specs[k].File)
		for _, p := range plan.Preview() {
			if p.Advice != "" && !slices.Contains(missing, p.Advice) {
				missing = append(missing, p.Advice)
			}
			command := fmt.Sprintf("%s of %s, in %s: %s", p.Variant, specs[k].Name, dir, p.Command)
			if p.Command != "" && !slices.Contains(commands, command) {
				commands = append(commands, command)
			}
			size := machine.Bytes(p.Memory)
			limit := duration(p.Seconds)
			if p.Memory == 0 {
				size = "known once read"
			}
			switch {
			case p.Failed:
				limit = "fails: " + p.Skipped
			case p.Skipped != "":
				limit = "skipped: " + p.Skipped
			default:
				// Times add up, but only one problem is in memory at once.
				seconds += p.Seconds
				memory = max(memory, p.Memory)
			}
			t.Add(specs[k].Name, p.Data, p.Source, p.Variant, p.Setting, fmt.Sprint(p.Reps), size, limit)
		}
	}
	if err := t.Print(a.stdout, 60); err != nil {
		return err
	}
	fmt.Fprintf(a.stdout, "\n%d cells. Memory: about %s at most. "+
		"Solver time: at most %s, if every run and tuning trial used its whole deadline.\n",
		len(t.Rows), machine.Bytes(memory), duration(seconds))
	for _, command := range commands {
		fmt.Fprintln(a.stdout, "Command for", command)
	}
	for _, advice := range missing {
		fmt.Fprintln(a.stdout, "Missing data:", advice)
	}
	return nil
}

// duration words a number of seconds. Long times are in days, which also keeps them from overflowing a
// time.Duration.
func duration(seconds float64) string {
	const secondsPerDay = 24 * 60 * 60
	if seconds > 1e6 {
		return fmt.Sprintf("%.0f days", seconds/secondsPerDay)
	}
	return time.Duration(seconds * float64(time.Second)).Round(time.Millisecond).String()
}
