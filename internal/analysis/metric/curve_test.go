package metric_test

import (
	"slices"
	"testing"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

func TestCurveFollowsTheRunOfMedianLength(t *testing.T) {
	e := invented.New(t, grid)
	sparse := invented.Run(1, 1e-8)
	sparse.Trace[1].Passes = 4 // In between it gains two digits in each pass.
	c := e.Ran("svrg", 1, sparse, invented.Run(1, 0.5), invented.Run(1, 0.1, 1e-6))
	want := []metric.CurvePoint{
		{X: 0, Median: 1, Range: is(1)},
		{X: 1, Median: 0.1, Range: metric.Span{Lo: 1e-2, Hi: 0.5}},
		{X: 2, Median: 1e-4, Range: metric.Span{Lo: 1e-6, Hi: 0.5}},
	}
	same := func(a, b metric.CurvePoint) bool {
		return a.X == b.X && near(is(a.Median), is(b.Median)) && near(a.Range, b.Range)
	}
	if got := e.Curve(c, spec.OverPasses, spec.Gap); !slices.EqualFunc(got, want, same) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestEnds(t *testing.T) {
	e := invented.New(t, grid)
	run := invented.Run(1, 0.5)
	c := e.Ran("svrg", 1, run, run, invented.TimedOut(run), invented.OutOfPasses(run), invented.Diverged(run))
	if got, want := c.Ends().String(), "2 converged, 1 budget, 1 timed out, 1 diverged"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
