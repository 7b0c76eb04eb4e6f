//go:build !purego

package kernel

// SparseDot returns the sum of values[k]·x[indices[k]].
func SparseDot(x []float64, indices []int32, values []float64) float64 {
	if useAVX2 {
		return sparseDotAVX2(x, indices, values)
	}
	return sparseDotGo(x, indices, values)
}

// SparseAxpy adds alpha·values[k] to x[indices[k]].
func SparseAxpy(x []float64, indices []int32, values []float64, alpha float64) {
	if useAVX2 {
		sparseAxpyAVX2(x, indices, values, alpha)
	} else {
		sparseAxpyGo(x, indices, values, alpha)
	}
}

// PairDot is SparseDot on pairs.
func PairDot(pairs []Pair, indices []int32, values []float64) float64 {
	if useAVX2 {
		return pairDotAVX2(pairs, indices, values)
	}
	return pairDotGo(pairs, indices, values)
}

// PairAxpy adds alpha·Scale·value to each X of the row.
func PairAxpy(pairs []Pair, indices []int32, values []float64, alpha float64) {
	if useAVX2 {
		pairAxpyAVX2(pairs, indices, values, alpha)
	} else {
		pairAxpyGo(pairs, indices, values, alpha)
	}
}

// CellDot is SparseDot on cells.
func CellDot(cells []Cell, indices []int32, values []float64) float64 {
	if useAVX2 {
		return cellDotAVX2(cells, indices, values)
	}
	return cellDotGo(cells, indices, values)
}

// CellStep sets X to (X − alpha·value − Drift)·Shrink on the row's support.
func CellStep(cells []Cell, indices []int32, values []float64, alpha float64) {
	if useAVX2 {
		cellStepAVX2(cells, indices, values, alpha)
	} else {
		cellStepGo(cells, indices, values, alpha)
	}
}

// CellLearn adds beta·row to the mean gradient.
func CellLearn(cells []Cell, indices []int32, values []float64, beta float64) {
	if useAVX2 {
		cellLearnAVX2(cells, indices, values, beta)
	} else {
		cellLearnGo(cells, indices, values, beta)
	}
}

// CellStepLearn is CellStep and then CellLearn in one sweep.
func CellStepLearn(cells []Cell, indices []int32, values []float64, alpha, beta float64) {
	if useAVX2 {
		cellStepLearnAVX2(cells, indices, values, alpha, beta)
	} else {
		cellStepLearnGo(cells, indices, values, alpha, beta)
	}
}

// CellProx is CellStep with an L1 term of that weight, which pulls X towards 0 by l1·Weight before it shrinks.
func CellProx(cells []Cell, indices []int32, values []float64, alpha, l1 float64) {
	if useAVX2 {
		cellProxAVX2(cells, indices, values, alpha, l1)
	} else {
		cellProxGo(cells, indices, values, alpha, l1)
	}
}

// CellProxLearn is CellProx and then CellLearn in one sweep.
func CellProxLearn(cells []Cell, indices []int32, values []float64, alpha, beta, l1 float64) {
	if useAVX2 {
		cellProxLearnAVX2(cells, indices, values, alpha, beta, l1)
	} else {
		cellProxLearnGo(cells, indices, values, alpha, beta, l1)
	}
}

//go:noescape
func sparseDotAVX2(x []float64, indices []int32, values []float64) float64

//go:noescape
func sparseAxpyAVX2(x []float64, indices []int32, values []float64, alpha float64)

//go:noescape
func pairDotAVX2(pairs []Pair, indices []int32, values []float64) float64

//go:noescape
func pairAxpyAVX2(pairs []Pair, indices []int32, values []float64, alpha float64)

//go:noescape
func cellDotAVX2(cells []Cell, indices []int32, values []float64) float64

//go:noescape
func cellStepAVX2(cells []Cell, indices []int32, values []float64, alpha float64)

//go:noescape
func cellLearnAVX2(cells []Cell, indices []int32, values []float64, beta float64)

//go:noescape
func cellStepLearnAVX2(cells []Cell, indices []int32, values []float64, alpha, beta float64)

//go:noescape
func cellProxAVX2(cells []Cell, indices []int32, values []float64, alpha, l1 float64)

//go:noescape
func cellProxLearnAVX2(cells []Cell, indices []int32, values []float64, alpha, beta, l1 float64)
