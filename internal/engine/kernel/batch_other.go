//go:build !amd64 || purego

package kernel

// Without assembly, the kernels on many spans are loops over those on one.

// SparseDots sets dots[k] to the SparseDot of span k. It needs SpansAhead more spans than that, which it prefetches.
func SparseDots(x []float64, indices []int32, values []float64, spans []Span, dots []float64) {
	sparseDotsGo(x, indices, values, spans, dots)
}

// CellDots is SparseDots on cells.
func CellDots(cells []Cell, indices []int32, values []float64, spans []Span, dots []float64) {
	cellDotsGo(cells, indices, values, spans, dots)
}

// SparseAxpys is SparseAxpy on each span in turn.
func SparseAxpys(x []float64, indices []int32, values []float64, spans []Span, alphas []float64) {
	sparseAxpysGo(x, indices, values, spans, alphas)
}

// CellSteps is CellStep on each span in turn.
func CellSteps(cells []Cell, indices []int32, values []float64, spans []Span, alphas []float64) {
	cellStepsGo(cells, indices, values, spans, alphas)
}

// CellLearns is CellLearn on each span in turn.
func CellLearns(cells []Cell, indices []int32, values []float64, spans []Span, betas []float64) {
	cellLearnsGo(cells, indices, values, spans, betas)
}

// CellStepsLearn is CellStepLearn on each span in turn.
func CellStepsLearn(cells []Cell, indices []int32, values []float64, spans []Span, alphas, betas []float64) {
	cellStepsLearnGo(cells, indices, values, spans, alphas, betas)
}

// HessianProduct sets, for each row k, rates[k] to row·x, and adds curvatures[k]·rates[k]·row to sum.
func HessianProduct(x []float64, indices []int32, values []float64, offsets []int64, curvatures, rates, sum []float64) {
	hessianProductGo(x, indices, values, offsets, curvatures, rates, sum)
}

// PackedDots sets dots[k] to the product of row k with Soft(x, threshold). It prefetches any further rows.
func PackedDots(x, words []float64, rows []Packed, dots []float64, threshold float64) {
	packedDotsGo(x, words, rows, dots, threshold)
}

// PackedAxpys adds a multiple of each row to x.
func PackedAxpys(x, words []float64, rows []Packed, alphas []float64) {
	packedAxpysGo(x, words, rows, alphas)
}
