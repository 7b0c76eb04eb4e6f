package iterate

import (
	"slices"
	"testing"
)

func TestASweepWritesEachCoordinateOnceAndThenTurnsBack(t *testing.T) {
	for _, d := range []int{1, SweepBlock, 9*SweepBlock + 5} {
		x, s := make([]float64, d), NewSweep(d, 1)
		var orders [2][]int
		for round := range orders {
			s.Over(x, func(lo, hi int) {
				orders[round] = append(orders[round], lo)
				for j := lo; j < hi; j++ {
					x[j]++
				}
			})
		}
		slices.Reverse(orders[1])
		if slices.Min(x) != 2 || slices.Max(x) != 2 || !slices.Equal(orders[0], orders[1]) {
			t.Errorf("d = %d: from %v to %v writes, in the orders %v", d, slices.Min(x), slices.Max(x), orders)
		}
	}
	if d := 20 * SweepBlock; slices.Equal(NewSweep(d, 0).Next(), NewSweep(d, 1).Next()) {
		t.Error("two threads have the same order")
	}
}
