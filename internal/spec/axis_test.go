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
	var got []string
	for _, q := range []Quantity{claim.Of, claim.Over[0].Or(claim.Of), {}, cells[1].Quantity()} {
		c := q.Cell(Ends(cells))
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
	a := none.With("zeta", 0).With("spread", 2).With("alpha", 1e-7).With("step", 0.5)
	b := none.With("step", 9).With("alpha", 1e-7).With("step", 0.5).With("zeta", 0).With("spread", 2)
	if a != b || a != "step=0.5 spread=2 alpha=1e-07 zeta=0" {
		t.Errorf("%q and %q", a, b)
	}
	if c := PaddingAxis.With(Cell{At: "step_cost=20"}, 0); c != (Cell{}) {
		t.Errorf("an unpadded cell is %+v", c)
	}
}
