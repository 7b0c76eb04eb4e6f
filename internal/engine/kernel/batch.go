package kernel

// A Span is a matrix's stored entries from Start up to End. The assembly depends on the order of the fields.
type Span struct{ Start, End int64 }

// SpansAhead is how far ahead SparseDots and CellDots prefetch.
const SpansAhead = 6

func sparseDotsGo(x []float64, indices []int32, values []float64, spans []Span, dots []float64) {
	for k, s := range spans[:len(dots)] {
		dots[k] = SparseDot(x, indices[s.Start:s.End], values[s.Start:s.End])
	}
}

func cellDotsGo(cells []Cell, indices []int32, values []float64, spans []Span, dots []float64) {
	for k, s := range spans[:len(dots)] {
		dots[k] = CellDot(cells, indices[s.Start:s.End], values[s.Start:s.End])
	}
}

func sparseAxpysGo(x []float64, indices []int32, values []float64, spans []Span, alphas []float64) {
	for k, s := range spans {
		SparseAxpy(x, indices[s.Start:s.End], values[s.Start:s.End], alphas[k])
	}
}

func cellStepsGo(cells []Cell, indices []int32, values []float64, spans []Span, alphas []float64) {
	for k, s := range spans {
		CellStep(cells, indices[s.Start:s.End], values[s.Start:s.End], alphas[k])
	}
}

func cellLearnsGo(cells []Cell, indices []int32, values []float64, spans []Span, betas []float64) {
	for k, s := range spans {
		CellLearn(cells, indices[s.Start:s.End], values[s.Start:s.End], betas[k])
	}
}

func cellStepsLearnGo(cells []Cell, indices []int32, values []float64, spans []Span, alphas, betas []float64) {
	for k, s := range spans {
		CellStepLearn(cells, indices[s.Start:s.End], values[s.Start:s.End], alphas[k], betas[k])
	}
}

func hessianProductGo(
	x []float64, indices []int32, values []float64, offsets []int64, curvatures, rates, sum []float64,
) {
	for k := range rates {
		indices, values := indices[offsets[k]:offsets[k+1]], values[offsets[k]:offsets[k+1]]
		rates[k] = SparseDot(x, indices, values)
		SparseAxpy(sum, indices, values, curvatures[k]*rates[k])
	}
}
