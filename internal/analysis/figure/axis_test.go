package figure

import (
	"slices"
	"testing"

	"gonum.org/v1/plot"
)

func TestTicksStandWhereTheirLabelsSay(t *testing.T) {
	for _, test := range []struct {
		extent extent
		want   []plot.Tick
	}{
		{extent{3, 5, false}, []plot.Tick{{Label: "0"}, {Value: 2, Label: "2"}, {Value: 4, Label: "4"}}},
		{extent{0.2, 0.3, true}, []plot.Tick{
			{Value: 0.1, Label: powerOfTen + "-1"}, {Value: 1, Label: powerOfTen + "0"},
		}},
	} {
		axis := plot.New().Y
		test.extent.apply(&axis, 0.05)
		got := slices.DeleteFunc(axis.Tick.Marker.Ticks(axis.Min, axis.Max), plot.Tick.IsMinor)
		_, log := axis.Scale.(plot.LogScale)
		if !slices.Equal(got, test.want) || log != test.extent.log || axis.Max < test.extent.hi {
			t.Errorf("%v: got %v up to %v on a %T, want %v", test.extent, got, axis.Max, axis.Scale, test.want)
		}
	}
}

func TestCountsAreLabelledWhereThereIsRoom(t *testing.T) {
	axis := plot.New().X
	countAxis(&axis, []float64{33, 1, 2, 2, 16}, false)
	want := []plot.Tick{{Value: 33, Label: "33"}, {Value: 16, Label: "16"}, {Value: 2, Label: "2"}, {Value: 1}}
	got := axis.Tick.Marker.Ticks(axis.Min, axis.Max)
	if !slices.Equal(got, want) || axis.Min != -1 || axis.Max != 35 { // The margin is (33 − 1)/16.
		t.Errorf("got %v from %v to %v, want %v from -1 to 35", got, axis.Min, axis.Max, want)
	}
}

func TestShortLogAxisHasMinorTicks(t *testing.T) {
	var got []float64
	for _, tick := range logTicks(7, 30) {
		got = append(got, tick.Value)
	}
	if want := []float64{7, 8, 9, 10, 20, 30}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
