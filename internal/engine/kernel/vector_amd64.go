//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// GODEBUG=cpu.avx512f=off or cpu.avx2=off turns these off.
var (
	useAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

	// VBMI2 rules out the CPUs that slow their clock for AVX-512.
	useAVX512 = useAVX2 && cpu.X86.HasAVX512F && cpu.X86.HasAVX512VBMI2
)

// wide is the length from which AVX-512 is faster than AVX2; see BenchmarkVector.
const wide = 64

// Vector names the instruction set of the dense kernels.
func Vector() string {
	switch {
	case useAVX512:
		return "avx512"
	case useAVX2:
		return "avx2"
	default:
		return "go"
	}
}

// Dot returns x·y.
func Dot(x, y []float64) float64 {
	switch {
	case useAVX512 && len(x) >= wide:
		return dotAVX512(x, y)
	case useAVX2:
		return dotAVX2(x, y)
	default:
		return dotGo(x, y)
	}
}

// Scale sets x to a·x.
func Scale(x []float64, a float64) {
	switch {
	case useAVX512 && len(x) >= wide:
		scaleAVX512(x, a)
	case useAVX2:
		scaleAVX2(x, a)
	default:
		scaleGo(x, a)
	}
}

// Combine sets x to a·x + b·y.
func Combine(x []float64, a float64, y []float64, b float64) {
	switch {
	case useAVX512 && len(x) >= wide:
		combineAVX512(x, a, y, b)
	case useAVX2:
		combineAVX2(x, a, y, b)
	default:
		combineGo(x, a, y, b)
	}
}

// Combine3 sets x to a·x + b·y + c·z.
func Combine3(x []float64, a float64, y []float64, b float64, z []float64, c float64) {
	switch {
	case useAVX512 && len(x) >= wide:
		combine3AVX512(x, a, y, b, z, c)
	case useAVX2:
		combine3AVX2(x, a, y, b, z, c)
	default:
		combine3Go(x, a, y, b, z, c)
	}
}

// Descend sets x to the projection of x − eta·(ridge∘x + mean).
func Descend(x, ridge, mean []float64, eta float64, box Box) {
	if useAVX2 {
		descendAVX2(x, ridge, mean, eta, box.Lo, box.Hi)
	} else {
		descendGo(x, ridge, mean, eta, box)
	}
}

// Prox sets x to Soft(a·x + b·y + c·z, threshold).
func Prox(x []float64, a float64, y []float64, b float64, z []float64, c, threshold float64) {
	switch {
	case useAVX2 && b == 0 && c == 0: // As for SGD on sparse rows.
		shrinkAVX2(x, a, threshold)
	case useAVX2:
		proxAVX2(x, a, y, b, z, c, threshold)
	default:
		proxGo(x, a, y, b, z, c, threshold)
	}
}

//go:noescape
func dotAVX2(x, y []float64) float64

//go:noescape
func dotAVX512(x, y []float64) float64

//go:noescape
func scaleAVX2(x []float64, a float64)

//go:noescape
func scaleAVX512(x []float64, a float64)

//go:noescape
func combineAVX2(x []float64, a float64, y []float64, b float64)

//go:noescape
func combineAVX512(x []float64, a float64, y []float64, b float64)

//go:noescape
func combine3AVX2(x []float64, a float64, y []float64, b float64, z []float64, c float64)

//go:noescape
func combine3AVX512(x []float64, a float64, y []float64, b float64, z []float64, c float64)

//go:noescape
func descendAVX2(x, ridge, mean []float64, eta, lo, hi float64)

//go:noescape
func proxAVX2(x []float64, a float64, y []float64, b float64, z []float64, c, threshold float64)

//go:noescape
func shrinkAVX2(x []float64, a, threshold float64)
