//go:build peers

// Command peers times vrbench's solvers beside LIBLINEAR's and scikit-learn's, on logistic
// regression with unit rows and λ = 1/n. `make bench-peers` runs it; see docs/performance.md.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"

	"github.com/vrbench/vrbench/internal/data/diskcache"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/support/machine"
	"github.com/vrbench/vrbench/solvers"
)

// target is the gap to the optimum that every contender must reach.
const target = 1e-10

// generated has text, wide text, short rows and dense rows.
var generated = map[string]workload.Source{
	"text":  {Name: "rcv1-standin"},
	"wide":  {Name: "news20-standin", Rows: 6000},
	"short": {Name: "zipf"},
	"dense": {Name: "epsilon-standin", Rows: 20_000, Features: 500},
}

// contender is a solver at a fixed setting. Its run returns its time to the target, or an error if it
// missed.
type contender struct {
	name, setting string // After a miss, setting has the reason.
	threads       int
	run           func(rep int) (seconds float64, err error)
	seconds       []float64 // One for each repetition; nil after a miss.
}

func main() {
	log.SetFlags(0)
	reps := flag.Int("reps", 6, "repetitions")
	python := flag.String("python", "/usr/bin/python3", "a Python that has scikit-learn")
	only := flag.String("only", "", "time only the contenders that match this `regexp`")
	flag.Parse()
	wanted, err := regexp.Compile(*only)
	if err != nil || *reps < 1 {
		log.Fatal("-only must be a regular expression, and -reps positive")
	}
	names := flag.Args()
	if len(names) == 0 {
		names = []string{"text", "wide", "short", "dense"}
	}
	fmt.Println("cpu:", machine.Describe())
	var all []outcome
	for _, name := range names {
		o, err := race(context.Background(), name, *python, wanted, *reps)
		if err != nil {
			log.Fatalf("%s: %v", name, err)
		}
		all = append(all, o)
	}
	if err := printTables(os.Stdout, all); err != nil {
		log.Fatal(err)
	}
}

// race times the wanted contenders on one data set, and prints their benchmark lines. The name is a key of
// generated, a file or a catalogue entry.
func race(ctx context.Context, name, python string, wanted *regexp.Regexp, reps int) (outcome, error) {
	source, ok := generated[name]
	source.Seed = 1
	if !ok {
		source.Name = name
	}
	loader := &workload.Loader{Cache: diskcache.Default(), Notef: log.Printf, FilesFirst: true}
	w, err := loader.Load(workload.Problem{Source: source, Loss: solvers.Logistic, Normalize: true})
	if err != nil {
		return outcome{}, err
	}
	optimum, err := w.Certify(ctx)
	if err != nil {
		return outcome{}, err
	}

	// Our solvers stop at the target. A rival cannot, so it gets the loosest setting that reaches it.
	rivals, release := newRivals(w, python)
	defer release()
	var field []*contender
	for _, c := range ours(ctx, w) {
		if wanted.MatchString(c.name) {
			field = append(field, c)
		}
	}
	for _, r := range rivals {
		if !wanted.MatchString(r.name) {
			continue
		}
		c, err := r.loosest(func(x []float64) bool { return w.Problem.Objective(x)-optimum.Value <= target })
		if err != nil {
			return outcome{}, fmt.Errorf("%s: %w", r.name, err)
		}
		field = append(field, c)
	}

	timeAll(field, reps)
	o := outcome{data: w.Facts, field: field}
	return o, o.printBenchmarks(os.Stdout)
}

// timeAll runs each contender reps times. One that misses loses its times and drops out.
func timeAll(field []*contender, reps int) {
	for rep := range reps { // The outer loop, so that drift hits all alike.
		for _, c := range field {
			if len(c.seconds) < rep {
				continue
			}
			seconds, err := c.run(rep)
			if err != nil {
				c.setting = err.Error()
				c.seconds = nil
				continue
			}
			c.seconds = append(c.seconds, seconds)
		}
	}
}

// ours returns vrbench's contenders: on one thread and, given two CPUs, on two replicas.
func ours(ctx context.Context, w *workload.Workload) []*contender {
	var all []*contender
	for threads := 1; threads <= min(2, machine.CPUs()); threads++ {
		for _, solver := range []string{"svrg", "saga", "sdca"} {
			c := &contender{name: solver, threads: threads}
			o := solvers.Options{Solver: solver, Target: target, Threads: threads}
			if threads > 1 {
				c.name = solver + "-replica"
				o.Writes = solvers.Replica
			}
			c.run = func(rep int) (float64, error) {
				// Unlike a rival's fit, each repetition has another seed.
				o.Seed = uint64(rep + 1)
				r, err := w.Solve(ctx, o)
				if err != nil {
					return 0, err
				}
				if r.Status != solvers.Converged {
					return 0, fmt.Errorf("missed the gap: %s", r.Reason)
				}
				c.setting = fmt.Sprintf("%.3g passes", r.Last().Passes)
				if threads > 1 {
					c.setting += fmt.Sprintf(", %d threads, latency %v", threads, r.Latency)
				}
				return r.Last().Seconds, nil
			}
			all = append(all, c)
		}
	}
	return all
}
