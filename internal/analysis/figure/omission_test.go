package figure

import (
	"bytes"
	"testing"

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
