package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/perf/benchfmt"
	"golang.org/x/perf/benchmath"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/support/table"
	"github.com/vrbench/vrbench/solvers"
)

// outcome is the race on one problem.
type outcome struct {
	data  workload.Facts
	loss  solvers.Loss
	terms regulariser
	field []contender
	steps []stepCost // Nil without an L1 term.
}

// label names the data in tables and benchmarks.
func (o outcome) label() string { return o.data.Qualify(o.data.Name) }

// printBenchmarks writes each time in Go's benchmark format. The names have part of the data's digest, so
// that times on different data are not compared, λ·n unless that is 1, and l1·n unless that is 0.
func (o outcome) printBenchmarks(w io.Writer) error {
	out := benchfmt.NewWriter(w)
	problem := regexp.MustCompile(`[^A-Za-z0-9_.]+`).ReplaceAllString(o.label()+" "+o.data.Digest[:6], "-")
	if o.loss != solvers.Logistic {
		problem += "/loss=" + string(o.loss)
	}
	if multiple := o.terms.lambda.For(1); multiple != 1 {
		problem += fmt.Sprint("/lambda=", multiple)
	}
	withoutL1 := problem
	if o.terms.hasL1() {
		problem += fmt.Sprint("/l1=", o.terms.l1.For(1))
	}
	var err error
	write := func(name string, times []float64) {
		for _, seconds := range times {
			values := []benchfmt.Value{{Value: seconds, Unit: "sec/op"}}
			err = cmp.Or(err, out.Write(&benchfmt.Result{Name: benchfmt.Name(name), Iters: 1, Values: values}))
		}
	}
	for _, c := range o.field {
		write(fmt.Sprintf("Peers/data=%s/solver=%s/threads=%d", problem, c.name, c.options.Threads), c.seconds)
	}
	for _, cost := range o.steps {
		write("PeerStep/data="+withoutL1+"/"+cost.name, cost.plain)
		write("PeerStep/data="+problem+"/"+cost.name, cost.proximal)
	}
	return err
}

// median returns that of some times, or +Inf if there are none, as after a miss.
func median(seconds []float64) float64 {
	if len(seconds) == 0 {
		return math.Inf(1)
	}
	sample := benchmath.NewSample(slices.Clone(seconds), &benchmath.DefaultThresholds)
	return benchmath.AssumeNothing.Summary(sample, metric.Confidence).Center
}

// A group picks the contenders on one side of a ratio.
type group func(contender) bool

func named(threads int, names ...string) group {
	return func(c contender) bool { return c.options.Threads == threads && slices.Contains(names, c.name) }
}

func tool(name string) group {
	return func(c contender) bool { return strings.HasPrefix(c.name, name+"-") }
}

// ownSetting picks our contenders that leave no choice to auto.
func ownSetting(c contender) bool { return c.program == nil && c.name != "auto" }

// A headline is a ratio to print: how many times faster the best of one group is than the best of another.
type headline struct {
	name         string
	ours, theirs group
}

var l1Headlines = []headline{
	{"auto, 2 threads, over glmnet's best", named(2, "auto"), tool("glmnet")},
	{"auto, 2 threads, over 1 thread", named(2, "auto"), named(1, "auto")},
	{"auto, 2 threads, over scikit-learn's SAGA", named(2, "auto"), tool("sklearn")},
	{"auto, 2 threads, over our best setting", named(2, "auto"), ownSetting},
}

var headlines = []headline{
	{"auto, 2 threads, over LIBLINEAR's best", named(2, "auto"), tool("liblinear")},
	{"SVRG, 2 threads, split or replica, over 1 thread", named(2, "svrg-split", "svrg-replica"), named(1, "svrg")},
	{"auto, 2 threads, over our best setting", named(2, "auto"), ownSetting},
	{"SVRG or SAGA, 1 thread, over scikit-learn's best", named(1, "svrg", "saga"), tool("sklearn")},
}

// best returns the least median in a group, or +Inf if none has one.
func (o outcome) best(among group) float64 {
	least := math.Inf(1)
	for _, c := range o.field {
		if among(c) {
			least = min(least, median(c.seconds))
		}
	}
	return least
}

// printTables prints every contender's median time, and then the headlines for each regulariser.
func printTables(w io.Writer, all []outcome, regularisers []regulariser) error {
	times := table.New("data", "size", "λ", "solver", "threads", "seconds", "setting")
	for _, o := range all {
		for _, c := range o.field {
			times.Add(o.label(), o.data.Scale(), o.terms.String(), c.name, fmt.Sprint(c.options.Threads),
				metric.Number(median(c.seconds)), c.setting)
		}
	}
	tables := []*table.Table{times}
	for _, terms := range regularisers {
		races := slices.DeleteFunc(slices.Clone(all), func(o outcome) bool { return o.terms != terms })
		tables = append(tables, ratioTable(races))
		if races[0].steps != nil {
			tables = append(tables, stepTable(races))
		}
	}
	for _, t := range tables {
		fmt.Fprintln(w)
		if err := t.Print(w, 60); err != nil {
			return err
		}
	}
	return nil
}

// ratioTable has the headlines of races with one regulariser. A side that missed, or did not run, leaves no ratio, and
// then there is no mean or worst set either, since the rest would flatter us.
func ratioTable(races []outcome) *table.Table {
	t := table.New("times faster at λ = " + races[0].terms.String())
	for _, o := range races {
		t.Header = append(t.Header, o.label())
	}
	t.Header = append(t.Header, "geometric mean", "worst set")
	wanted := headlines
	if races[0].terms.hasL1() {
		wanted = l1Headlines
	}
	for _, headline := range wanted {
		row := []string{headline.name}
		var ratios []float64
		for _, o := range races {
			cell := "-"
			if ratio := o.best(headline.theirs) / o.best(headline.ours); ratio > 0 && !math.IsInf(ratio, 0) {
				ratios = append(ratios, ratio)
				cell = metric.Number(ratio)
			}
			row = append(row, cell)
		}
		mean, worst := "-", "-"
		if len(ratios) == len(races) {
			k := floats.MinIdx(ratios)
			mean = metric.Number(stat.GeometricMean(ratios, nil))
			worst = metric.Number(ratios[k]) + " on " + races[k].label()
		}
		t.Add(append(row, mean, worst)...)
	}
	return t
}
