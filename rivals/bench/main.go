// Command bench times vrbench's solvers beside LIBLINEAR's, scikit-learn's and glmnet's, on linear
// classifiers with unit rows. `make bench-peers` runs it; see docs/performance.md.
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
	"github.com/vrbench/vrbench/internal/machine"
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
	loss    solvers.Loss
	lambdas []workload.Lambda
	l1s     []workload.L1 // Each is one more race on each set, at the first λ.
	reps    int
	only    *regexp.Regexp

	python, sklearn, liblinear, glmnet string
	multicore                          bool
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
	flags.StringVar(&c.glmnet, "glmnet", "rivals/glmnet.R", "the `script` that adapts glmnet")
	flags.BoolVar(&c.multicore, "multicore", false, "LIBLINEAR is its multi-core branch: time it on two threads too")
	flags.StringVar((*string)(&c.loss), "loss", "logistic",
		"logistic, or squared-hinge or hinge beside LIBLINEAR alone")
	only := flags.String("only", "", "time only the contenders that match this `regexp`")
	lambdas := flags.String("lambda", "1,0.01", "values of λ, as `multiples` of 1/n with commas between them")
	l1s := flags.String("l1", "0.1,1,10", "race again with L1 terms of these `multiples` of 1/n; 0 is none")
	if err := flags.Parse(args); err != nil {
		return c, err
	}
	c.only, err = regexp.Compile(*only)
	if err != nil || c.reps < 1 {
		return c, errors.New("-only must be a regular expression, and -reps positive")
	}
	if liblinearTypes[c.loss] == nil {
		return c, fmt.Errorf("-loss is logistic, squared-hinge or hinge, and not %q", c.loss)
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
	for multiple := range strings.SplitSeq(*l1s, ",") {
		var l1 workload.L1
		if err := l1.UnmarshalText([]byte(multiple + "/n")); err != nil {
			return c, fmt.Errorf("-l1 takes numbers of 0 or more, as in 0.1,10, and not %q", multiple)
		}
		if l1 != (workload.L1{}) && !slices.Contains(c.l1s, l1) && c.loss == solvers.Logistic {
			c.l1s = append(c.l1s, l1)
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
	for _, terms := range c.regularisers() {
		for _, name := range c.data {
			problem, err := load(ctx, name, c.loss, terms)
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			o := outcome{data: problem.Facts, loss: c.loss, terms: terms, field: slices.Clone(field)}
			o.field = slices.DeleteFunc(o.field, func(c contender) bool { return !c.suits(terms) })
			if terms.hasL1() && terms.l1 == c.l1s[0] {
				o.steps, err = c.timeSteps(ctx, problem)
			}
			failures = append(failures, err, race(ctx, problem, o.field, c.reps))
			if err := o.printBenchmarks(w); err != nil {
				return err
			}
			all = append(all, o)
		}
	}
	return errors.Join(append(failures, printTables(w, all, c.regularisers()))...)
}

// A regulariser has the weights of its two terms.
type regulariser struct {
	lambda workload.Lambda
	l1     workload.L1
}

func (r regulariser) hasL1() bool { return r.l1 != workload.L1{} }

func (r regulariser) String() string {
	if r.hasL1() {
		return fmt.Sprintf("%v, l1 = %v", r.lambda, r.l1)
	}
	return r.lambda.String()
}

func (c config) regularisers() (all []regulariser) {
	for _, lambda := range c.lambdas {
		all = append(all, regulariser{lambda: lambda})
	}
	for _, l1 := range c.l1s {
		all = append(all, regulariser{c.lambdas[0], l1})
	}
	return all
}

// load returns a problem whose optimum is certified.
func load(ctx context.Context, name string, loss solvers.Loss, r regulariser) (*workload.Workload, error) {
	source, ok := generated[name]
	source.Seed = 1
	if !ok {
		source.Name = name
	}
	loader := &workload.Loader{Cache: diskcache.Default(), Notef: log.Printf, FilesFirst: true}
	problem := workload.Recipe{Source: source, Loss: loss, Lambda: r.lambda, L1: r.l1, Normalize: true}
	return loader.LoadCertified(ctx, problem)
}

// race runs each contender reps times. One that misses or fails drops out, and one that is very slow is timed once.
func race(ctx context.Context, problem *workload.Workload, field []contender, reps int) error {
	const slow = 10 // Seconds.
	var failures []error
	for rep := range reps { // The outer loop, so that drift hits all alike.
		for k := range field {
			if c := &field[k]; len(c.seconds) == rep && (rep == 0 || c.seconds[0] < slow) {
				failures = append(failures, c.run(ctx, problem, rep))
			}
		}
	}
	return errors.Join(failures...)
}
