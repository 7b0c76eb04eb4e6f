package metric_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
)

var (
	inf      = math.Inf(1)
	stopRule = spec.Target{}
	never    = metric.Span{Lo: inf, Hi: inf}
)

const grid = `
data: {a: {}, b: {}}
variants: {svrg: {}, saga: {}, sgd: {stop: {gradient: 1e-5}}}
sweeps:
  measured: {threads: [1, 2, 4]}
  simulated: {threads: [1, 4]}
  cluster: {workers: [1, 4], compute_factors: [1, 10]}
`

func gap(level float64) spec.Target { return spec.Target{Error: spec.Gap, Level: level} }

func is(v float64) metric.Span { return metric.Span{Lo: v, Hi: v} }

func atLeast(v float64) metric.Span { return metric.Span{Lo: v, Hi: inf} }

func near(a, b metric.Span) bool {
	return scalar.EqualWithinRel(a.Lo, b.Lo, 1e-9) && scalar.EqualWithinRel(a.Hi, b.Hi, 1e-9)
}

func wantReps(t *testing.T, got metric.Value, want ...metric.Span) {
	t.Helper()
	if got.Missing != "" || !slices.EqualFunc(got.Reps, want, near) {
		t.Errorf("got %v (missing: %q), want %v", got.Reps, got.Missing, want)
	}
}

func wantMissing(t *testing.T, got metric.Value, why string) {
	t.Helper()
	if len(got.Reps) > 0 || !strings.Contains(got.Missing, why) {
		t.Errorf("got %v (missing: %q), want no number because %q", got.Reps, got.Missing, why)
	}
}
