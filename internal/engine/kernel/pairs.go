package kernel

// Pair is a coordinate with the factor by which changes to it are magnified.
type Pair struct{ X, Scale float64 }

// pairDotGo is PairDot without assembly.
//
//go:norace
func pairDotGo(pairs []Pair, indices []int32, values []float64) float64 {
	var s0, s1 float64
	k := 0
	for ; k+2 <= len(indices); k += 2 {
		j := (*[2]int32)(pointer(indices, k))
		v := (*[2]float64)(pointer(values, k))
		s0 += v[0] * at(pairs, j[0]).X
		s1 += v[1] * at(pairs, j[1]).X
	}
	if k < len(indices) {
		s0 += *at(values, k) * at(pairs, *at(indices, k)).X
	}
	return s0 + s1
}

// pairAxpyGo is PairAxpy without assembly.
//
//go:norace
func pairAxpyGo(pairs []Pair, indices []int32, values []float64, alpha float64) {
	for k, j := range indices {
		p := at(pairs, j)
		p.X += alpha * *at(values, k) * p.Scale
	}
}

// PairNorm returns the sum of Scale·value² over the row.
func PairNorm(pairs []Pair, indices []int32, values []float64) float64 {
	var sum float64
	for k, j := range indices {
		v := *at(values, k)
		sum += v * v * at(pairs, j).Scale
	}
	return sum
}
