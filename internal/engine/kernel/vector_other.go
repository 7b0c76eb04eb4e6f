//go:build !amd64 || purego

package kernel

// Vector names the instruction set of the dense kernels.
func Vector() string { return "go" }

// Dot returns x·y.
func Dot(x, y []float64) float64 { return dotGo(x, y) }

// Scale sets x to a·x.
func Scale(x []float64, a float64) { scaleGo(x, a) }

// Combine sets x to a·x + b·y.
func Combine(x []float64, a float64, y []float64, b float64) { combineGo(x, a, y, b) }

// Combine3 sets x to a·x + b·y + c·z.
func Combine3(x []float64, a float64, y []float64, b float64, z []float64, c float64) {
	combine3Go(x, a, y, b, z, c)
}

// Descend sets x to the projection of x − eta·(ridge∘x + mean).
func Descend(x, ridge, mean []float64, eta float64, box Box) { descendGo(x, ridge, mean, eta, box) }

// Prox sets x to Soft(a·x + b·y + c·z, threshold).
func Prox(x []float64, a float64, y []float64, b float64, z []float64, c, threshold float64) {
	proxGo(x, a, y, b, z, c, threshold)
}

// Exps replaces each number by its exponential, or beyond ±708 perhaps by that of ±708.
func Exps(x []float64) { expsGo(x) }
