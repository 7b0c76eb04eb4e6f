//go:build peers

package main

import (
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"

	"golang.org/x/perf/benchfmt"
	"golang.org/x/perf/benchmath"
	"gonum.org/v1/gonum/stat"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/support/table"
)

// outcome is one data set's race.
type outcome struct {
	data  workload.Facts
	field []*contender
}

// label names the data in tables and benchmarks.
func (o outcome) label() string { return o.data.Qualify(o.data.Name) }

// printBenchmarks writes each time in Go's benchmark format. The names have part of the data's digest, so
// that times on different data are not compared.
func (o outcome) printBenchmarks(w io.Writer) error {
	out := benchfmt.NewWriter(w)
	data := regexp.MustCompile(`[^A-Za-z0-9_.]+`).ReplaceAllString(o.label()+" "+o.data.Digest[:6], "-")
	for _, c := range o.field {

		name := fmt.Sprintf("Peers/data=%s/solver=%s/threads=%d", data, c.name, c.threads)
		for _, seconds := range c.seconds {
			values := []benchfmt.Value{{Value: seconds, Unit: "sec/op"}}
			if err := out.Write(&benchfmt.Result{Name: benchfmt.Name(name), Iters: 1, Values: values}); err != nil {
				return err
			}
		}
	}
	return nil
}

// median returns the contender's median seconds, or +Inf if it missed.
func (c *contender) median() float64 {
	if len(c.seconds) == 0 {
		return math.Inf(1)
	}
	sample := benchmath.NewSample(slices.Clone(c.seconds), &benchmath.DefaultThresholds)
	return benchmath.AssumeNothing.Summary(sample, metric.Confidence).Center
}

// best returns the least median among the contenders whose names match, or +Inf if none has one.
func (o outcome) best(pattern string) float64 {
	least := math.Inf(1)
	for _, c := range o.field {
		if regexp.MustCompile(pattern).MatchString(c.name) {
			least = min(least, c.median())
		}
	}
	return least
}

// printTables prints every contender's median time, and then the ratios between the best of some groups.
func printTables(w io.Writer, all []outcome) error {
	times := table.New("data", "size", "solver", "seconds", "setting")
	gains := table.New("times faster")
	for _, o := range all {
		gains.Header = append(gains.Header, o.label())
		for _, c := range o.field {
			times.Add(o.label(), o.data.Scale(), c.name, metric.Number(c.median()), c.setting)
		}
	}
	gains.Header = append(gains.Header, "geometric mean")

	// Each side of a pair is a pattern for contenders' names.
	pairs := []struct{ name, ours, theirs string }{
		{"SVRG or SAGA, 1 thread, over scikit-learn", "^(svrg|saga)$", "^sklearn"},
		{"our best, up to 2 threads, over LIBLINEAR", "^(svrg|saga|sdca)", "^liblinear"},
		{"SVRG on 2 replicas over SVRG on 1 thread", "^svrg-replica$", "^svrg$"},
	}
	for _, pair := range pairs {
		row := []string{pair.name}
		var ratios []float64
		for _, o := range all {
			ratios = append(ratios, o.best(pair.theirs)/o.best(pair.ours))
		}
		// A side that missed, or did not run, leaves no ratio.
		for _, ratio := range append(ratios, stat.GeometricMean(ratios, nil)) {
			if ratio > 0 && !math.IsInf(ratio, 0) {
				row = append(row, metric.Number(ratio))
			} else {
				row = append(row, "-")
			}
		}
		gains.Add(row...)
	}
	for _, t := range []*table.Table{times, gains} {
		fmt.Fprintln(w)
		if err := t.Print(w, 60); err != nil {
			return err
		}
	}
	return nil
}
