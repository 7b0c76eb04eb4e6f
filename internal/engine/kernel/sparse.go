package kernel

// sparseDotGo is SparseDot without assembly. It keeps four sums, so that an addition need not wait for the last.
//
//go:norace
func sparseDotGo(x []float64, indices []int32, values []float64) float64 {
	var s0, s1, s2, s3 float64
	k := 0
	for ; k+4 <= len(indices); k += 4 {
		j := (*[4]int32)(pointer(indices, k))
		v := (*[4]float64)(pointer(values, k))
		s0 += v[0] * *at(x, j[0])
		s1 += v[1] * *at(x, j[1])
		s2 += v[2] * *at(x, j[2])
		s3 += v[3] * *at(x, j[3])
	}
	for ; k < len(indices); k++ {
		s0 += *at(values, k) * *at(x, *at(indices, k))
	}
	return (s0 + s1) + (s2 + s3)
}

// sparseAxpyGo is SparseAxpy without assembly.
//
//go:norace
func sparseAxpyGo(x []float64, indices []int32, values []float64, alpha float64) {
	k := 0
	for ; k+4 <= len(indices); k += 4 {
		j := (*[4]int32)(pointer(indices, k))
		v := (*[4]float64)(pointer(values, k))
		*at(x, j[0]) += alpha * v[0]
		*at(x, j[1]) += alpha * v[1]
		*at(x, j[2]) += alpha * v[2]
		*at(x, j[3]) += alpha * v[3]
	}
	for ; k < len(indices); k++ {
		*at(x, *at(indices, k)) += alpha * *at(values, k)
	}
}

// AddSquares adds alpha·values[k]² to x[indices[k]]. Nil indices mean that values is a dense row.
func AddSquares(x []float64, indices []int32, values []float64, alpha float64) {
	if indices == nil {
		for j, v := range values {
			*at(x, j) += alpha * v * v
		}
		return
	}
	for k, j := range indices {
		v := *at(values, k)
		*at(x, j) += alpha * v * v
	}
}

// Load reads a coordinate that other threads may be writing.
//
//go:norace
func Load(p *float64) float64 { return *p }

// Gather sets into[k] to x[indices[k]], which other threads may be writing. Nil indices mean a dense row.
//
//go:norace
func Gather(into, x []float64, indices []int32) {
	if indices == nil {
		for j := range into {
			into[j] = *at(x, j)
		}
	}
	for k, j := range indices {
		*at(into, k) = *at(x, j)
	}
}
