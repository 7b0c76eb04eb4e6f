package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vrbench/vrbench/internal/session"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/lists"
)

// speedupsCommand is `vrbench speedups`, which is a part of `vrbench run --profile paper`.
func (a *app) speedupsCommand() *cobra.Command {
	f := &runFlags{profile: "paper"}
	f.Reps = spec.VerdictReps
	command := &cobra.Command{
		Use: "speedups [NAME|SPEC.yaml]...", Short: "Decide the papers' claims that need many cores",
		Long: "Run only the cells of the paper profile that decide the papers' claims on many cores, in the named\n" +
			"experiments or all the built-in ones. It first says what cannot be decided here, and estimates the time.",
		Example: "  vrbench speedups --dry-run\n  vrbench speedups reddi-fig3 --data-dir ~/data",
		RunE:    work(func(ctx context.Context, args []string) error { return a.speedups(ctx, args, f) }),
	}
	flags := command.Flags()
	flags.SortFlags = false
	positiveVar(flags, &f.Reps, "reps", "repetitions of each cell; more can settle an undecided claim")
	addDataDir(flags, &f.dataDir)
	flags.StringVar(&f.Results, "results", "results", "the `folder` for records, bench.txt and claims.json")
	flags.BoolVar(&f.Force, "force", false, "measure again what is already recorded")
	flags.BoolVar(&f.dryRun, "dry-run", false, "stop after the estimate")
	flags.BoolVar(&f.verbose, "verbose", false, "print every cell, finding and note, and not one screen")
	f.figures.add(flags)
	return command
}

// speedups says which tests can be decided, estimates their work, and runs it.
func (a *app) speedups(ctx context.Context, names []string, f *runFlags) error {
	if f.Reps < spec.VerdictReps {
		return usagef("--reps is %d, and a verdict needs %d", f.Reps, spec.VerdictReps)
	}
	specs, err := f.open(a, names)
	if err != nil {
		return err
	}
	tests, err := f.OnlySpeedups(specs)
	if err != nil {
		return err
	}
	if len(tests) == 0 {
		return errors.New("nothing to decide: no claim of these specs has a source and needs 2 or more cpus")
	}
	a.forecast(tests, f.Machine.LikeCores())

	// A spec that can decide nothing is not run at all.
	var needed []string
	for _, test := range tests {
		switch {
		case test.Obstacle != "":
		case slices.Contains(names, test.Spec.File):
			needed = lists.AppendNew(needed, test.Spec.File)
		default:
			needed = lists.AppendNew(needed, test.Spec.Name)
		}
	}
	if needed == nil {
		fmt.Fprintln(a.stdout, "So there is nothing to run.")
		return nil
	}
	estimate := *f
	estimate.dryRun = true
	if err := a.run(ctx, needed, &estimate); err != nil || f.dryRun {
		return err
	}
	return a.run(ctx, needed, f)
}

// forecast prints how many tests can be decided, why the others cannot, and how to get the data that they lack.
func (a *app) forecast(tests []session.SpeedupTest, cores int) {
	type cause struct{ spec, claim, obstacle string }
	var causes []cause
	var missing []string
	data := map[cause][]string{}
	decidable := 0
	for _, test := range tests {
		if test.Obstacle == "" {
			decidable++
			continue
		}
		c := cause{test.Spec.Name, test.Claim.Name, test.Obstacle}
		causes = lists.AppendNew(causes, c)
		data[c] = append(data[c], test.Data)
		for _, name := range test.Missing {
			missing = lists.AppendNew(missing, name)
		}
	}
	fmt.Fprintf(a.stdout, "Speedup tests that can be decided here: %d of %d. Physical cores of one kind: %d.\n",
		decidable, len(tests), cores)
	for _, c := range causes {
		fmt.Fprintf(a.stdout, "  %s, %s on %s: %s\n", c.spec, c.claim, strings.Join(data[c], ", "), c.obstacle)
	}
	if missing != nil {
		fmt.Fprintf(a.stdout, "`vrbench data fetch %s` downloads the real data.\n", strings.Join(missing, " "))
	}
}
