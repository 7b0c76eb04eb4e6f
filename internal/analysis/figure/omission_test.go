package figure

import (
	"bytes"
	"testing"

	"github.com/vrbench/vrbench/internal/record/store"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

func TestNoMethodVanishesWithoutAWord(t *testing.T) {
	late := invented.TimedOut(invented.Run(1, 0.5))
	for _, test := range []struct {
		panel, want string
		saga        func(invented.Experiment)
	}{
		{
			"x: seconds, log_x: true", "saga: timed out on 1 thread with no point on these axes",
			func(e invented.Experiment) { e.Ran("saga", 1, invented.TimedOut(invented.Run(1))) },
		},
		{
			"x: seconds, log_x: true", "saga: diverged on 1 thread with no point on these axes",
			func(e invented.Experiment) { e.Ran("saga", 1, invented.Diverged(invented.Run(1))) },
		},
		{
			"x: seconds, log_x: true, max_x: 1.5", "saga: a curve lies wholly beyond x = 1.5",
			func(e invented.Experiment) { e.Ran("saga", 1, late) },
		},
		{
			"x: threads, y: seconds, over: {threads: 1}", "saga: no value where runs were cut short",
			func(e invented.Experiment) { e.Ran("saga", 1, late) },
		},
		{"x: passes", "saga: too big", func(e invented.Experiment) { e.Ran("saga", 1).Skipped = "too big" }},
		{"x: passes", "saga, which failed on 1 thread", func(e invented.Experiment) { e.Ran("saga", 1).Failed = true }},
	} {
		e := withPanel(t, "variants: [svrg, saga], "+test.panel)
		e.Ran("svrg", 1, invented.Timed(1)...)
		test.saga(e)
		svg, err := Inline(alone(e))
		if err != nil || !bytes.Contains(svg, []byte("Not shown: "+test.want)) {
			got := panel{chart: chartOf(e)}.omissions()
			t.Errorf("%s: got %q and error %v, want %q", test.panel, got, err, test.want)
		}
	}
}

func TestNoPointIsHiddenOrMovedWithoutAWord(t *testing.T) {
	const offScale = "Off the scale, and drawn at its edge: "
	for _, test := range []struct {
		panel, want string
		saga        store.Sample
	}{
		{"x: passes", "", invented.Run(1, 9, 1e-3)},
		{"x: passes", offScale + "saga (above)", invented.Run(1, 1e6, 1e-3)},
		{"x: passes, log_x: true", offScale + "saga (above)", invented.Run(1, 1e6, 1e-3)},
		{"x: passes", "", invented.Diverged(invented.Run(1, 1e6))}, // Its cross says it.
		{"x: passes", offScale + "saga (below)", invented.Run(1, 0)},
		{"x: variant, y: final-error, log_y: true", offScale + "saga (below)", invented.Run(1, 0)},
		{"x: variant, y: final-error, max_x: 0.5", "", invented.Run(1, 7)},
		{"x: passes, max_x: 2", "Not shown: points beyond x = 2", invented.Run(1, 0.1, 0.1, 1e-99)},
		{"x: tau, y: passes, max_x: 1.2", "Not shown: points beyond x = 1.2", invented.Run(1, 0.1, 0.1, 1e-99)},
	} {
		e := withPanel(t, "variants: [svrg, saga], threads: 1, "+test.panel)
		e.Ran("svrg", 1, invented.Timed(1)...)
		e.Ran("saga", 1, test.saga)
		p := panel{chart: chartOf(e)}
		if got := p.omissions() + p.offScale(); got != test.want {
			t.Errorf("%s: got %q, want %q", test.panel, got, test.want)
		}
		svg, err := Inline(alone(e))
		if err != nil || !bytes.Contains(svg, []byte(test.want)) {
			t.Errorf("%s: %q is not drawn: %v", test.panel, test.want, err)
		}
	}
}

func TestAPointAtZeroOnALogAxisIsNamed(t *testing.T) {
	p := panel{chart: chartOf(withModel(t, "sweep: padded, x: step_cost, y: seconds, log_x: true"))}
	if got, want := p.omissions(), "Not shown: svrg: x is 0, which a log axis cannot show"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
