package figure

import (
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

// raced has these seconds, with the ratios to the best in brackets. A star marks a run that missed the target.
//
//	      a      b      c      d
//	svrg  1 (1)  6 (3)  1*     9*
//	saga  2 (2)  2 (1)  5 (1)  9*
//	sdca  1 (1)  8 (4)  failed 9*
func raced(t *testing.T, keys string) invented.Experiment {
	t.Helper()
	e := invented.New(t, `
data: {a: {}, b: {}, c: {}, d: {}, unloaded: {}}
variants: {svrg: {}, saga: {}, sdca: {}}
sweeps: {measured: {threads: [1, 8]}}
panels: [{x: tau, `+keys+`}]
`)
	table := map[string][]float64{"svrg": {1, 6, -1, -9}, "saga": {2, 2, 5, -9}, "sdca": {1, 8, 0, -9}}
	for variant, times := range table {
		for k, data := range []string{"a", "b", "c", "d"} {
			place := spec.Cell{Data: data, Variant: variant, Threads: 1}
			switch seconds := times[k]; {
			case seconds > 0:
				e.RanAt(place, invented.Timed(seconds/2, seconds, 7*seconds)...)
			case seconds < 0:
				e.RanAt(place, invented.OutOfPasses(invented.Timed(-seconds)[0]))
			default:
				c := e.Select("measured", data, variant)[0]
				c.Skipped, c.Failed = "the command broke", true
			}
		}
	}
	return e
}

func TestAProfileWorkedByHand(t *testing.T) {
	e := raced(t, "y: seconds")
	wantPoints(t, e,
		"svrg 1 0.25 0.25 0.25", "svrg 3 0.5 0.5 0.5",
		"saga 1 0.5 0.5 0.5", "saga 2 0.75 0.75 0.75",
		"sdca 1 0.25 0.25 0.25", "sdca 4 0.5 0.5 0.5")
	if c := chartOf(e); c.title != "4 problems on generated data" || c.xName != "τ: measured seconds / best" {
		t.Errorf("the chart is %q over %q", c.title, c.xName)
	}
	for _, want := range []string{"within a factor τ", "sdca failed on c (synthetic): the command broke."} {
		if caption := notesOf(e); !strings.Contains(caption, want) {
			t.Errorf("no %q in %q", want, caption)
		}
	}
	if _, _, err := Inline(alone(e)); err != nil {
		t.Error(err)
	}

	// The best is that of the panel's own field.
	wantPoints(t, raced(t, "variants: [svrg, sdca], data: [b, c], threads: 1"),
		"svrg 1 0.5 0.5 0.5", "sdca 1 0 0 0", "sdca 1.33333 0.5 0.5 0.5")
}

func TestAProfileRisesOnlyAtItsCorners(t *testing.T) {
	got := stairs([]vg.Point{{X: 0, Y: 1}, {X: 2, Y: 3}}, 5)
	if want := []vg.Point{{X: 0, Y: 1}, {X: 2, Y: 1}, {X: 2, Y: 3}, {X: 5, Y: 3}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
