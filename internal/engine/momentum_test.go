package engine

import "testing"

func TestCatalystRestarts(t *testing.T) {
	for _, c := range []struct {
		what            string
		move, agreement float64
		restarts        bool
	}{
		{"steady", 0.9, 1, false}, {"overshot", 0.9, -1, true}, {"growing", 1.1, 1, true},
	} {
		outer := Momentum{most: 1, cautious: true, age: 3, lastMove: 1}
		beta, next := outer.next(c.move, c.agreement), outer.next(0.9*c.move, 1)
		want := map[bool][2]float64{false: {0.5, 4.0 / 7}, true: {0, 0.25}}[c.restarts]
		if [2]float64{beta, next} != want {
			t.Errorf("%s: β is %v and then %v, want %v", c.what, beta, next, want)
		}
	}
}
