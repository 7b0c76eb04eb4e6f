package theory

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// analysedHSAG is Algorithm 1 of Reddi et al. under the HSAG schedule, with a whole point αᵢ for
// each row and consistent reads that are τ steps old. Theorems 1 and 3 bound the factor on
//
//	f(x̃) − f* + G̃/γ,  where G̃ = (1/n) Σ over S of fᵢ(αᵢ) − fᵢ(x*) − ∇fᵢ(x*)·(αᵢ − x*).
type analysedHSAG struct {
	*problem
	eta, gamma float64
	steps, tau int
	inS        []bool // Rows in S are renewed when they are visited, as in SAGA; the others once an epoch.
	table      *table
	snapshot   distuv.Categorical // Which of an epoch's iterates becomes x̃.
}

func newSerialHSAG(p *problem, s Setting) algorithm  { return newHSAG(p, s, reddi1(s).gamma) }
func newDelayedHSAG(p *problem, s Setting) algorithm { return newHSAG(p, s, reddi3(s).gamma) }

func newHSAG(p *problem, s Setting, gamma float64) *analysedHSAG {
	h := &analysedHSAG{
		problem: p, eta: s.Options.Step, gamma: gamma, steps: int(s.epochSteps()), tau: s.Options.MaxDelay,
		inS: make([]bool, p.N), table: newTable(p),
	}

	// Spread S evenly over the rows.
	share, given := s.Options.Parameters["saga_share"]
	if !given {
		share = 0.5
	}
	for i := range h.inS {
		h.inS[i] = int(float64(i+1)*share) > int(float64(i)*share)
	}

	// An iterate's chance to be the snapshot falls by 1 − 1/κ with each step before the last.
	weights := make([]float64, h.steps)
	for k := range weights {
		weights[k] = math.Pow(1-1/s.kappa(), float64(h.steps-1-k))
	}
	h.snapshot = distuv.NewCategorical(weights, p.rng)
	return h
}

// A pendingStep has been read and is not yet written.
type pendingStep struct {
	row              int
	point, direction []float64
}

func (h *analysedHSAG) epoch() float64 {
	before := h.lyapunov()

	// The rows outside S move to the snapshot, as in SVRG.
	for i, inS := range h.inS {
		if !inS {
			h.table.move(i, slices.Clone(h.x))
			h.count(0, 1)
		}
	}

	// Reads run τ steps ahead of writes, and wait in a queue.
	chosen := int(h.snapshot.Rand())
	var snapshot []float64
	var pending []pendingStep
	for written := range h.steps {
		if written == chosen {
			snapshot = slices.Clone(h.x)
		}
		// No read reaches back into the epoch before.
		for len(pending) <= h.tau && written+len(pending) < h.steps {
			i := h.rng.IntN(h.N)
			pending = append(pending, pendingStep{i, slices.Clone(h.x), h.table.direction(i, h.x)})
		}
		step := pending[0]
		pending = pending[1:]
		floats.AddScaled(h.x, -h.eta, step.direction)
		if h.inS[step.row] {
			h.table.move(step.row, step.point)
		}
	}
	copy(h.x, snapshot)
	h.count(h.steps, 0)
	return h.lyapunov() / before
}

// lyapunov returns f(x) − f* + G̃/γ.
func (h *analysedHSAG) lyapunov() float64 {
	var sum float64
	for i, inS := range h.inS {
		if inS {
			sum += h.divergence(i, h.table.points[i])
		}
	}
	return h.gap(h.x) + sum/float64(h.N)/h.gamma
}
