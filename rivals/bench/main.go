// Command bench times vrbench's solvers beside LIBLINEAR's and scikit-learn's, on logistic
// regression with unit rows. `make bench-peers` runs it; see docs/performance.md.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/data/diskcache"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/support/machine"
	"github.com/vrbench/vrbench/solvers"
)

// generated has text, wide text, short rows and dense rows.
var generated = map[string]workload.Source{
	"text":  {Name: "rcv1-standin"},
	"wide":  {Name: "news20-standin", Rows: 6000},
	"short": {Name: "zipf"},
	"dense": {Name: "epsilon-standin", Rows: 20_000, Features: 500},
}

// config is the command line.
type config struct {
	data    []string // Keys of generated, files or catalogue entries.
	lambdas []workload.Lambda
	reps    int
	only    *regexp.Regexp

	python, sklearn, liblinear string
	multicore                  bool
}

func main() {
	log.SetFlags(0)
	c, err := parseFlags(os.Args[1:])
	if err == nil {
		err = c.run(context.Background(), os.Stdout)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func parseFlags(args []string) (c config, err error) {
	flags := flag.NewFlagSet("bench", flag.ExitOnError)
	flags.IntVar(&c.reps, "reps", 6, "repetitions")
	flags.StringVar(&c.python, "python", "/usr/bin/python3", "a Python that has scikit-learn")
	flags.StringVar(&c.sklearn, "sklearn", "rivals/sklearn_sag.py", "the `script` that adapts scikit-learn")
	flags.StringVar(&c.liblinear, "liblinear", "bin/liblinear-rival", "the `program` that adapts LIBLINEAR")
	flags.BoolVar(&c.multicore, "multicore", false, "LIBLINEAR is its multi-core branch: time it on two threads too")
	only := flags.String("only", "", "time only the contenders that match this `regexp`")
	lambdas := flags.String("lambda", "1,0.01", "values of λ, as `multiples` of 1/n with commas between them")
	if err := flags.Parse(args); err != nil {
		return c, err
	}
	c.only, err = regexp.Compile(*only)
	if err != nil || c.reps < 1 {
		return c, errors.New("-only must be a regular expression, and -reps positive")
	}
	for multiple := range strings.SplitSeq(*lambdas, ",") {
		var lambda workload.Lambda
		if err := lambda.UnmarshalText([]byte(multiple + "/n")); err != nil {
			return c, fmt.Errorf("-lambda takes positive numbers, as in 1,0.01, and not %q", multiple)
		}
		if !slices.Contains(c.lambdas, lambda) {
			c.lambdas = append(c.lambdas, lambda)
		}
	}
	c.data = flags.Args()
	if len(c.data) == 0 {
		c.data = []string{"text", "wide", "short", "dense"}
	}
	return c, nil
}

// run prints the benchmark lines of each race, and then the tables. A contender that fails costs no other its
// times, but is an error in the end.
func (c config) run(ctx context.Context, w io.Writer) error {
	field, err := c.contenders()
	if err != nil {
		return err
	}
	fmt.Fprintln(w, "cpu:", machine.Describe())
	var all []outcome
	var failures []error
	for _, lambda := range c.lambdas {
		for _, name := range c.data {
			problem, err := load(ctx, name, lambda)
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			o := outcome{data: problem.Facts, lambda: lambda, field: slices.Clone(field)}
			failures = append(failures, race(ctx, problem, o.field, c.reps))
			if err := o.printBenchmarks(w); err != nil {
				return err
			}
			all = append(all, o)
		}
	}
	return errors.Join(append(failures, printTables(w, all, c.lambdas))...)
}

// load returns a problem whose optimum is certified.
func load(ctx context.Context, name string, lambda workload.Lambda) (*workload.Workload, error) {
	source, ok := generated[name]
	source.Seed = 1
	if !ok {
		source.Name = name
	}
	loader := &workload.Loader{Cache: diskcache.Default(), Notef: log.Printf, FilesFirst: true}
	problem := workload.Problem{Source: source, Loss: solvers.Logistic, Lambda: lambda, Normalize: true}
	return loader.LoadCertified(ctx, problem)
}

// race runs each contender reps times. One that misses or fails drops out.
func race(ctx context.Context, problem *workload.Workload, field []contender, reps int) error {
	var failures []error
	for rep := range reps { // The outer loop, so that drift hits all alike.
		for k := range field {
			if c := &field[k]; len(c.seconds) == rep {
				failures = append(failures, c.run(ctx, problem, rep))
			}
		}
	}
	return errors.Join(failures...)
}
