package claims

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	madeup "github.com/vrbench/vrbench/internal/testkit/invented"
)

func TestDivided(t *testing.T) {
	const grid = `
data: {x: {source: rcv1}, y: {source: url}}
variants: {a: {solver: svrg}, b: {solver: saga}}
sweeps: {measured: {threads: [1, 2, 4]}, simulated: {threads: [1, 2]}}
`
	const claim = "claims: {c: {says: so, data: x, at_most: 1, %s}}"
	const seconds = "of: {variant: a, metric: seconds}, "
	for views, want := range map[string]string{
		"panels: {x: threads, y: [seconds, work-speedup]}":                             "",
		"panels: {x: threads, y: efficiency, data: x, variants: a}":                    "a2/a1 a4/a1",
		"panels: {x: threads, y: speedup-over-best, data: x, variants: a, threads: 2}": "a2/a1 a2/b1",
		"panels: {x: threads, y: seconds, data: x, over: {variant: a}}":                "a1/b1 a2/b2 a4/b4",
		"panels: {x: seconds, data: x, threads: max, x_unit: {variant: a}}":            "a4/b4",
		"panels: {x: tau, data: x, threads: 2}":                                        "a2/b2",
		"panels: {x: tau, y: passes}":                                                  "",

		fmt.Sprintf(claim, "of: {variant: a, metric: speedup}, over: {variant: b}"): "a4/a1 a4/b4 b4/b1",
		fmt.Sprintf(claim, seconds+"over: {variant: b, threads: 2}"):                "a4/b1 b2/b1",
		fmt.Sprintf(claim, seconds+"over: {variant: b}, across: {threads: 1}"):      "a1/b1 a4/b4",
		fmt.Sprintf(claim, seconds+"over: {data: y}"):                               "",
		fmt.Sprintf(claim, "of: {variant: a, metric: steps}, "+
			"times: {of: {metric: seconds-per-step}, over: {variant: b}}"): "a4/b4",
	} {
		e := madeup.New(t, grid+views)
		for _, c := range e.Cells {
			c.Skipped = ""
		}
		var got []string
		for _, p := range Divided(e.Experiment) {
			got = append(got, fmt.Sprint(p[0].Variant, p[0].Threads, "/", p[1].Variant, p[1].Threads))
		}
		if slices.Sort(got); strings.Join(got, " ") != want {
			t.Errorf("%s divides %v, want %s", views, got, want)
		}
	}
}
