package claims

import (
	"slices"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/lists"
)

// Divided returns the pairs of measured cells whose times an experiment divides by each other, and which must
// therefore be timed in the same blocks. The experiment may be only planned. A pair's cells have the same data, and
// the second has the first's threads or one.
func Divided(e *metric.Experiment) (pairs [][2]spec.Cell) {
	for _, p := range e.Spec.Panels {
		for _, data := range p.Data {
			pairs = append(pairs, dividedInPanel(e, p, data, p.X == spec.OverTau)...)
		}
	}
	if t := e.Spec.Table; t != nil {
		for _, data := range t.Data {
			pairs = append(pairs, dividedInPanel(e, t.AsPanel(), data, t.By == spec.ByData)...)
		}
	}
	for _, claim := range e.Spec.Claims {
		for _, data := range claim.Data {
			t := tester{e, claim}
			for _, c := range t.allPairings(t.quantity(data)) {
				pairs = append(append(pairs, e.Pairs(terms(c.sides)...)...), e.Pairs(terms(c.times)...)...)
			}
		}
	}

	// Each pair is given once, whichever way up it is divided.
	place := map[spec.Cell]int{}
	for k, c := range e.Cells {
		place[c.Cell] = k
	}
	for k, p := range pairs {
		if slices.Compare([]int{p[0].Threads, place[p[1]]}, []int{p[1].Threads, place[p[0]]}) < 0 {
			pairs[k] = [2]spec.Cell{p[1], p[0]}
		}
	}
	return lists.Distinct(pairs)
}

// dividedInPanel pairs all cells with each other if the panel seeks the best.
func dividedInPanel(e *metric.Experiment, p spec.Panel, data string, seeksBest bool) (pairs [][2]spec.Cell) {
	cells := e.ShownOn(p.Selection, data)
	for k, c := range cells {
		if p.Unit != nil {
			pairs = append(pairs, e.Pairs(metric.Term{Cell: c, Metric: spec.Metric(p.X)}, e.Term(p.UnitOn(c.Cell)))...)
		}
		for _, m := range p.Y {
			own := metric.Term{Cell: c, Metric: m}
			switch {
			case seeksBest:
				pairs = append(pairs, e.Pairs(own)...)
				for _, rival := range cells[:k] {
					pairs = append(pairs, e.Pairs(own, metric.Term{Cell: rival, Metric: m})...)
				}
			case p.Over != nil:
				pairs = append(pairs, e.Pairs(own, e.Term(p.Over.Or(own.Quantity())))...)
			default:
				pairs = append(pairs, e.Pairs(own)...)
			}
		}
	}
	return pairs
}

func terms(sides []side) (all []metric.Term) {
	for _, s := range sides {
		all = append(all, s.term())
	}
	return all
}
