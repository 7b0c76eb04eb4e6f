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

// drawn plots a chart on linear axes from 0 to 10, and returns the paths that were stroked and filled,
// with their corners in the axes' units.
func drawn(c *chart) (strokes, fills []string) {
	const size = 1000
	plt := plot.New()
	for _, axis := range []*plot.Axis{&plt.X, &plt.Y} {
		axis.Min = 0
		axis.Max = 10
		axis.Tick.Marker = plot.ConstantTicks{}
	}
	var canvas recorder.Canvas
	panel{c, 8}.Plot(draw.NewCanvas(&canvas, size, size), plt)
	corners := func(path vg.Path) string {
		var words []string
		for _, part := range path {
			if part.Type != vg.CloseComp {
				words = append(words, fmt.Sprintf("(%.3g, %.3g)", 10*part.Pos.X/size, 10*part.Pos.Y/size))
			}
		}
		return strings.Join(words, " ")
	}
	for _, action := range canvas.Actions {
		switch action := action.(type) {
		case *recorder.Stroke:
			strokes = append(strokes, corners(action.Path))
		case *recorder.Fill:
			fills = append(fills, corners(action.Path))
		}
	}
	return strokes, fills
}

// wantPath checks that some path passes through the corners in that order.
func wantPath(t *testing.T, paths []string, corners string) {
	t.Helper()
	if !slices.ContainsFunc(paths, func(path string) bool { return strings.Contains(path, corners) }) {
		t.Errorf("no path through %s among %q", corners, paths)
	}
}

func TestValuesAreDrawnAtTheirMediansWithBars(t *testing.T) {
	e := withPanel(t, "x: threads, y: seconds, line: 7")
	e.Ran("svrg", 1, invented.Timed(9, 1, 2)...)
	e.Ran("svrg", 2, invented.Timed(3, 4, 20)...)
	strokes, fills := drawn(chartOf(e))
	wantPath(t, strokes, "(1, 2) (2, 4)")
	wantPath(t, strokes, "(1, 1) (1, 9)")
	wantPath(t, strokes, "(2, 3) (2, 10)") // It ends at the edge.
	wantPath(t, strokes, "(0, 7) (10, 7)")
	wantPath(t, fills, "(1, 2.02)") // The top of a marker, whose radius is a quarter of the font's size.
}

func TestTraceIsDrawnAtItsMediansWithABand(t *testing.T) {
	e := withPanel(t, "x: passes")
	e.Ran("svrg", 1, invented.Run(9, 1), invented.Run(8, 2), invented.Run(5, 4))
	strokes, fills := drawn(chartOf(e))
	wantPath(t, strokes, "(0, 8) (1, 2)")
	wantPath(t, fills, "(0, 5) (1, 1) (1, 4) (0, 9)")
}

func TestValuesByVariantRunAcross(t *testing.T) {
	e := withPanel(t, "x: variant, y: seconds")
	e.Ran("svrg", 1, invented.Timed(9, 1, 2)...)
	strokes, fills := drawn(chartOf(e))
	wantPath(t, strokes, "(1, 0) (9, 0)")
	wantPath(t, fills, "(2, 0.02)")
}

func TestAxesSpanBarsButNotABlowUp(t *testing.T) {
	e := withPanel(t, "x: threads, y: seconds")
	e.Ran("svrg", 1, invented.Timed(9, 1, 2)...)
	e.Ran("svrg", 2, invented.Diverged(invented.Run(1, 5)))
	_, x, y := panel{chart: chartOf(e)}.extents()
	if x != (extent{1, 2, false}) || y != (extent{1, 9, false}) {
		t.Errorf("got %v by %v, want 1 to 2 by 1 to 9", x, y)
	}

	e = withPanel(t, "x: passes, max_x: 2.5")
	e.Ran("svrg", 1, invented.Run(1, 0.1, 1e9, 1e-9))
	_, _, y = panel{chart: chartOf(e)}.extents()
	if chartOf(e).xWindow.hi.At != 2.5 || y != (extent{0.1, 10, true}) {
		t.Errorf("got %v by %v, want 0 to 2.5 by 0.1 to 10 on a log scale", chartOf(e).xWindow, y)
	}
}

func TestIdealLineSpansTheCounts(t *testing.T) {
	e := withPanel(t, "x: threads, y: speedup")
	e.Ran("svrg", 1, invented.Timed(4)...)
	e.Ran("svrg", 8, invented.Timed(2)...)
	strokes, _ := drawn(chartOf(e))
	wantPath(t, strokes, "(1, 1) (8, 2)")
	wantPath(t, strokes, "(4.5, 4.5)")
}

func TestCurvesOfOneVariantShareItsRowFromTheTop(t *testing.T) {
	e := withPanel(t, "x: variant, y: seconds")
	e.Ran("svrg", 1, invented.Timed(1, 3)...)
	e.Ran("svrg", 2, invented.Timed(4, 6)...)
	strokes, _ := drawn(chartOf(e))
	wantPath(t, strokes, "(1, 0.15) (3, 0.15)")
	wantPath(t, strokes, "(4, -0.15) (6, -0.15)")
}

func TestAFastFirstCurveDoesNotCapTheOthers(t *testing.T) {
	e := withPanel(t, "x: seconds, log_x: true")
	e.Ran("svrg", 1, invented.Run(1, 1e-16))
	e.Ran("saga", 1, invented.Run(1, 0.5, 4e-4))
	if _, _, y := (panel{chart: chartOf(e)}).extents(); y != (extent{1e-16, 0.5, true}) {
		t.Errorf("got %v, want 1e-16 to 0.5", y)
	}
}

func TestALineKeepsItsSlopeUpToTheCut(t *testing.T) {
	e := withPanel(t, "x: threads, y: seconds, max_x: 2")
	e.Ran("svrg", 1, invented.Timed(2)...)
	e.Ran("svrg", 8, invented.Timed(30)...)
	strokes, _ := drawn(chartOf(e))
	wantPath(t, strokes, "(1, 2) (3, 10)") // It rises by 4 for each thread.
}
