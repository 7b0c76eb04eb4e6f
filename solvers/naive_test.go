package solvers

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/sample"
)

const naiveStep = 0.3

// against runs a solver, and then a naive step on the same rows as many times.
func (f *fixture) against(t *testing.T, o Options, step func(x []float64, i, taken int)) {
	t.Helper()
	o.Step, o.MaxPasses, o.Seed = naiveStep, 8, 3
	r := f.solve(t, o)
	items := len(f.book.Rows)
	if o.Solver == "ascd" {
		items = len(r.Weights)
	}
	order := sample.NewSampler(sample.FirstRows(items), r.Options.Sampling == Permutation, o.Seed, 0)
	x := make([]float64, len(r.Weights))
	for taken := range int(r.Last().Steps) {
		step(x, order.Next(), taken)
	}
	wantNear(t, o.Solver+" "+describe(o), r.Weights, x, 1e-12)
}

func smallFixtures() []*fixture {
	return []*fixture{newFixture(Logistic, 24, 13, 0.2, 0.05), newFixture(Squared, 24, 7, 1, 0.05)}
}

// Algorithm 1 of Reddi et al., with a whole vector αᵢ for each row.
func TestSchedulesMatchAlgorithm1(t *testing.T) {
	const n, epoch = 24, 48
	frequencies := slices.Repeat([]int{0, 10, 17, 48}, n/4)
	for _, c := range []struct {
		o     Options
		every func(row int) int // The steps between refreshes of αᵢ, or 0 if it moves on a visit.
	}{
		{Options{Solver: "gd"}, func(int) int { return 1 }},
		{Options{Solver: "sag"}, func(int) int { return 0 }},
		{Options{Solver: "saga"}, func(int) int { return 0 }},
		{Options{Solver: "svrg", Epoch: 2}, func(int) int { return epoch }},
		{Options{Solver: "hsag", Epoch: 2}, func(row int) int { return epoch * (1 - row%2) }},
		{Options{Solver: "hsag", Frequencies: frequencies}, func(row int) int { return frequencies[row] }},
	} {
		for _, f := range smallFixtures() {
			for _, writes := range []Writes{Racy, CAS, RWLock} {
				c.o.Update = Dense
				c.o.Writes = writes
				c.o.Sampling = Uniform
				alpha := make([][]float64, n)
				f.against(t, c.o, func(x []float64, i, taken int) {
					now := slices.Clone(x)
					for row := range alpha {
						every := c.every(row)
						if taken == 0 || every > 0 && taken%every == 0 || c.o.Solver == "sag" && row == i {
							alpha[row] = now
						}
					}
					floats.AddScaled(x, -naiveStep*(f.book.Slope(i, now)-f.book.Slope(i, alpha[i])), f.book.Rows[i])
					floats.AddScaled(x, -naiveStep, f.book.MeanGradient(func(row int) []float64 { return alpha[row] }))
					floats.AddScaled(x, -naiveStep*f.book.Lambda, now)
					if c.every(i) == 0 {
						alpha[i] = now
					}
				})
			}
		}
	}
}

func TestLazyAndSparseMatchTheirRules(t *testing.T) {
	for _, f := range smallFixtures() {
		shares := f.book.Shares()
		ways := []Options{
			{Update: Lazy, Writes: Racy},
			{Update: Lazy, Writes: CAS},
			{Update: Sparse, Writes: Racy},
			{Update: Sparse, Writes: CAS},
		}
		for _, o := range ways {
			var snapshot, mean []float64
			f.against(t, o, func(x []float64, i, taken int) {
				if taken%len(f.book.Rows) == 0 {
					snapshot = slices.Clone(x)
					mean = f.book.MeanGradient(func(int) []float64 { return snapshot })
				}
				change := f.book.Slope(i, x) - f.book.Slope(i, snapshot)
				for j, a := range f.book.Rows[i] {
					switch {
					case o.Update == Lazy && a != 0:
						x[j] -= naiveStep * (change*a + f.book.Lambda*(x[j]-snapshot[j])/shares[j] +
							mean[j] + f.book.Lambda*snapshot[j])
					case o.Update == Lazy:
						x[j] -= naiveStep * (mean[j] + f.book.Lambda*snapshot[j])
					case a != 0:
						x[j] = (x[j] - naiveStep*(change*a+mean[j]/shares[j])) / (1 + naiveStep*f.book.Lambda/shares[j])
					}
				}
			})
		}
	}
}

func TestSparseStepIsUnbiased(t *testing.T) {
	const eta = 1e-7
	f := smallFixtures()[0]
	n, d := f.Dims()
	x := f.book.Rows[0]
	snapshot := f.book.Rows[1]
	counts := f.data.X.ColumnCounts()
	it := iterate.NewSparse(f.p, eta, iterate.Access{}, func(j int) int32 { return counts[j] }, iterate.Serial)
	it.AddMean(0, f.book.MeanGradient(func(int) []float64 { return snapshot }))
	meanMove := make([]float64, d)
	after := make([]float64, d)
	for i := range n {
		it.Set(x)
		it.Step(i, eta, f.book.Slope(i, x)-f.book.Slope(i, snapshot), 0)
		it.Get(after)
		floats.Sub(after, x)
		floats.AddScaled(meanMove, -1/(eta*float64(n)), after)
	}
	wantNear(t, "the mean step", meanMove, f.book.Gradient(x), 1e-7)
}

func TestSGDMatchesItsSchedules(t *testing.T) {
	for _, f := range smallFixtures() {
		n, shares := len(f.book.Rows), f.book.Shares()
		for decay, factor := range map[string]func(taken int) float64{
			"constant": func(int) float64 { return 1 },
			"sqrt":     func(taken int) float64 { return math.Sqrt(float64(n) / float64(taken+n)) },
			"epoch":    func(taken int) float64 { return math.Pow(0.9, float64(taken/n)) },
		} {
			for _, update := range []Update{Dense, Sparse} {
				o := Options{Solver: "sgd", Update: update, Words: words{"decay": decay}}
				f.against(t, o, func(x []float64, i, taken int) {
					eta := naiveStep * factor(taken)
					slope := f.book.Slope(i, x)
					for j, a := range f.book.Rows[i] {
						if update == Dense {
							x[j] -= eta * (slope*a + f.book.Lambda*x[j])
						} else if a != 0 {
							x[j] = (x[j] - eta*slope*a) / (1 + eta*f.book.Lambda/shares[j])
						}
					}
				})
			}
		}
	}
}

func TestCentralVRMatchesItsAlgorithm(t *testing.T) {
	for _, f := range smallFixtures() {
		n, d := f.Dims()
		stored := make([]float64, n)
		mean := make([]float64, d)
		running := make([]float64, d)
		f.against(t, Options{Solver: "centralvr", Update: Dense}, func(x []float64, i, taken int) {
			if taken%n == 0 {
				mean, running = running, make([]float64, d)
			}
			slope := f.book.Slope(i, x)
			floats.Scale(1-naiveStep*f.book.Lambda, x)
			floats.AddScaled(x, -naiveStep*(slope-stored[i]), f.book.Rows[i])
			floats.AddScaled(x, -naiveStep, mean)
			floats.AddScaled(running, slope/float64(n), f.book.Rows[i])
			stored[i] = slope
		})
	}
}

func TestASCDMatchesItsAlgorithm(t *testing.T) {
	for _, f := range smallFixtures() {
		f.against(t, Options{Solver: "ascd"}, func(x []float64, j, _ int) {
			x[j] -= naiveStep * float64(len(x)) * f.book.Gradient(x)[j]
		})
	}
}

func TestHSAGSpansSAGAAndSVRG(t *testing.T) {
	f := smallFixtures()[0]
	for _, update := range []Update{Dense, Sparse} {
		for solver, share := range map[string]float64{"saga": 1, "svrg": 0} {
			o := Options{Solver: solver, Update: update, Step: naiveStep, MaxPasses: 6}
			want := f.solve(t, o)
			o.Solver, o.Parameters, o.Epoch = "hsag", numbers{"saga_share": share}, 1
			got := f.solve(t, o)
			if !slices.Equal(got.Weights, want.Weights) || got.StoredGradients != want.StoredGradients {
				t.Errorf("%s: HSAG with a share of %v is not %s", update, share, solver)
			}
		}
	}
}
