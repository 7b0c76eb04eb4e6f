//go:build !purego

package kernel

// SparseDots sets dots[k] to the SparseDot of span k. It needs SpansAhead more spans than that, which it prefetches.
func SparseDots(x []float64, indices []int32, values []float64, spans []Span, dots []float64) {
	if useAVX2 {
		sparseDotsAVX2(x, indices, values, spans, dots)
	} else {
		sparseDotsGo(x, indices, values, spans, dots)
	}
}

//go:noescape
func sparseDotsAVX2(x []float64, indices []int32, values []float64, spans []Span, dots []float64)

// CellDots is SparseDots on cells.
func CellDots(cells []Cell, indices []int32, values []float64, spans []Span, dots []float64) {
	if useAVX2 {
		cellDotsAVX2(cells, indices, values, spans, dots)
	} else {
		cellDotsGo(cells, indices, values, spans, dots)
	}
}

//go:noescape
func cellDotsAVX2(cells []Cell, indices []int32, values []float64, spans []Span, dots []float64)

// SparseAxpys is SparseAxpy on each span in turn.
func SparseAxpys(x []float64, indices []int32, values []float64, spans []Span, alphas []float64) {
	if useAVX2 {
		sparseAxpysAVX2(x, indices, values, spans, alphas)
	} else {
		sparseAxpysGo(x, indices, values, spans, alphas)
	}
}

//go:noescape
func sparseAxpysAVX2(x []float64, indices []int32, values []float64, spans []Span, alphas []float64)

// CellSteps is CellStep on each span in turn.
func CellSteps(cells []Cell, indices []int32, values []float64, spans []Span, alphas []float64) {
	if useAVX2 {
		cellStepsAVX2(cells, indices, values, spans, alphas)
	} else {
		cellStepsGo(cells, indices, values, spans, alphas)
	}
}

//go:noescape
func cellStepsAVX2(cells []Cell, indices []int32, values []float64, spans []Span, alphas []float64)

// CellLearns is CellLearn on each span in turn.
func CellLearns(cells []Cell, indices []int32, values []float64, spans []Span, betas []float64) {
	if useAVX2 {
		cellLearnsAVX2(cells, indices, values, spans, betas)
	} else {
		cellLearnsGo(cells, indices, values, spans, betas)
	}
}

//go:noescape
func cellLearnsAVX2(cells []Cell, indices []int32, values []float64, spans []Span, betas []float64)

// CellStepsLearn is CellStepLearn on each span in turn.
func CellStepsLearn(cells []Cell, indices []int32, values []float64, spans []Span, alphas, betas []float64) {
	if useAVX2 {
		cellStepsLearnAVX2(cells, indices, values, spans, alphas, betas)
	} else {
		cellStepsLearnGo(cells, indices, values, spans, alphas, betas)
	}
}

//go:noescape
func cellStepsLearnAVX2(cells []Cell, indices []int32, values []float64, spans []Span, alphas, betas []float64)

// HessianProduct sets, for each row k, rates[k] to row·x, and adds curvatures[k]·rates[k]·row to sum.
func HessianProduct(x []float64, indices []int32, values []float64, offsets []int64, curvatures, rates, sum []float64) {
	if useAVX2 {
		hessianProductAVX2(x, indices, values, offsets, curvatures, rates, sum)
	} else {
		hessianProductGo(x, indices, values, offsets, curvatures, rates, sum)
	}
}

//go:noescape
func hessianProductAVX2(
	x []float64, indices []int32, values []float64, offsets []int64, curvatures, rates, sum []float64,
)
