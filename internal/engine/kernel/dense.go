package kernel

// DescendRow sets x to the projection of x − eta·(ridge∘x + mean) − alpha·row, writing each coordinate from
// first on once. The row's entries must all be among those. Nil indices mean that values is a dense row.
//
//go:norace
func DescendRow(
	first int, x, ridge, mean []float64, eta float64, box Box, indices []int32, values []float64, alpha float64,
) {
	next := first // The first coordinate that is not yet written.
	for k, v := range values {
		j := first + k
		if indices != nil {
			j = int(indices[k])
			Descend(x[next:j], ridge[next:j], mean[next:j], eta, box)
		}
		old := *at(x, j)
		*at(x, j) = box.Clamp(old - eta*(*at(ridge, j)*old+*at(mean, j)) - alpha*v)
		next = j + 1
	}
	Descend(x[next:], ridge[next:], mean[next:], eta, box)
}

// The pure-Go twins of the vector kernels.

//go:norace
func dotGo(x, y []float64) float64 {
	var s0, s1, s2, s3 float64
	j := 0
	for ; j+4 <= len(x); j += 4 {
		a := (*[4]float64)(pointer(x, j))
		b := (*[4]float64)(pointer(y, j))
		s0 += a[0] * b[0]
		s1 += a[1] * b[1]
		s2 += a[2] * b[2]
		s3 += a[3] * b[3]
	}
	for ; j < len(x); j++ {
		s0 += *at(x, j) * *at(y, j)
	}
	return (s0 + s1) + (s2 + s3)
}

//go:norace
func scaleGo(x []float64, a float64) {
	for j := range x {
		x[j] *= a
	}
}

//go:norace
func combineGo(x []float64, a float64, y []float64, b float64) {
	for j := range x {
		x[j] = a*x[j] + b**at(y, j)
	}
}

//go:norace
func combine3Go(x []float64, a float64, y []float64, b float64, z []float64, c float64) {
	for j := range x {
		x[j] = a*x[j] + b**at(y, j) + c**at(z, j)
	}
}

//go:norace
func descendGo(x, ridge, mean []float64, eta float64, box Box) {
	for j := range x {
		old := x[j]
		x[j] = box.Clamp(old - eta*(*at(ridge, j)*old+*at(mean, j)))
	}
}
