package objective

import (
	"math"
	"runtime"
	"sync"

	"github.com/vrbench/vrbench/internal/engine/kernel"
)

// Evaluator scores points. It owns scratch space, so one goroutine uses it at a time.
type Evaluator struct {
	p        *Problem
	parts    int         // Goroutines that share an evaluation.
	partials [][]float64 // Of all parts but the first, which adds into the result itself.

	team func(task func(member int)) // Nil unless Borrow has lent one.
}

// NewEvaluator returns an Evaluator that spreads a large problem over the CPUs.
func NewEvaluator(p *Problem) *Evaluator {
	const (
		entriesPerPart = 50_000
		entriesPerRow  = 8 // A row's fixed cost.
		maxParts       = 16
	)
	parts := min(runtime.GOMAXPROCS(0), maxParts, 1+(p.Stored+entriesPerRow*p.Count)/entriesPerPart)
	if _, alone := p.Group.(Alone); !alone {
		parts = 1 // The other CPUs belong to other ranks.
	}
	return &Evaluator{p: p, parts: parts, partials: make([][]float64, parts)}
}

// Borrow has evaluations run on a team of threads until its next call, if the team is large enough.
// Its threads spin while they wait, and so would keep other goroutines from their CPUs.
func (e *Evaluator) Borrow(size int, team func(task func(member int))) {
	e.team = nil
	if size >= e.parts {
		e.team = team
	}
}

// split calls work on each part's share of 0 to n-1.
// Part 0 runs on the caller's goroutine, and split returns when all parts are done.
func (e *Evaluator) split(n int, work func(part, lo, hi int)) {
	if e.team != nil {
		e.team(func(part int) {
			if part < e.parts {
				work(part, n*part/e.parts, n*(part+1)/e.parts)
			}
		})
		return
	}
	var group sync.WaitGroup
	for part := 1; part < e.parts; part++ {
		group.Go(func() { work(part, n*part/e.parts, n*(part+1)/e.parts) })
	}
	work(0, 0, n/e.parts)
	group.Wait()
}

// accumulate sets out to the sum over the group of what work adds for its rows.
// The partial sums are kept between calls, so out must always have the same length.
func (e *Evaluator) accumulate(out []float64, work func(part, lo, hi int, into []float64)) {
	e.split(e.p.Count, func(part, lo, hi int) {
		into := out
		if part > 0 {
			if e.partials[part] == nil {
				e.partials[part] = make([]float64, len(out))
			}
			into = e.partials[part]
		}
		clear(into)
		work(part, lo, hi, into)
	})

	// The parts are added in a fixed order, so the result does not depend on which finished first.
	e.split(len(out), func(_, lo, hi int) {
		for _, partial := range e.partials[1:] {
			kernel.Combine(out[lo:hi], 1, partial[lo:hi], 1)
		}
	})
	e.p.Group.Sum(out)
}

// Evaluate returns f(x). Unless they are nil, it fills gradient with ∇f(x) and curvatures with each row's
// second derivative. Curvatures is filled only together with gradient, which leaves out any L1 term.
func (e *Evaluator) Evaluate(x, gradient, curvatures []float64) float64 {
	p, n := e.p, float64(e.p.N)
	losses := make([]float64, e.parts)
	penalties := make([]float64, e.parts)

	// The losses are summed over the rows, and then over the group.
	rows := func(part, lo, hi int, into []float64) {
		var loss compensated
		room := make([]float64, 2*Batch)
		for first := lo; first < hi; first += Batch {
			margins, slopes := room[:min(Batch, hi-first)], room[Batch:]
			for k := range margins {
				margins[k] = p.Dot(first+k, x)
			}
			p.addLosses(&loss, first, margins, slopes)
			if into == nil {
				continue
			}
			p.Slopes(first, margins, slopes)
			for k, margin := range margins {
				p.Add(first+k, into, slopes[k]/n)
				if curvatures != nil {
					curvatures[first+k] = p.Curvature(first+k, margin, slopes[k])
				}
			}
		}
		losses[part] = loss.value()
	}
	if gradient == nil {
		e.split(p.Count, func(part, lo, hi int) { rows(part, lo, hi, nil) })
	} else {
		e.accumulate(gradient, rows)
	}
	loss := []float64{total(losses)}
	p.Group.Sum(loss)

	// Every member of the group has all of x, so the penalty needs no sum over it.
	e.split(p.Cols, func(part, lo, hi int) {
		var penalty compensated
		p.Reg.addValue(&penalty, lo, x[lo:hi])
		if gradient != nil {
			p.Reg.addGradient(gradient[lo:hi], lo, x[lo:hi])
		}
		penalties[part] = penalty.value()
	})
	return loss[0]/n + total(penalties)
}

// Project turns the gradient that Evaluate gives into the least subgradient, which is 0 at the optimum.
func (p *Problem) Project(x, gradient []float64) {
	for j, g := range gradient {
		gradient[j] = p.Reg.Steepest(x[j], g)
	}
}

// compensated is Neumaier's sum, whose error does not grow with the number of terms.
type compensated struct{ sum, lost float64 }

// add keeps in lost what rounding takes from the smaller operand. The brackets must stay as they are.
func (c *compensated) add(v float64) {
	next := c.sum + v
	if math.Abs(c.sum) >= math.Abs(v) {
		c.lost += (c.sum - next) + v
	} else {
		c.lost += (v - next) + c.sum
	}
	c.sum = next
}

func (c *compensated) value() float64 { return c.sum + c.lost }

// total returns the compensated sum of values.
func total(values []float64) float64 {
	var sum compensated
	for _, v := range values {
		sum.add(v)
	}
	return sum.value()
}
