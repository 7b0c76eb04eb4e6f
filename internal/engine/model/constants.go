package model

// Revision must be raised with any change to what the model charges, so that modelled benchmarks get new names.
const Revision = 1

// Constants describe a machine, in seconds. They convert to solvers.MachineModel, which explains the fields.
type Constants struct {
	Name      string
	Disturbed bool

	PerRow          float64
	PerNonzero      float64
	PerCoordinate   float64
	PerAtomic       float64
	GradientNonzero float64
	PerFeature      float64
	Slowdown        float64

	Latency    float64
	ReadLine   float64
	WriteLine  float64
	AtomicLine float64
	SweepLine  float64

	ContestedLine   float64
	ContestedAtomic float64
}

// Hop returns the time for one move of a line. Latency is from a store until another core sees it, which
// takes two: the writer gets the line for itself, and then the reader gets a copy.
func (c *Constants) Hop() float64 { return c.Latency / 2 }

// ScaleWork multiplies the costs of a step's plain work.
func (c *Constants) ScaleWork(factor float64) {
	c.PerRow *= factor
	c.PerNonzero *= factor
	c.PerCoordinate *= factor
}
