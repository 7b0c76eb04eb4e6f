package report

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

func TestTrimmedMean(t *testing.T) {
	for _, test := range []struct {
		values []float64
		want   estimate
	}{
		{[]float64{1, 2, 6}, estimate{3, 14.0 / (3 * 2), 2}}, // Nothing is cut, and the squares about 3 sum to 14.
		// The ends are drawn in to give 2, 2, 3, 4, 9, 9, whose squares about their mean sum to 195 − 29²/6.
		{[]float64{100, 2, 3, 4, 9, -7}, estimate{4.5, (195 - 29*29/6.0) / (4 * 3), 3}},
		// Two at each end give 3, 3, 3, 4, 5, 6, 6, 6, whose squares about 4.5 sum to 14.
		{[]float64{1, 2, 3, 4, 5, 6, 7, 8}, estimate{4.5, 14.0 / (4 * 3), 3}},
	} {
		got, want := trimmedMean(test.values), test.want
		if !near(got.mean, want.mean) || !near(got.variance, want.variance) || got.freedom != want.freedom {
			t.Errorf("%v: got %+v, want %+v", test.values, got, want)
		}
	}
}

func TestRatioIsTheStatisticThatIsTested(t *testing.T) {
	for _, test := range []struct {
		before, after []float64
		ratio         float64
		differs       bool
	}{
		// One repetition moves the median by a sixth.
		{[]float64{1, 1, 1, 1.4, 1.4, 1.4}, []float64{1, 1, 1.4, 1.4, 1.4, 1.4}, 1, false},
		{[]float64{1, 1, 1.4, 1.4, 1.4, 1.4}, []float64{1, 1, 1, 1.4, 1.4, 1.4}, 1, false},
		// Five repetitions double, and the sixth leaves the median where it was.
		{[]float64{1, 1, 2, 4, 4, 9}, []float64{2, 2, 4, 8, 8, 1}, 2, true},
		// Unpaired, the middle values have the geometric means 2 and 4, and the medians are both 1.
		{[]float64{1, 1, 1, 1, 16, 16}, []float64{1, 1, 1, 64, 99}, 2, false},
		{[]float64{1}, []float64{2, 8}, 4, false},
	} {
		before, after := invented.New(t, twoMethods), invented.New(t, twoMethods)
		before.Ran("svrg", 1, invented.Timed(test.before...)...)
		after.Ran("svrg", 1, invented.Timed(test.after...)...)
		if row := compare(before, after).Benchmarks[0]; !near(row.Ratio, test.ratio) || row.Differs != test.differs {
			t.Errorf("%+v: got %s, %s", test, row.words(), row.outcome())
		}
	}
}

func TestBenjaminiHochberg(t *testing.T) {
	// In units of falseDiscoveries, the thresholds for four rows are 1/4, 2/4, 3/4 and 1.
	for _, test := range []struct {
		ps      []float64
		highest float64 // Of those that are flagged.
	}{
		{[]float64{1.1, 0.7, 0.3, 0.6}, 0.7}, // The third carries the two before it.
		{[]float64{0.3, 0.6, 0.8, 1.1}, 0},
		{[]float64{2, 2, 0.25, 0.6}, 0.25},
	} {
		var rows []*difference
		for _, p := range test.ps {
			rows = append(rows, &difference{p: p * falseDiscoveries})
		}
		flag(slices.Clone(rows))
		for k, p := range test.ps {
			if rows[k].differs != (p <= test.highest) {
				t.Errorf("%v: %v flagged: %v", test.ps, p, rows[k].differs)
			}
		}
	}
}

func TestRepetitionsArePairedOnlyIfTheyDidTheSameWork(t *testing.T) {
	for name, change := range map[string]func(*metric.Cell){
		"same":  func(*metric.Cell) {},
		"seed":  func(c *metric.Cell) { c.Samples[5].Seed = 99 },
		"draw":  func(c *metric.Cell) { c.Samples[5].Draw = &store.Draw{Digest: "other"} },
		"count": func(c *metric.Cell) { c.Samples = c.Samples[:5] },
	} {
		// The seeds scatter far more than the doubling that is to be found.
		before := invented.New(t, twoMethods)
		after := invented.New(t, twoMethods)
		before.Ran("svrg", 1, invented.Timed(1, 3, 9, 27, 81, 243)...)
		change(after.Ran("svrg", 1, invented.Timed(2, 6, 18, 54, 162, 486)...))
		if row := compare(before, after).Benchmarks[0]; row.Differs != (name == "same") {
			t.Errorf("%s: differs is %v with p = %v", name, row.Differs, *row.P)
		}
	}
}

func TestUnpairedScattersAdd(t *testing.T) {
	before := invented.New(t, twoMethods)
	after := invented.New(t, twoMethods)
	before.Ran("svrg", 1, invented.Timed(math.Exp(1), math.Exp(2), math.Exp(6))...)
	after.Ran("svrg", 1, invented.Timed(1, 1, math.Exp(2), math.Exp(2))...)
	d := newDifference(benchmarks(only(before))[0], benchmarks(only(after))[0])
	if !near(d.scatter, 14.0/(3*2)+4.0/(4*3)) || d.freedom != 2 {
		t.Errorf("got variance %v with %v degrees of freedom, want 8/3 with 2", d.scatter, d.freedom)
	}
}

func TestWithoutScatterTheLeastDriftSetsTheInterval(t *testing.T) {
	for threads, least := range map[int]float64{1: leastSerialDrift, 2: leastParallelDrift} {
		// A ratio of 1.96 standard deviations has p = 0.05, and an interval that starts at 1.
		ratio := math.Exp(1.96 * least)
		before := invented.New(t, twoMethods)
		after := invented.New(t, twoMethods)
		before.Ran("svrg", threads, invented.Steady(1)...)
		after.Ran("svrg", threads, invented.Steady(ratio)...)
		row := compare(before, after).Benchmarks[0]
		got := []float64{*row.P, *row.Interval.Lo, *row.Interval.Hi}
		want := []float64{0.05, 1, ratio * ratio}
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 2e-3 }) {
			t.Errorf("%d threads: got p and interval %v, want %v", threads, got, want)
		}
	}
}

func TestScatterIsDrawnTowardsTheTypical(t *testing.T) {
	b := benchmark{value: metric.Value{Reps: []metric.Span{{Lo: 1, Hi: 1}}}}
	var rows []*difference
	for _, scatter := range []float64{0, 1, 5} {
		rows = append(rows, &difference{old: b, new: b, ratio: 2, scatter: scatter, freedom: 3})
	}
	test(rows, 0)
	freedom := 3.0 + typicalWeight
	student := distuv.StudentsT{Sigma: math.Sqrt(typicalWeight / freedom), Nu: freedom} // The median scatter is 1.
	if want := 2 * student.Survival(math.Ln2); !near(rows[0].p, want) {
		t.Errorf("got p = %v, want %v", rows[0].p, want)
	}
}

func TestThreeRepetitionsAreEnoughForATest(t *testing.T) {
	e := invented.New(t, twoMethods)
	e.Ran("svrg", 1, invented.Timed(1, 2, 3)...)
	if got := compare(e, e).Summaries[0]; got.Common != 2 || got.Untested > 0 {
		t.Errorf("got %+v, want two rows, both tested", got)
	}
}

func TestLevelOfARunNeedsEightBenchmarks(t *testing.T) {
	// The logarithms are 1, 2 and 6, whose squares about their mean sum to 14.
	var b benchmark
	for _, power := range []float64{1, 2, 6} {
		b.value.Reps = append(b.value.Reps, metric.Span{Lo: math.Exp(power), Hi: math.Exp(power)})
	}
	for count, want := range map[int]float64{7: 0, 8: 14.0 / (3 * 2)} {
		if got := levelVariance(slices.Repeat([]benchmark{b}, count)); !near(got, want) {
			t.Errorf("%d benchmarks: got %v, want %v", count, got, want)
		}
	}
}
