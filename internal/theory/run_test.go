package theory

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/solvers"
)

// equalRows has fᵢ(x) = (x − 1)²/2 + x²/2 in every row, whose minimiser is 1/2. With e = x − 1/2,
// the gradient is 2e, and the gap and every divergence are e². No draw of rows can then change a run.
func equalRows(t *testing.T, n int) *datasets.Dataset {
	ones := make([]float64, n)
	for i := range ones {
		ones[i] = 1
	}
	x, err := datasets.NewDense(n, 1, ones)
	if err != nil {
		t.Fatal(err)
	}
	return &datasets.Dataset{X: x, Labels: ones}
}

func equalRowsProblem(t *testing.T, n int) *problem {
	p, err := newProblem(t.Context(), equalRows(t, n), solvers.Squared, 1, 1)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestFrozenCentralVRByHand(t *testing.T) {
	p := equalRowsProblem(t, 1)
	v := newFrozenCentralVR(p, Setting{Rows: 1, Smoothness: 2, Options: solvers.Options{Step: 0.1}})
	// A step multiplies e by 0.8, so SGD goes from −0.5 to −0.4 and the epoch on to −0.32. c is 0.2·0.6.
	if got, want := v.epoch(), (0.32*0.32+0.12*0.16)/(0.16+0.12*0.25); !near(got, want) || !near(p.x[0], 0.18) {
		t.Errorf("factor %v at %v, want %v at 0.18", got, p.x, want)
	}
	if got := v.epoch(); !near(got, 0.64) {
		t.Errorf("the second factor is %v, so the table's gap was not renewed", got)
	}
}

func TestCentralVRsTableIsFrozenWithinAnEpoch(t *testing.T) {
	const n, eta = 5, 0.1
	p := equalRowsProblem(t, n)
	v := newFrozenCentralVR(p, Setting{Rows: n, Smoothness: 2, Options: solvers.Options{Step: eta}}).(*frozenCentralVR)
	for i := range n {
		v.table.move(i, []float64{3})
	}
	// With all points alike the correction is 0 for as long as none moves, which leaves gradient descent.
	before := p.x[0] - 0.5
	v.epoch()
	if want := before * math.Pow(1-2*eta, n); !near(p.x[0]-0.5, want) {
		t.Errorf("e is %v, want %v", p.x[0]-0.5, want)
	}
}

func TestAnalysedHSAGByHand(t *testing.T) {
	// With κ barely above 1 the snapshot is the last iterate but one, here x³.
	// With one row a step is e ← e − 0.2·(e as read).
	for tau, iterates := range map[int][]float64{
		0: {-0.5, -0.4, -0.32, -0.256},
		1: {-0.5, -0.4, -0.3, -0.22},
	} {
		p := equalRowsProblem(t, 1)
		o := solvers.Options{Step: 0.1, Epoch: 4, MaxDelay: tau}
		o.Parameters = map[string]float64{"snapshot_decay": 1 + 1e-12, "saga_share": 1}
		factor := newHSAG(p, Setting{Rows: 1, Options: o}, 4).epoch()
		snapshot, stored := iterates[3], iterates[3-tau]
		want := (snapshot*snapshot + stored*stored/4) / (0.25 + 0.25/4)
		if !near(p.x[0]-0.5, snapshot) || !near(factor, want) {
			t.Errorf("τ = %d: factor %v at e = %v, want %v at %v", tau, factor, p.x[0]-0.5, want, snapshot)
		}
	}
}

func TestRowsOutsideSAreRefreshedAndLeftOutOfG(t *testing.T) {
	p := equalRowsProblem(t, 4)
	o := solvers.Options{Step: 0.1, Epoch: 2, Parameters: map[string]float64{"snapshot_decay": 1}}
	h := newHSAG(p, Setting{Rows: 4, Options: o}, 1)
	if got := h.lyapunov(); !near(got, 0.25+0.25/2) {
		t.Errorf("with half the rows in S, the function starts at %v", got)
	}
	h.epoch()
	snapshot := p.x[0]
	h.epoch()
	if h.table.points[0][0] != snapshot || h.table.points[2][0] != snapshot || p.point().Passes != 5 {
		t.Errorf("points %v after %v passes, with the snapshot at %v", h.table.points, p.point().Passes, snapshot)
	}
}

func TestRunStopsWithAReasonAndRefusesOtherSettings(t *testing.T) {
	o := solvers.Options{
		Solver: "centralvr", Update: solvers.Dense, Sampling: solvers.Uniform, Threads: 1, Simulate: true,
		Step: 0.05, Target: 1e-10, MaxPasses: 100,
	}
	data := equalRows(t, 20)
	result, factors, err := Run(t.Context(), "de-1", data, solvers.Squared, 1, o)
	if err != nil {
		t.Fatal(err)
	}
	if result.Status != solvers.Converged || len(factors) != len(result.Trace)-1 || stat.Mean(factors, nil) > 0.95 {
		t.Errorf("%s with factors %v", result.Reason, factors)
	}

	o.MaxPasses = 3
	result, _, err = Run(t.Context(), "de-1", data, solvers.Squared, 1, o)
	if err != nil || result.Status != solvers.Budget || result.Last().Passes != 3 {
		t.Errorf("%+v, %v", result, err)
	}

	o.Step = 0.2
	_, _, err = Run(t.Context(), "de-1", data, solvers.Squared, 1, o)
	if _, refused := errors.AsType[*solvers.OptionError](err); !refused {
		t.Errorf("a step outside the theorem: %v", err)
	}
	if CanRun("reddi-1", solvers.Squared, o) == nil || CanRun("reddi-2", solvers.Squared, o) == nil {
		t.Error("CentralVR passes for the subject of Reddi's theorems")
	}
}
