package metric_test

import (
	"testing"

	"github.com/vrbench/vrbench/internal/analysis/metric"
)

func TestSpanArithmetic(t *testing.T) {
	a := metric.Span{Lo: 8, Hi: 12}
	b := metric.Span{Lo: 2, Hi: 4}
	for _, test := range []struct {
		got  metric.Span
		want string
	}{
		{a.Over(b), "2 to 6"},
		{a.Times(b), "16 to 48"},
		{atLeast(8).Over(is(2)), "≥ 4"},
		{is(8).Over(atLeast(2)), "≤ 4"},
		{never.Over(never), "unknown"},
		{is(0).Over(is(0)), "unknown"},
	} {
		if test.got.String() != test.want {
			t.Errorf("got %v, want %s", test.got, test.want)
		}
	}
}

func TestIntervalOfTheMedian(t *testing.T) {
	// A range misses the median with chance 2/2ⁿ, which is under 5% from n = 6.
	// Without its ends, that of nine misses with chance 2 · 10/512 = 3.9%.
	for count, want := range map[int]string{0: "-", 5: "3", 6: "3.5 [1, 6]", 9: "5 [2, 8]"} {
		var v metric.Value
		for k := range count {
			v.Reps = append(v.Reps, is(float64(count-k)))
		}
		if v.String() != want {
			t.Errorf("1 to %d: got %v, want %s", count, v, want)
		}
	}
	if got := (metric.Value{Reps: []metric.Span{is(1), atLeast(3)}}).Median(); got != atLeast(2) {
		t.Errorf("the median of 1 and at least 3 is %v, want at least 2", got)
	}
}

func TestNumber(t *testing.T) {
	for v, want := range map[float64]string{
		0: "0", 1.2345: "1.23", 999.5: "1000", 123456: "123456", 1e6: "1e6",
		0.001: "0.001", 0.00025: "2.5e-4", inf: "∞",
	} {
		if got := metric.Number(v); got != want {
			t.Errorf("Number(%v) = %q, want %q", v, got, want)
		}
	}
}

func TestRangeSpansWhatIsKnown(t *testing.T) {
	if got := (metric.Value{Reps: []metric.Span{is(2), {Lo: 1, Hi: 5}, is(3)}}).Range(); got.String() != "1 to 5" {
		t.Errorf("got %v, want 1 to 5", got)
	}
}

func TestRoundsInTwoClustersHaveTheirCentreBetweenThem(t *testing.T) {
	one, two, four := metric.Span{Lo: 1, Hi: 1}, metric.Span{Lo: 2, Hi: 2}, metric.Span{Lo: 4, Hi: 4}
	v := metric.Value{Reps: []metric.Span{one, one, one, four, four}}
	plain := v.Median()
	if v.Rounds = []int{0, 1, 2, 3, 4}; plain != one || v.Median() != two {
		t.Errorf("the median is %v of repetitions and %v of rounds, want 1 and 2", plain, v.Median())
	}
}
