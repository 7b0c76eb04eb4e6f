package split

import (
	"math"

	"github.com/vrbench/vrbench/internal/engine/steps"

	"github.com/vrbench/vrbench/internal/engine/objective"
)

// Revision must be raised with any change to the steps that split writes take,
// so that their benchmarks get new names.
const Revision = 1

// fullBatch returns the rows in a batch that is long against the cost of its messages,
// and yet stays in the cache from its read to its moves. It is also a small part of a pass, in which
// stored slopes grow old and a governor must have time to act.
func fullBatch(p *objective.Problem, threads int) int {
	const entriesPerBatch, batchesPerPass = 2400, 32
	entries := p.Work() / p.N / threads
	return max(1, min(entriesPerBatch/(entries+objective.RowCost), p.N/batchesPerPass))
}

// gain returns how far a step moves x along its row for each unit of error in its margin,
// given η times the loss's curvature, and the row's squared norm.
func gain(layout steps.Layout, etaCurvature, squaredNorm float64) float64 {
	if layout.Traits().FollowsGradients {
		return etaCurvature
	}
	return etaCurvature / (1 + etaCurvature*squaredNorm) // An implicit step never passes its own solution.
}

// SafeBatch estimates the most rows in a batch of steps of size eta under split writes.
//
// Steps on like rows correct the same error, and each does so unaware of those under way, which are one and a half
// batches on average. They overshoot once that delay, times the share of the error that a step corrects, passes π/2.
func SafeBatch(p *objective.Problem, layout steps.Layout, coherence objective.Coherence, threads int, eta float64) int {
	limit := 0.5
	if p.Logistic {
		limit = 0.7 // Its curvature is at the bound only at the start.
	}
	corrected := gain(layout, eta*p.MaxCurvature(), coherence.SquaredNorm) * coherence.Product
	full := fullBatch(p, threads)
	if corrected*float64(full) > limit {
		return max(1, int(limit/corrected))
	}
	return full
}

// A governor shortens the batch of split writes when the steps show that it is too long. SafeBatch
// only samples the rows, and so can miss a few that are much alike.
//
// In some batches the threads probe the largest move: just before they make it, they work its margin out again.
// That tells how wrong the move was for lack of the steps under way. Once steps overshoot, the error is as large as
// the move, whatever the method and however slowly the problem converges. Nothing is timed, so a run repeats.
type governor struct {
	most    int // The most rows in a batch.
	trusted int // The most batches in a round. It grows while all is well, so that little harm is done unseen.

	batch     int // The rows in the last one.
	shortened bool
	share     float64 // The errors' size over that of the moves, as a mean that fades.

	// These sum up the probes since the last decision.
	probes        int
	largest, rest squares // That of the largest move is kept apart.
}

// squares are those of some moves, and of their errors.
type squares struct{ moves, errors float64 }

// A probe is one thread's part of a row's margin: when the move was decided, and when it was made.
type probe struct {
	row          int
	move         float64 // η times the slope.
	stale, fresh float64
}

const (
	probesPerRound = 8   // It is also the number of batches in the first round.
	mostTrusted    = 128 // Batches in a round. The threads' meeting after so many costs next to nothing.
)

func newGovernor() governor { return governor{most: math.MaxInt32, trusted: probesPerRound} }

// note takes a probe whose margins are whole.
func (g *governor) note(p *objective.Problem, layout steps.Layout, eta float64, at probe) {
	one := squares{moves: at.move * at.move}
	if change := at.fresh - at.stale; change != 0 {
		curvature := (p.Slope(at.row, at.fresh) - p.Slope(at.row, at.stale)) / change
		wrong := gain(layout, eta*curvature, p.SquaredNorm(at.row)) * change
		one.errors = wrong * wrong
	}
	g.probes++
	if one.moves > g.largest.moves {
		one, g.largest = g.largest, one
	}
	g.rest.moves += one.moves
	g.rest.errors += one.errors
}

// decide follows a round whose batches had so many rows.
func (g *governor) decide(batch int) {
	const tolerated, fewestProbes = 0.3, 3
	g.batch = batch
	if g.probes < fewestProbes || g.rest.moves == 0 {
		return
	}
	// The largest move is left out, lest one chance meeting of two like rows decide.
	g.share = (g.share + math.Sqrt(g.rest.errors/g.rest.moves)) / 2
	g.probes, g.largest, g.rest = 0, squares{}, squares{}
	g.trusted = min(g.trusted+probesPerRound, mostTrusted)
	if g.share > tolerated {
		g.shorten(max(1.0/8, tolerated/g.share/2))
	}
}

// shorten multiplies the batch by a factor, unless it is one row already.
func (g *governor) shorten(factor float64) {
	if g.batch > 1 {
		*g = governor{most: max(1, int(factor*float64(g.batch))), trusted: probesPerRound, shortened: true}
	}
}

// rescue is for a run whose objective has risen far. It shortens the batch unless that has been done
// since its last call, and reports false if it cannot.
func (g *governor) rescue() bool {
	if !g.shortened {
		g.shorten(1.0 / 4)
	}
	shortened := g.shortened
	g.shortened = false
	return shortened
}
