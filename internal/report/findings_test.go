package report

import (
	"testing"

	"github.com/vrbench/vrbench/internal/analysis/claims"
)

func TestATestOutsideThePapersRangeIsNotCountedAsMet(t *testing.T) {
	within, fails := claims.Finding{Verdict: claims.Holds}, claims.Finding{Verdict: claims.Fails}
	above := claims.Finding{Verdict: claims.Holds, OutsideRange: "above the paper's 10 to 100"}
	for want, tests := range map[string][]claims.Finding{
		"":                {within, within},
		"in 1 of 2 tests": {above, within},
		"in 1 of 4 tests": {above, above, within, fails},
		"above the paper's 10 to 100 in 2 of 2 tests": {above, above},
		"above the paper's 10 to 100 in 2 of 4 tests": {above, above, fails, fails},
	} {
		if got := (Row{Conclusion: claims.Conclude(tests)}).Split(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
