package figure

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"

	"github.com/vrbench/vrbench/internal/testkit/invented"
)

func TestCoincidingCurvesShowWithoutMoving(t *testing.T) {
	e := withPanel(t, "x: threads, y: seconds")
	for _, variant := range []string{"svrg", "saga", "sgd"} {
		for _, threads := range []int{1, 2, 8} {
			e.Ran(variant, threads, invented.Timed(8/float64(threads))...)
		}
	}
	place := func(x, y float64) vg.Point { return vg.Point{X: vg.Length(10 * x), Y: vg.Length(10 * y)} }
	curves := panel{chartOf(e), 8}.placeCurves(draw.NewCanvas(&recorder.Canvas{}, 100, 100), place, plot.Axis{})
	want := []vg.Point{place(1, 8), place(2, 4), place(8, 1)}
	var marked []int
	dashes := map[string]bool{}
	for k, s := range curves {
		line := s.pen.line()
		if !slices.Equal(s.spots, want) || !slices.Equal(s.lines[0], want) || line.Width != 1 {
			t.Errorf("%s is %v wide, through %v with markers at %v", s.label, line.Width, s.lines, s.spots)
		}
		if solid := line.Dashes == nil; solid != (k == 0) || len(s.marked) != 1 {
			t.Errorf("%s has the dashes %v and the markers %v", s.label, line.Dashes, s.marked)
		}
		marked, dashes[fmt.Sprint(line.Dashes)] = append(marked, s.marked...), true
	}
	if slices.Sort(marked); !slices.Equal(marked, []int{0, 1, 2}) || len(dashes) != 3 {
		t.Errorf("the markers are at the points %v, and the dashes are %v", marked, dashes)
	}
}

func TestVariantsBeyondTheStylesLookDifferent(t *testing.T) {
	var variants []string
	for k := range 30 {
		variants = append(variants, fmt.Sprintf("v%d: {solver: svrg}", k+1))
	}
	e := invented.New(t, "{data: {a: {}}, variants: {"+strings.Join(variants, ", ")+"}}")
	for _, v := range e.Spec.Variants {
		e.Ran(v.Name, 1, invented.Timed(1)...)
	}
	looks := distinct(chartOf(e).series, func(s curve) look { return look{s.look.colour, s.look.shape, 0} })
	if len(looks) != 30 {
		t.Errorf("30 variants have %d pairs of colour and marker", len(looks))
	}
}

func TestPanelsSetTheirAxes(t *testing.T) {
	for _, keys := range []string{
		"x: passes", "x: threads, y: seconds", "x: threads, y: seconds, log_x: true, log_y: true", "x: tau",
	} {
		e := withPanel(t, keys+", x_range: [1.5, 7], y_range: [0.25, 0.5], x_label: across, y_label: up")
		e.Ran("svrg", 1, invented.Timed(1)...)
		e.Ran("svrg", 2, invented.Timed(0.3)...)
		plt, _ := panel{chartOf(e), 8}.axes(draw.NewCanvas(&recorder.Canvas{}, 200, 200))
		if got := [4]float64{plt.X.Min, plt.X.Max, plt.Y.Min, plt.Y.Max}; got != [4]float64{1.5, 7, 0.25, 0.5} {
			t.Errorf("%s: the axes end at %v", keys, got)
		}
		if files, _ := written(t, e, Options{}); !strings.Contains(files["demo.svg"], ">across<") ||
			!strings.Contains(files["demo.svg"], ">up<") {
			t.Errorf("%s: the labels are not drawn", keys)
		}
	}
}

func TestALabelCannotHideAModel(t *testing.T) {
	c := chartOf(withModel(t, "sweep: model, x: threads, y: speedup, x_label: P, y_label: gain"))
	if !strings.Contains(c.subtitle, "modelled") {
		t.Errorf("got %q against %q under %q", c.yName, c.xName, c.subtitle)
	}
}

func TestAFarCurveKeepsTheDashesOfItsNearTwin(t *testing.T) {
	for _, near := range []pen{{em: 8}, {key: 1, em: 8}, {look: look{rank: 2}, em: 8}} {
		own, far := near.line(), near.faded().line()
		if !slices.Equal(far.Dashes, own.Dashes) || far.Width >= own.Width || far.Color == own.Color {
			t.Errorf("near is drawn as %+v, and far as %+v", own, far)
		}
	}
}
