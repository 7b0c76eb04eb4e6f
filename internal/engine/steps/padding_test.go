package steps

import "testing"

func TestPaddingCarriesFractionsOfARound(t *testing.T) {
	p := Padding{perNonzero: 0.25, state: 2}
	for range 4 {
		p.Half(3)
	}
	if want := uint64(677); p.state != want { // 2, 5, 26, 677: three rounds.
		t.Errorf("the state is %d, want %d", p.state, want)
	}
}
