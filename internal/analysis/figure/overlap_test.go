package figure

import (
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"

	"github.com/vrbench/vrbench/internal/testkit/invented"
)

func TestCoincidingCurvesShowWithoutMovingOnY(t *testing.T) {
	e := withPanel(t, "x: threads, y: speedup")
	for variant, seconds := range map[string]float64{"svrg": 1, "saga": 1, "sgd": 8} {
		e.Ran(variant, 1, invented.Timed(8)...)
		e.Ran(variant, 8, invented.Timed(seconds)...)
	}
	place := func(x, y float64) vg.Point { return vg.Point{X: vg.Length(10 * x), Y: vg.Length(10 * y)} }
	p := panel{chartOf(e), 8}
	curves := p.placeCurves(draw.NewCanvas(&recorder.Canvas{}, 100, 100), place, p.diagonal(place, 10))
	under, over, apart := curves[0], curves[1], curves[2]
	widest := func(s placedCurve) (most vg.Length) {
		for _, stretch := range s.casings {
			most = max(most, stretch.widening())
		}
		return most
	}
	if widest(under) <= widest(over) || widest(over) == 0 || widest(apart) != 0 {
		t.Errorf("lines are widened by %v, %v and %v", widest(under), widest(over), widest(apart))
	}
	a, b := under.spots[1], over.spots[1]
	if b.X-a.X < 3 || a.Y != 80 || b.Y != 80 || apart.spots[1] != place(8, 1) {
		t.Errorf("markers are at %v, %v and %v", a, b, apart.spots[1])
	}
	if end := under.lines[0][1]; end != place(8, 8) {
		t.Errorf("the line has moved to %v", end)
	}
	strokes, _ := drawn(p.chart)
	ideal := slices.IndexFunc(strokes, func(path string) bool { return strings.Contains(path, "(4.5, 4.5)") })
	if ideal < 0 || slices.Contains(strokes[ideal:], "(1, 1) (8, 8)") {
		t.Errorf("the ideal line is not on top of %q", strokes)
	}
}
