package solvers

import (
	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/tally"
)

// PassAlgorithm is a method that works in whole passes over the rows, such as L-BFGS. It keeps its own x.
type PassAlgorithm interface {
	// Iterate runs one iteration, which counts as a step, and reports whether x has changed.
	Iterate() bool

	// X returns x itself. It is scored after each iteration.
	X() []float64
}

// Passes shares a PassAlgorithm's work among the run's threads. A thread always gets the same rows and
// the same features, so sums that are kept by thread repeat bit for bit.
type Passes struct {
	core    *engine.Engine
	options Options
	turns   []tally.Turns // By thread, in case the algorithm keeps rows and goes over them again.
}

// Rows returns n.
func (p *Passes) Rows() int { return p.core.P.N }

// Features returns d, the length of x.
func (p *Passes) Features() int { return p.core.P.Cols }

// Lambda returns λ.
func (p *Passes) Lambda() float64 { return p.core.P.Reg.Convexity() }

// L1 returns the weight of the L1 term, which is 0 unless the method is Proximal.
func (p *Passes) L1() float64 { return p.core.P.Reg.L1() }

// Options returns the run's options, with the defaults and any step filled in.
func (p *Passes) Options() Options { return p.options }

// OverRows has the threads call work for every row, which counts as a pass.
// If the run is over or has no pass left, it only reports false.
func (p *Passes) OverRows(work func(thread, i int, row Row)) bool {
	p.book(0)
	passed := p.core.Pass(func(thread, lo, hi int) {
		for i := lo; i < hi; i++ {
			work(thread, i, Row{p.core.P, i, &p.turns[thread]})
		}
	})
	p.book(p.Rows())
	return passed
}

// OverFeatures has each thread call work for its features, which are those from lo to hi-1.
func (p *Passes) OverFeatures(work func(thread, lo, hi int)) { p.core.OverFeatures(work) }

// book counts the rows that have been touched, beyond so many that are counted already.
func (p *Passes) book(counted int) {
	touched := 0
	for k := range p.turns {
		touched += p.turns[k].Beyond(0)
	}
	p.core.Book(max(touched-counted, 0))
}

// startPasses returns a registered method of whole passes, as the engine runs it.
func (m *Method) startPasses(core *engine.Engine, o Options) engine.PassMethod {
	p := &Passes{core: core, options: o, turns: make([]tally.Turns, core.Threads)}
	return countedPasses{m.NewPasses(p), p}
}

type countedPasses struct {
	PassAlgorithm
	passes *Passes
}

func (c countedPasses) Iterate() bool {
	defer c.passes.book(0)
	return c.PassAlgorithm.Iterate()
}

func (c countedPasses) X() []float64 { return checkLength(c.PassAlgorithm.X(), c.passes.core.P) }
