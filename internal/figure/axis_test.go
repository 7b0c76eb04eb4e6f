package figure

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/store"
)

func TestTicksStandWhereTheirLabelsSay(t *testing.T) {
	for e, want := range map[extent][]plot.Tick{
		{1, 2, false}:  {{Label: "0"}, numbered(0.5), numbered(1), numbered(1.5), numbered(2)},
		{20, 30, true}: {{Value: 10, Label: "10"}, {Value: 20, Label: "20"}, {Value: 50, Label: "50"}},
		{0.1, 10, true}: {
			{Value: 0.1, Label: powerOfTen + "-1"},
			{Value: 1, Label: powerOfTen + "0"},
			{Value: 10, Label: powerOfTen + "1"},
		},
	} {
		axis := plot.New().Y
		got := labelled(e.apply(&axis, 0.05, window{})[0])
		_, log := axis.Scale.(plot.LogScale)
		if !slices.Equal(got, want) || log != e.log || axis.Max < e.hi {
			t.Errorf("%v: got %v up to %v on a %T, want %v", e, got, axis.Max, axis.Scale, want)
		}
	}
}

func TestEveryRangeHasThreeLabels(t *testing.T) {
	axis := plot.New().X
	for lo := 1e-3; lo < 0.1; lo *= 1.23 {
		for decades := 0.0; decades < 190; decades = 1.1*decades + 0.03 {
			hi := lo * math.Pow(10, decades)
			tau, _ := panel{chart: &chart{}}.profileAxes(&axis, &plot.Axis{}, hi/lo)
			for k, choices := range []tickChoices{
				extent{lo, hi, true}.apply(&axis, 0.04, window{}),
				extent{lo, hi, false}.apply(&axis, 0.04, window{}), tau,
			} {
				if len(choices) == 0 || len(labelled(choices[0])) < 3 {
					t.Fatalf("axis %d from %v to %v has ticks %v", k, lo, hi, choices)
				}
			}
		}
	}
}

func TestCountsAreLabelledWhereThereIsRoom(t *testing.T) {
	for _, test := range []struct{ counts, want []float64 }{
		{[]float64{33, 1, 2, 2, 16}, []float64{1, 16, 33}},
		{[]float64{1, 2, 4}, []float64{1, 2, 4}},
		{[]float64{100, 400, 750, 900}, []float64{100, 400, 750, 900}}, // In smaller type.
		{[]float64{1, 2, 63}, []float64{1, 32, 63}},
		{[]float64{1, 2}, []float64{1, 2}}, // There is no count between them.
	} {
		axis := plot.New().X
		choices := countAxis(&axis, test.counts, false, window{})
		choices.fit(&axis, true, func() vg.Length { return 100 }, func(label string) vg.Length {
			return axis.Tick.Label.Width(label) + 3
		})
		var got []float64
		for _, tick := range labelled(axis.Tick.Marker.Ticks(axis.Min, axis.Max)) {
			got = append(got, tick.Value)
		}
		if !slices.Equal(got, test.want) {
			t.Errorf("got %v, want %v", got, test.want)
		}
	}
}

func TestShortLogAxisHasMinorTicks(t *testing.T) {
	var got []float64
	for _, tick := range logTicks(5, 50)[0] {
		got = append(got, tick.Value)
	}
	if want := []float64{5, 6, 7, 8, 9, 10, 20, 30, 40, 50}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestReferenceFiguresFitAPageAndHaveReadableAxes(t *testing.T) {
	all, err := metric.Load(store.Open("../../results/reference", t.Errorf))
	if err != nil || len(all) == 0 {
		t.Fatalf("got %d experiments: %v", len(all), err)
	}
	for _, e := range all {
		sources := []Source{{Experiment: e}}
		main, extra := charts(sources)
		isPapers := strings.Contains(e.Spec.Origin, "Figure")
		if isPapers && len(main) != 4 {
			t.Errorf("%s has %d panels, and its paper's has four", e.Spec.Name, len(main))
		}
		for _, o := range []Options{
			{Width: 7 * vg.Inch, FontSize: 8}, {Width: 3.3 * vg.Inch, FontSize: 8}, {Width: 3.3 * vg.Inch, FontSize: 9},
		} {
			for k, panels := range [][]*chart{main, extra} {
				if len(panels) == 0 {
					continue
				}
				f := o.frame(e.Spec.Title, figureRemarks(sources, panels), "notes")
				pages := f.panelPages(panels, e.Spec.Columns)
				tooTall := slices.ContainsFunc(pages, func(page block) bool { return page.height > 490 })
				if tooTall || isPapers && k == 0 && o.FontSize == 8 && len(pages) > 1 {
					t.Errorf("%s at width %v has the pages %v", e.Spec.Name, o.Width, pages)
				}
				g := o.grid(panels, e.Spec.Columns)
				for _, c := range panels {
					p := panel{c, o.FontSize}
					for _, height := range []vg.Length{g.plotHeight, leastPlotHeight * p.em} {
						size := draw.NewCanvas(&recorder.Canvas{}, g.widths[0]-0.7*p.em, max(height, p.leastHeight()))
						if fault := axisFault(p, size); fault != "" {
							t.Errorf("%s, panel %d, at width %v: %s", e.Spec.Name, c.number, o.Width, fault)
						}
					}
				}
			}
		}
	}
}

// axisFault says what is wrong with a panel's tick labels, if anything.
func axisFault(p panel, c draw.Canvas) string {
	if len(p.series) == 0 {
		return ""
	}
	plt, area := p.axes(c)
	data := plt.DataCanvas(area)
	toX, toY := plt.Transforms(&data)
	for _, axis := range []*plot.Axis{&plt.X, &plt.Y} {
		ticks, style := labelled(axis.Tick.Marker.Ticks(axis.Min, axis.Max)), axis.Tick.Label
		want, to, size := 3, toX, style.Width
		if axis == &plt.Y {
			to, size = toY, style.Height
		}
		if axis == &plt.Y && p.byVariant {
			want = len(p.labels())
		}
		if axis == &plt.X && p.countsOnX {
			want = min(3, int(math.Floor(axis.Max)-math.Ceil(axis.Min))+1)
		}
		if len(ticks) < want {
			return "too few labels"
		}
		if style.Font.Size < 0.65*p.em {
			return "labels are too small"
		}
		for k, tick := range ticks[1:] {
			if to(ticks[k].Value)+size(ticks[k].Label)/2 > to(tick.Value)-size(tick.Label)/2-style.Font.Size/5 {
				return ticks[k].Label + " touches " + tick.Label
			}
		}
	}
	return ""
}
