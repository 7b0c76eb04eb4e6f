package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func plainSoft(v, threshold float64) float64 {
	return math.Copysign(math.Max(math.Abs(v)-threshold, 0), v)
}

// wantSoft demands a zero exactly, and a positive one, since weights are printed.
func wantSoft(t *testing.T, name string, got, want float64) {
	t.Helper()
	if math.Abs(got-want) > 1e-14 || want == 0 && math.Float64bits(got) != 0 || math.IsNaN(got) != math.IsNaN(want) {
		t.Fatalf("%s gives %v, want %v", name, got, want)
	}
}

func TestDenseProximalKernels(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for name, prox := range map[string]func([]float64, float64, []float64, float64, []float64, float64, float64){
		"Prox": Prox, "proxGo": proxGo, "ProxCAS": ProxCAS,
	} {
		for k := range 80 {
			n, on := k/2, float64(k%2) // Factors of 0 have a loop of their own.
			x, y, z := normals(rng, n+1), normals(rng, n), normals(rng, n)
			x[n/2] = math.NaN()
			got := slices.Clone(x)
			prox(got[:n], 0.3, y, -2*on, z, 0.5*on, 0.2)
			for j := range n {
				x[j] = plainSoft(0.3*x[j]+on*(0.5*z[j]-2*y[j]), 0.2)
			}
			for j := range x {
				wantSoft(t, name, got[j], x[j])
			}
		}
	}
}

func TestSparseProximalKernels(t *testing.T) {
	const width, alpha, l1 = 30, 0.7, 1.3
	rng := rand.New(rand.NewPCG(3, 4))
	for _, c := range []struct {
		name        string
		ratio, beta float64
		step        func([]Cell, []int32, []float64)
	}{
		{"CellProx", 1, 0, func(c []Cell, j []int32, v []float64) { CellProx(c, j, v, alpha, l1) }},
		{"cellProxGo", 1, 0, func(c []Cell, j []int32, v []float64) { cellProxGo(c, j, v, alpha, l1) }},
		{"CellProxLearn", 1, 2, func(c []Cell, j []int32, v []float64) { CellProxLearn(c, j, v, alpha, 2, l1) }},
		{"cellProxLearnGo", 1, 2, func(c []Cell, j []int32, v []float64) { cellProxLearnGo(c, j, v, alpha, 2, l1) }},
		{"CellProxScaled", 0.4, 0, func(c []Cell, j []int32, v []float64) { CellProxScaled(c, j, v, alpha, 0.4, l1) }},
		{"CellProxCAS", 0.4, 0, func(c []Cell, j []int32, v []float64) { CellProxCAS(c, j, v, alpha, 0.4, l1) }},
	} {
		for length := range width {
			const ridge = 0.5
			want := make([]Cell, width)
			for j := range want {
				weight := rng.Float64()
				want[j] = Cell{rng.NormFloat64(), rng.NormFloat64(), weight, 1 / (1 + ridge*weight)}
			}
			var indices []int32
			for _, j := range slices.Sorted(slices.Values(rng.Perm(width)[:length])) {
				indices = append(indices, int32(j))
			}
			values, got := normals(rng, length), slices.Clone(want)
			c.step(got, indices, values)
			for k, j := range indices {
				cell := &want[j]
				eta := c.ratio * cell.Weight
				cell.X = plainSoft(cell.X-c.ratio*cell.Drift-alpha*values[k], eta*l1) / (1 + eta*ridge)
				cell.Drift += c.beta * values[k] * cell.Weight
			}
			for j := range want {
				wantSoft(t, c.name, got[j].X, want[j].X)
				wantSoft(t, c.name+"'s drift", got[j].Drift, want[j].Drift)
			}
		}
	}
}
