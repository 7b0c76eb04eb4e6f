package spec

import (
	"errors"
	"reflect"
	"strings"
	"testing"
)

const withCommand = `data: {zipf: {}}
variants:
  mine: {command: [./solver, -v]}
sweeps:
  all: {threads: 1}
`

func TestOnlyANamedFileCanStartACommand(t *testing.T) {
	if _, err := Read(strings.NewReader(withCommand), "s.yaml", "quick"); !errors.Is(err, errNotNamed) {
		t.Errorf("as a built-in spec: %v", err)
	}
	stored, err := Parse(withCommand, "s.yaml", "quick")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := stored.Program(&stored.Variants[0]); !errors.Is(err, errNotNamed) {
		t.Errorf("as a stored spec: %v", err)
	}
}

func TestWhatMakesNoSenseIsRefusedWithItsLine(t *testing.T) {
	for _, c := range []struct{ old, replacement, want string }{
		{"threads: 1", "mode: simulated", "3: variants.mine.command: a command runs on real threads only"},
		{"threads: 1", "workers: 2", "3: variants.mine.command: a command runs on real threads only"},
		{"threads: 1", "steps: 1", "5: sweeps.all.steps: mine: a command takes a step only if"},
		{"threads: 1", "step_costs: 1", "5: sweeps.all.step_costs: mine is a command"},
		{"threads: 1", "step: 1/L", "5: sweeps.all.step: a sweep's step is default or tuned"},
		{"threads: 1", "step: tuned, steps: 1", "5: sweeps.all.step: give step or steps"},
		{"zipf: {}", "zipf: {loss: vertex-cover}", "3: variants.mine.command: a command takes logistic, squared"},
		{"-v]", "-v], writes: cas", "3: variants.mine.writes: a command has no use for this"},
		{"-v]", "-v], step: tuned", "3: variants.mine.step: a command takes a step only if"},
		{"-v]", "-v], default_step: tuned", "3: variants.mine.default_step: expected a multiple"},
		{"-v]", "-v], budgets: pases", `3: variants.mine.budgets: unknown kind of budget "pases"`},
		{"-v]", `-v], parameters: {a: "x\ny"}`, "3: variants.mine.parameters.a: a parameter's value is one line"},
		{"-v]", "-v], tune: [{a b: 1}]", "3: variants.mine.tune.0.a b: a parameter's name"},
		{"command: [./solver, -v]", "solver: svrg, budgets: passes", "3: variants.mine.budgets: this needs a command"},
		{"sweeps:", "panels: {x: tau, y: speedup}\nsweeps:", `4: panels.0.y.0: unknown cost "speedup"`},
		{"sweeps:", "panels: {x: tau, to: progress 0.9}\nsweeps:", "4: panels.0.to: each run has a progress target"},
	} {
		text := strings.Replace(withCommand, c.old, c.replacement, 1)
		_, err := read(strings.NewReader(text), "s.yaml", "quick", true)
		if err == nil || !strings.HasPrefix(err.Error(), "s.yaml:"+c.want) {
			t.Errorf("%s: got %v, want %s", c.replacement, err, c.want)
		}
	}
}

func TestACommandGetsItsParametersAsWritten(t *testing.T) {
	text := strings.Replace(withCommand, "{command", "{momentum: 0, tune: {period: -1, decay: odd, b: 2}, command", 1)
	s, err := read(strings.NewReader(text), "s.yaml", "quick", true)
	if err != nil {
		t.Fatal(err)
	}
	o := s.Variants[0].Tune[0].Apply(s.Options(s.Cells(&s.Sweeps[0], []int{1})[0]))
	want := map[string]float64{"momentum": 0, "period": -1, "b": 2}
	if !reflect.DeepEqual(o.Parameters, want) || o.Words["decay"] != "odd" {
		t.Errorf("got %v and %v", o.Parameters, o.Words)
	}
}
