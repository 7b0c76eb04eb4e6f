package spec

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/solvers"
)

func TestOneEntryMakesAnAxisOnWhichZeroIsAValue(t *testing.T) {
	defer func(before []*Axis) { Axes = before }(Axes)
	Axes = append(slices.Clone(Axes), &Axis{
		Key: "patience", listKey: "patiences", Format: "patience %v",
		apply: func(o *solvers.Options, value float64) { o.MaxPasses = 10 + value },
	})
	const text = `
data: {zipf: {}}
variants: {svrg: {}}
sweeps: {grid: {patiences: [3, 0], steps: 0.5}}
panels: {x: patience, y: passes}
claims: {c: {says: x, at_most: 1, of: {variant: svrg, metric: passes, patience: 0}, over: {patience: max}}}`
	s, err := Read(strings.NewReader(text), "s.yaml", "quick")
	if err != nil {
		t.Fatal(err)
	}
	cells := s.Cells(&s.Sweeps[0], []int{1})
	claim := s.Claims[0]
	least, most := s.Sweeps[0].Ends(cells)
	var got []string
	for _, q := range []Quantity{claim.Of, claim.Over[0].Or(claim.Of), {}, cells[1].Quantity()} {
		c := s.Pick(q, least, most)
		got = append(got, fmt.Sprint(c.Setting("P"), ": ", s.Options(c).MaxPasses, slices.Contains(cells, c)))
	}
	zero, three := "P, step 0.5/L, patience 0: 10 true", "P, step 0.5/L, patience 3: 13 true"
	if want := []string{zero, three, three, zero}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	_, err = Read(strings.NewReader(strings.Replace(text, "[3, 0]", "[3, 1]", 1)), "s.yaml", "quick")
	if err == nil || !strings.Contains(err.Error(), "claims.c.of.patience: 0 is not among") {
		t.Errorf("a pick of 0 that the sweep lacks: %v", err)
	}
}

func TestEqualPlacesHaveOneText(t *testing.T) {
	var none Place
	a := none.With("zeta", "0").With("spread", "2").With("alpha", "1e-07").With("step", "0.5")
	b := none.With("step", "9").With("alpha", "1e-07").With("step", "0.5").With("zeta", "0").With("spread", "2")
	if a != b || a != "step=0.5 spread=2 alpha=1e-07 zeta=0" {
		t.Errorf("%q and %q", a, b)
	}
	if c := PaddingAxis.With(Cell{At: "step_cost=20"}, "0"); c != (Cell{}) {
		t.Errorf("an unpadded cell is %+v", c)
	}
}

func TestParametersCrossOnlyTheVariantsThatTakeThem(t *testing.T) {
	const text = `
data: {zipf: {}}
variants: {sgd: {}, sag: {threads: 1}}
sweeps: {grid: {threads: 2, lambdas: 1/n, parameters: {decay: [constant, sqrt], decay_scale: [2, 0.5]}}}
claims: {c: {says: x, at_most: 1, of: {variant: sgd, metric: passes, decay: sqrt, decay_scale: min},
  over: {variant: sag}}}`
	s, err := Read(strings.NewReader(text), "s.yaml", "quick")
	if err != nil {
		t.Fatal(err)
	}
	cells := s.Cells(&s.Sweeps[0], []int{2})
	var got []string
	for _, c := range cells {
		o := s.Options(c)
		got = append(got, fmt.Sprintln(c.Variant, o.Threads, s.Workload(c).Lambda, o.Words, o.Parameters))
	}
	const want = "sgd 2 1/n map[decay:constant] map[]\nsgd 2 1/n map[decay:sqrt] map[decay_scale:2]\n" +
		"sgd 2 1/n map[decay:sqrt] map[decay_scale:0.5]\nsag 1 1/n map[] map[]\n"
	if strings.Join(got, "") != want {
		t.Errorf("got\n%s", strings.Join(got, ""))
	}
	least, most := s.Sweeps[0].Ends(cells[:3])
	of := s.Claims[0].Of
	if got := s.Pick(of, least, most); got != cells[2] {
		t.Errorf("the claim picks %+v", got)
	}
	if got := s.Pick(s.Claims[0].Over[0].Or(of), cells[3], cells[3]); got != cells[3] {
		t.Errorf("its rival is %+v", got)
	}
}

func TestAxesThatMakeNoSenseAreRefused(t *testing.T) {
	for rest, want := range map[string]string{
		"sweeps: {a: {lambdas: [1, 0]}}":                   "a.lambdas.1: lambda must be a positive",
		"sweeps: {a: {lambdas: [1e-3, 0.001]}}":            "appears twice",
		"sweeps: {a: {l1s: 1/n}}":                          "sag takes no proximal steps",
		"sweeps: {a: {parameters: {decoy: [sqrt]}}}":       `takes decoy; did you mean "decay"?`,
		"sweeps: {a: {parameters: {decay: [sqrt, fast]}}}": `a.parameters.decay: unknown decay "fast"`,
		"sweeps: {a: {parameters: {decay: a/b}}}":          "or a word of letters",
		"sweeps: {a: {parameters: {snapshot: [last]}}}":    "svrg tunes snapshot",
		"panels: {x: lambda, y: passes}":                   "the sweep has no lambdas",
		"table: {by: method, columns: passes}":             `unknown layout "method"`,

		"sweeps: {a: {}, simulated: {}}\npanels: {x: passes, sweep: [a, simulated]}": "never shown together",
		"claims: {c: {says: x, at_most: 1, of: {variant: sgd, metrik: passes}}}":     `did you mean "metric"?`,
	} {
		text := "data: {zipf: {}}\nvariants: {sgd: {}, sag: {}, svrg: {tune: {snapshot: random}}}\n" + rest
		_, err := Read(strings.NewReader(text), "s.yaml", "quick")
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", rest, err, want)
		}
	}
}
