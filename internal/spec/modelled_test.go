package spec

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

func TestANewSpecWithTheModelIsToldWhatToUse(t *testing.T) {
	for _, text := range []string{
		"sweeps: {a: {machine_model: host}}", "sweeps: {a: {}, b: {like: a}}", "sweeps: {a: {mode: modelled}}",
		"machine_models: {far: {per_row: 1}}", "published: [{source: Roe}]",
		"panels: {x: measured_speedup, y: speedup}", "table: {columns: model-ratio}",
		"claims: {c: {says: x, at_least: 1, of: {variant: svrg, metric: published-speedup}}}",
	} {
		text = "data: {zipf: {}}\nvariants: {svrg: {}}\n" + text
		_, err := Read(strings.NewReader(text), "s.yaml", "quick")
		if !errors.Is(err, errModelled) || !strings.HasPrefix(err.Error(), "s.yaml:3: ") {
			t.Errorf("%s: %v", text, err)
		}
		if _, err := Parse(text, "s.yaml", "quick"); err != nil {
			t.Errorf("%s, stored: %v", text, err)
		}
	}
}

func TestAStoredSpecLosesOnlyWhatJudgedTheModel(t *testing.T) {
	s, err := Parse(`
data: {a: {}, b: {}}
variants: {svrg: {}}
sweeps: {real: {threads: [1, 2], data: b}, model: {like: real}}
panels:
  - {sweep: model, x: measured_speedup, y: speedup}
  - {sweep: model, x: threads, y: model-ratio}
  - {sweep: model, x: threads, y: [published-speedup, speedup]}
  - {sweep: model, x: passes}
claims:
  close: {says: x, at_most: 2, of: {sweep: model, variant: svrg, metric: model-ratio}}
  few: {says: x, at_most: 2, of: {sweep: model, variant: svrg, metric: passes}}
`, "s.yaml", "quick")
	if err != nil {
		t.Fatal(err)
	}
	w := s.Sweeps[1]
	got := fmt.Sprintln(w.Mode, w.Data, w.Threads, len(s.Panels), s.Panels[0].X, s.Panels[1].Y,
		len(s.Claims), s.Claims[0].Name)
	if want := "modelled [b] [1 2] 3 threads [speedup] 1 few\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
