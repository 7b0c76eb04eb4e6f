package spec

import (
	"fmt"
	"strings"
	"testing"
)

const withExtra = `data: {zipf: {rows: 100}}
variants: {svrg: {}}
sweeps: {main: {threads: [1, 2]}, extra: {threads: [1, 2]}}
panels: [{x: passes}, {sweep: extra, x: passes}, {x: threads, y: seconds, over: {sweep: extra}},
  {x: passes, x_unit: {sweep: extra, variant: svrg}}]
table: {sweep: extra, columns: passes}
claims:
  kept: &kept {says: x, at_least: 1, of: {variant: svrg, metric: passes}}
  of: {<<: *kept, of: {sweep: extra}}
  over: {<<: *kept, over: {sweep: extra}}
  across: {<<: *kept, across: {sweep: extra}}
  times: {<<: *kept, times: {over: {sweep: extra}}}
profiles: {paper: {sweeps: {extra: {omit: true}}}}
`

func TestAProfileOmitsASweepWithAllThatNeedsIt(t *testing.T) {
	for profile, want := range map[string]string{"quick": "2 4 5 true", "paper": "1 1 1 false"} {
		s, err := Read(strings.NewReader(withExtra), "s.yaml", profile)
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(len(s.Sweeps), len(s.Panels), len(s.Claims), s.Table != nil); got != want {
			t.Errorf("%s has sweeps, panels, claims and a table: %s, want %s", profile, got, want)
		}
	}
}

func TestWhatCannotBeSparedIsNotOmitted(t *testing.T) {
	for _, c := range []struct{ old, replacement, want string }{
		{"over: {<<: *kept,", "over: {<<: *kept, source: Roe,", "the claim over needs this sweep"},
		{"[{x: passes}, ", "[", "without this sweep, no panel or table is left"},
	} {
		_, err := Read(strings.NewReader(strings.Replace(withExtra, c.old, c.replacement, 1)), "s.yaml", "quick")
		if want := "s.yaml:13: sweeps.extra.omit: " + c.want; err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
