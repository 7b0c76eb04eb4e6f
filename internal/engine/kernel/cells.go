package kernel

// Cell keeps all that a sparse update needs of one coordinate in half a cache line,
// so that a nonzero costs one miss and not four. Below, p is the share of the rows that have the
// coordinate, and c and r are its linear and ridge terms. The assembly depends on the order of the fields.
type Cell struct {
	X      float64
	Drift  float64 // η·(ḡ + c)/p: the mean gradient's share of a step.
	Weight float64 // η/p.
	Shrink float64 // 1/(1 + η·r/p): the implicit regulariser.
}

// cellDotGo is CellDot without assembly.
//
//go:norace
func cellDotGo(cells []Cell, indices []int32, values []float64) float64 {
	var s0, s1, s2, s3 float64
	k := 0
	for ; k+4 <= len(indices); k += 4 {
		j := (*[4]int32)(pointer(indices, k))
		v := (*[4]float64)(pointer(values, k))
		s0 += v[0] * at(cells, j[0]).X
		s1 += v[1] * at(cells, j[1]).X
		s2 += v[2] * at(cells, j[2]).X
		s3 += v[3] * at(cells, j[3]).X
	}
	for ; k < len(indices); k++ {
		s0 += *at(values, k) * at(cells, *at(indices, k)).X
	}
	return (s0 + s1) + (s2 + s3)
}

// cellStepGo is CellStep without assembly.
//
//go:norace
func cellStepGo(cells []Cell, indices []int32, values []float64, alpha float64) {
	for k, j := range indices {
		c := at(cells, j)
		c.X = (c.X - c.Drift - alpha**at(values, k)) * c.Shrink
	}
}

// CellStepBox is CellStep followed by a projection.
//
//go:norace
func CellStepBox(cells []Cell, indices []int32, values []float64, alpha float64, box Box) {
	for k, j := range indices {
		c := at(cells, j)
		c.X = box.Clamp((c.X - c.Drift - alpha**at(values, k)) * c.Shrink)
	}
}

// CellStepScaled is CellStepBox for a step that is ratio times the one in the cells. Alpha is already scaled.
//
//go:norace
func CellStepScaled(cells []Cell, indices []int32, values []float64, alpha, ratio float64, box Box) {
	for k, j := range indices {
		c := at(cells, j)
		c.X = box.Clamp((c.X - ratio*c.Drift - alpha**at(values, k)) * rescale(c.Shrink, ratio))
	}
}

// rescale turns 1/(1 + h) into 1/(1 + ratio·h).
func rescale(shrink, ratio float64) float64 { return shrink / (shrink + ratio*(1-shrink)) }

// cellLearnGo is CellLearn without assembly.
//
//go:norace
func cellLearnGo(cells []Cell, indices []int32, values []float64, beta float64) {
	for k, j := range indices {
		c := at(cells, j)
		c.Drift += beta * *at(values, k) * c.Weight
	}
}

// cellStepLearnGo is CellStepLearn without assembly.
//
//go:norace
func cellStepLearnGo(cells []Cell, indices []int32, values []float64, alpha, beta float64) {
	for k, j := range indices {
		c, v := at(cells, j), *at(values, k)
		drift := c.Drift
		c.X = (c.X - drift - alpha*v) * c.Shrink
		c.Drift = drift + beta*v*c.Weight
	}
}
