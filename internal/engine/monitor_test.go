package engine

import (
	"math"
	"slices"
	"testing"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/engine/objective"
)

// parabola returns f(x) = (x − 2)²/2 + x²/2 = 1 + (x − 1)², for which f(0) = 2 and f′(0) = −2.
func parabola(t *testing.T) *objective.Problem {
	t.Helper()
	x, err := datasets.NewDense(1, 1, []float64{1})
	if err != nil {
		t.Fatal(err)
	}
	p, err := objective.NewSquared(&datasets.Dataset{X: x, Labels: []float64{2}}, 1, objective.Alone{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func watch(t *testing.T, p *objective.Problem, goal Goal) *Monitor {
	t.Helper()
	goal.Optimum = 1
	monitor, err := NewMonitor(p, goal)
	if err != nil {
		t.Fatal(err)
	}
	return monitor
}

func TestMonitorJudgesAPoint(t *testing.T) {
	for _, c := range []struct {
		name   string
		goal   Goal
		x      float64
		want   Point
		status Status
	}{
		{"at the target", Goal{Target: 0.25}, 0.5, Point{Gap: 0.25}, Converged},
		{"short of the target", Goal{Target: 0.24}, 0.5, Point{Gap: 0.25}, ""},
		{"at the gradient target", Goal{GradientTarget: 0.5}, 0.5, Point{Gap: 0.25, GradientNorm: 0.5}, Converged},
		{"short of the gradient target", Goal{GradientTarget: 0.49}, 0.5, Point{Gap: 0.25, GradientNorm: 0.5}, ""},
		{"under three times the start", Goal{}, 3.125, Point{Gap: 2.125 * 2.125}, ""},
		{"over three times the start", Goal{}, 3.25, Point{Gap: 2.25 * 2.25}, Diverged},
		{"an overshoot", Goal{MayOvershoot: true}, 11, Point{Gap: 100}, ""},
		{"undefined", Goal{MayOvershoot: true}, math.NaN(), Point{Gap: Overflow}, Diverged},
	} {
		monitor := watch(t, parabola(t), c.goal)
		monitor.Weights[0] = c.x
		more := monitor.Observe(Point{})

		start := Point{Gap: 1}
		if c.goal.GradientTarget > 0 {
			start.GradientNorm = 1
		}
		want := []Point{start, c.want}
		if !slices.Equal(monitor.Trace, want) || monitor.Status != c.status || more != (c.status == "") {
			t.Errorf("%s: %q with trace %+v, want %q with %+v", c.name, monitor.Status, monitor.Trace, c.status, want)
		}
	}
}
