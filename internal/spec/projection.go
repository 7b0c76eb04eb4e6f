package spec

// A Projection clears the part of a cell's key that is to be ignored. Cells with equal projections are alike.
type Projection func(Cell) Cell

// WithoutSweep is the projection that ignores the sweep.
func WithoutSweep(c Cell) Cell {
	c.Sweep = ""
	return c
}

// WithoutData is the projection that ignores the data.
func WithoutData(c Cell) Cell {
	c.Data = ""
	return c
}

// Without is the projection that ignores the axis.
func (a *Axis) Without(c Cell) Cell { return a.With(c, 0) }

// WithoutSetting is the projection that ignores the threads and every axis.
func WithoutSetting(c Cell) Cell { return Cell{Sweep: c.Sweep, Data: c.Data, Variant: c.Variant} }

// WithoutMethod is the projection under which cells compete for the least time. It ignores the sweep, the variant
// and the axes that are theirs to choose.
func WithoutMethod(c Cell) Cell {
	c.Sweep, c.Variant = "", ""
	return c.without(anyValue)
}

// SerialBase returns the cell on one thread, and rid of all that slows it on purpose.
func (c Cell) SerialBase() Cell {
	c.Threads = 1
	return c.without(zeroValue)
}

func (c Cell) without(kind serialBase) Cell {
	for _, a := range Axes {
		if a.serialBase == kind {
			c = a.Without(c)
		}
	}
	return c
}
