package synth

import (
	"errors"
	"math/rand/v2"

	"github.com/vrbench/vrbench/datasets"
)

// Graph has arcs from a uniformly chosen vertex to one chosen in proportion to rank^−Skew,
// so that in-degrees follow a power law as those of word associations and of links do.
type Graph struct{ Skew float64 }

// Generate implements Model.
func (m Graph) Generate(shape Shape, seed uint64, rows []int) (*datasets.Dataset, error) {
	if shape.Features < 2 {
		return nil, errors.New("a graph needs two vertices")
	}
	targets := newUrn(shared(seed), zipf(shape.Features, m.Skew))
	arcs := make([]datasets.Arc, len(rows))
	eachRow(seed, rows, func(k int, rng *rand.Rand) {
		// The zero Arc is a self-loop, so this draws at least once, and again for each self-loop.
		for arcs[k].From == arcs[k].To {
			arcs[k] = datasets.Arc{From: rng.Int32N(int32(shape.Features)), To: targets.draw(rng)}
		}
	})
	return datasets.FromArcs(shape.Features, arcs)
}
