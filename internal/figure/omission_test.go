package figure

import (
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

func TestNoMethodVanishesWithoutAWord(t *testing.T) {
	late := invented.TimedOut(invented.Run(1, 0.5))
	for _, test := range []struct {
		panel, want string
		saga        func(invented.Experiment)
	}{
		{
			"x: seconds, log_x: true", "timed out on 1 thread with no point on these axes",
			func(e invented.Experiment) { e.Ran("saga", 1, invented.TimedOut(invented.Run(1))) },
		},
		{
			"x: seconds, log_x: true", "diverged on 1 thread with no point on these axes",
			func(e invented.Experiment) { e.Ran("saga", 1, invented.Diverged(invented.Run(1))) },
		},
		{
			"x: seconds, log_x: true, max_x: 1.5", "all of its points lie beyond the axes",
			func(e invented.Experiment) { e.Ran("saga", 1, late) },
		},
		{
			"x: threads, y: seconds, over: {threads: 1}", "no value where runs were cut short",
			func(e invented.Experiment) { e.Ran("saga", 1, late) },
		},
		{"x: passes", "too big", func(e invented.Experiment) { e.Ran("saga", 1).Skipped = "too big" }},
		{"x: passes", "it failed on 1 thread", func(e invented.Experiment) {
			c := e.Ran("saga", 1)
			c.Skipped, c.Failed = "it broke", true
		}},
	} {
		e := withPanel(t, "variants: [svrg, saga], "+test.panel)
		e.Ran("svrg", 1, invented.Timed(1)...)
		test.saga(e)
		files, notes := written(t, e, Options{Bare: true})
		caption, full, _ := strings.Cut(files["demo-notes.txt"], "\n")
		if !strings.Contains(caption, "values of saga are missing.") || !strings.Contains(full, "missing: "+test.want) {
			t.Errorf("%s: got %q, want %q", test.panel, files["demo-notes.txt"], test.want)
		}
		if len(notes) != 1 || strings.Contains(files["demo.svg"], "missing") {
			t.Errorf("%s: a bare figure should leave the warning to a note, and has %q", test.panel, notes)
		}
	}
}

func TestNoPointIsHiddenOrMovedWithoutAWord(t *testing.T) {
	const offScale = "points off the scale are drawn at its edge for "
	const beyond = "points beyond the axes are left out"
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
		{"x: passes, max_x: 2", beyond, invented.Run(1, 0.1, 0.1, 1e-99)},
		{"x: passes, y_range: [1e-20, auto]", beyond, invented.Run(1, 0.1, 0.1, 1e-99)},
		{"x: tau, y: passes, max_x: 1.2", beyond, invented.Run(1, 0.1, 0.1, 1e-99)},
	} {
		e := withPanel(t, "variants: [svrg, saga], threads: 1, "+test.panel)
		e.Ran("svrg", 1, invented.Timed(1)...)
		e.Ran("saga", 1, test.saga)
		if got := warningsOf(e); got != test.want {
			t.Errorf("%s: got %q, want %q", test.panel, got, test.want)
		}
	}
}

func TestAPointAtZeroOnALogAxisIsNamed(t *testing.T) {
	e := withModel(t, "sweep: padded, x: step_cost, y: seconds, log_x: true")
	if got, want := warningsOf(e), "values of svrg are missing: x is 0, which a log axis cannot show"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
