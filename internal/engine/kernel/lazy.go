package kernel

// LazyCell is one coordinate of a lazy iterate, whose value after t steps is Sparse − t·Drift.
type LazyCell struct {
	Sparse   float64
	Drift    float64 // η times the full gradient at the snapshot.
	Pull     float64 // η·r/p.
	Snapshot float64
}

// LazyDot returns the row's product with the iterate after t steps.
//
//go:norace
func LazyDot(cells []LazyCell, indices []int32, values []float64, t float64) float64 {
	var sparse, drift float64
	for k, j := range indices {
		c, v := at(cells, j), *at(values, k)
		sparse += v * c.Sparse
		drift += v * c.Drift
	}
	return sparse - t*drift
}

// LazyStep applies the sparse part of step t: the loss's and the regulariser's change since the snapshot.
//
//go:norace
func LazyStep(cells []LazyCell, indices []int32, values []float64, alpha, t float64) {
	for k, j := range indices {
		c := at(cells, j)
		sparse := c.Sparse
		c.Sparse = sparse - alpha**at(values, k) - c.Pull*(sparse-t*c.Drift-c.Snapshot)
	}
}
