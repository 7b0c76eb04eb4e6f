package claims_test

import (
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

// withClaim returns an experiment with one claim on data a, whose other keys are given.
func withClaim(t *testing.T, keys string) invented.Experiment {
	t.Helper()
	return invented.New(t, `
data: {a: {}, b: {}}
variants: {svrg: {}, saga: {}, sag: {}, sgd: {stop: {gradient: 1e-5}}, gd: {stop: {gap: 1e-3}}}
sweeps:
  measured: {threads: [1, 4]}
  cluster: {workers: 4}
  costs: {workers: 4, variants: [svrg, saga], compute_factors: [100, 1, 10]}
claims: {c: {says: something, data: a, `+keys+`}}
`)
}

// wantFinding checks the figure and the outcome, and that each note is part of one of the finding's.
func wantFinding(t *testing.T, e invented.Experiment, want string, notes ...string) claims.Finding {
	t.Helper()
	f := claims.Judge(e.Experiment)[0]
	plain := f
	plain.DecidedOn = "" // Most tests run fewer threads than the spec has.
	if got := f.Ours + " " + plain.Outcome(); got != want {
		t.Errorf("%s: got %q, want %q", f.Test, got, want)
	}
	for _, note := range notes {
		if !strings.Contains(strings.Join(f.Notes, "\n"), note) {
			t.Errorf("%s: got notes %q, want %q", f.Test, f.Notes, note)
		}
	}
	return f
}
