//go:build !amd64 || purego

package kernel

// SparseDot returns the sum of values[k]·x[indices[k]].
func SparseDot(x []float64, indices []int32, values []float64) float64 {
	return sparseDotGo(x, indices, values)
}

// SparseAxpy adds alpha·values[k] to x[indices[k]].
func SparseAxpy(x []float64, indices []int32, values []float64, alpha float64) {
	sparseAxpyGo(x, indices, values, alpha)
}

// PairDot is SparseDot on pairs.
func PairDot(pairs []Pair, indices []int32, values []float64) float64 {
	return pairDotGo(pairs, indices, values)
}

// PairAxpy adds alpha·Scale·value to each X of the row.
func PairAxpy(pairs []Pair, indices []int32, values []float64, alpha float64) {
	pairAxpyGo(pairs, indices, values, alpha)
}

// CellDot is SparseDot on cells.
func CellDot(cells []Cell, indices []int32, values []float64) float64 {
	return cellDotGo(cells, indices, values)
}

// CellStep sets X to (X − alpha·value − Drift)·Shrink on the row's support.
func CellStep(cells []Cell, indices []int32, values []float64, alpha float64) {
	cellStepGo(cells, indices, values, alpha)
}

// CellLearn adds beta·row to the mean gradient.
func CellLearn(cells []Cell, indices []int32, values []float64, beta float64) {
	cellLearnGo(cells, indices, values, beta)
}

// CellStepLearn is CellStep and then CellLearn in one sweep.
func CellStepLearn(cells []Cell, indices []int32, values []float64, alpha, beta float64) {
	cellStepLearnGo(cells, indices, values, alpha, beta)
}

// CellProx is CellStep with an L1 term of that weight, which pulls X towards 0 by l1·Weight before it shrinks.
func CellProx(cells []Cell, indices []int32, values []float64, alpha, l1 float64) {
	cellProxGo(cells, indices, values, alpha, l1)
}

// CellProxLearn is CellProx and then CellLearn in one sweep.
func CellProxLearn(cells []Cell, indices []int32, values []float64, alpha, beta, l1 float64) {
	cellProxLearnGo(cells, indices, values, alpha, beta, l1)
}
