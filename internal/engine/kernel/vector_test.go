package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

type vectorKernels struct {
	name     string
	dot      func(x, y []float64) float64
	scale    func(x []float64, a float64)
	combine  func(x []float64, a float64, y []float64, b float64)
	combine3 func(x []float64, a float64, y []float64, b float64, z []float64, c float64)
	descend  func(x, ridge, mean []float64, eta float64, box Box)
}

// implementations gains the assembly that this CPU can run.
var implementations = []vectorKernels{
	{"go", dotGo, scaleGo, combineGo, combine3Go, descendGo},
	{"chosen", Dot, Scale, Combine, Combine3, Descend},
}

func normals(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for j := range v {
		v[j] = rng.NormFloat64()
	}
	return v
}

func TestVectorKernelsAtEveryLengthAndAlignment(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	box := Box{-0.5, 0.7}
	for _, k := range implementations {
		for n := range 140 {
			for offset := range 8 {
				start := normals(rng, n+16)
				y := normals(rng, n+8)[7-offset:][:n]
				z := normals(rng, n+8)[offset/2:][:n]
				check := func(name string, run func(x []float64), want func(x float64, j int) float64) {
					got := slices.Clone(start)
					expected := slices.Clone(start)
					run(got[offset : offset+n])
					for j := range n {
						expected[offset+j] = want(start[offset+j], j)
					}
					if !floats.EqualApprox(got, expected, 1e-14) { // The margins catch a stray write.
						t.Fatalf("%s %s, length %d, offset %d:\n got %v\nwant %v",
							k.name, name, n, offset, got, expected)
					}
				}
				check("scale", func(x []float64) { k.scale(x, 0.3) }, func(x float64, _ int) float64 { return 0.3 * x })
				check("combine", func(x []float64) { k.combine(x, 0.3, y, -2) },
					func(x float64, j int) float64 { return 0.3*x - 2*y[j] })
				check("combine3", func(x []float64) { k.combine3(x, 0.3, y, -2, z, 5) },
					func(x float64, j int) float64 { return 0.3*x - 2*y[j] + 5*z[j] })
				check("descend", func(x []float64) { k.descend(x, y, z, 0.1, box) },
					func(x float64, j int) float64 { return min(max(x-0.1*(y[j]*x+z[j]), box.Lo), box.Hi) })
				x := start[offset : offset+n]
				if got, want := k.dot(x, y), floats.Dot(x, y); math.Abs(got-want) > 1e-12 {
					t.Fatalf("%s dot, length %d, offset %d: got %v, want %v", k.name, n, offset, got, want)
				}
			}
		}
		x := slices.Repeat([]float64{math.NaN()}, 21)
		k.descend(x, make([]float64, 21), make([]float64, 21), 1, box)
		if slices.ContainsFunc(x, func(v float64) bool { return !math.IsNaN(v) }) {
			t.Errorf("%s descend hides NaN: %v", k.name, x)
		}
	}
}

var sink float64

func BenchmarkVector(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{20, 64, 500, 10000} {
		x := normals(rng, n)
		y := normals(rng, n)
		z := normals(rng, n)
		for _, k := range implementations {
			for _, op := range []struct {
				name string
				run  func()
			}{
				{"dot", func() { sink = k.dot(x, y) }},
				{"scale", func() { k.scale(x, -1) }},
				{"combine", func() { k.combine(x, 0.5, y, 0.5) }},
				{"combine3", func() { k.combine3(x, 0.5, y, 0.5, z, 0.5) }},
				{"descend", func() { k.descend(x, y, z, 1e-3, Box{0.5, 1}) }},
			} {
				if k.name != "chosen" {
					name := fmt.Sprintf("kernel=%s/length=%d/isa=%s", op.name, n, k.name)
					b.Run(name, func(b *testing.B) { perNonzero(b, n, op.run) })
				}
			}
		}
	}
}

func perNonzero(b *testing.B, nonzeros int, run func()) {
	for b.Loop() {
		run()
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*nonzeros), "ns/nonzero")
}
