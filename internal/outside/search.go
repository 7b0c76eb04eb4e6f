package outside

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/vrbench/vrbench/internal/support/median"
	"github.com/vrbench/vrbench/solvers"
)

// Budgets are numbered by level, from 0 for the loosest.
const (
	levelsPerDecade = 8
	decades         = 16 // A tolerance below 1e-16 is lost in rounding.
)

// at returns the budget of a level.
func (b Budgets) at(level int) float64 {
	if b == Passes {
		return float64(level + 1)
	}
	return math.Pow(10, -float64(level)/levelsPerDecade)
}

// level is the inverse of at.
func (b Budgets) level(budget float64) int {
	if b == Passes {
		return int(budget) - 1
	}
	return int(math.Round(-levelsPerDecade * math.Log10(budget)))
}

// firstLevel returns the least level up to top at which ends is true, or top if there is none. It assumes that ends
// stays true from there on. From start it takes strides that double up to longest, and then bisects, so a start
// that is right costs two calls.
func firstLevel(start, top, longest int, ends func(level int) (bool, error)) (int, error) {
	lo, hi := -1, top+1 // The greatest level known to be false, and the least known to be true.
	level := start
	for stride := 1; lo+1 < hi; stride = min(2*stride, longest) {
		ended, err := ends(level)
		if err != nil {
			return 0, err
		}
		if ended {
			hi = level
		} else {
			lo = level
		}
		switch {
		case hi > top:
			level = min(lo+stride, top)
		case lo < 0:
			level = max(hi-stride, 0)
		default:
			level = (lo + hi) / 2
		}
	}
	return min(hi, top), nil
}

// search finds the loosest budget that ends the run, whether at the target or for another reason.
func (r *run) search(ctx context.Context, guess float64) error {
	budgets := r.program.Budgets
	top, longest := levelsPerDecade*decades, levelsPerDecade // Far too tight a tolerance may take very long.
	if budgets == Passes {
		top = max(budgets.level(r.options.MaxPasses), 0)
		longest = top + 1
	}
	start := 0
	if guess > 0 {
		start = min(max(budgets.level(guess), 0), top)
	}

	// A stride may overshoot to a budget that outlasts the deadline. That is a hang only if no looser one will do.
	scores, hangs := map[int]fitted{}, map[int]error{}
	level, err := firstLevel(start, top, longest, func(level int) (bool, error) {
		s, err := r.fit(ctx, level)
		failure, failed := errors.AsType[*Failure](err)
		if failed && failure.hung && len(scores) > 0 {
			hangs[level] = err
			return true, nil
		}
		scores[level] = s
		return s.status != "", err
	})
	if err != nil {
		return err
	}
	if hangs[level] != nil {
		return hangs[level]
	}

	last := scores[level]
	r.result.Budget, r.result.Runs = budgets.at(level), 1
	switch last.status {
	case "":
		last.status, last.reason = solvers.Budget, "missed the target"
	case solvers.Converged:
		// A repeat that misses the target, as one on racing threads may, gives no time.
		var middle fitted
		seconds := func(s fitted) float64 { return s.Seconds }
		middle, r.result.Runs, err = median.Of(last, seconds, func() (fitted, bool, error) {
			s, err := r.fit(ctx, level)
			return s, s.status == solvers.Converged, err
		})
		last.Seconds, last.probes = middle.Seconds, middle.probes
	}
	last.reason += fmt.Sprintf(" with %s %.3g", budgets, r.result.Budget)
	r.end(looser(scores, level, last.Point), last.score, last.probes)
	return err
}

// A fitted is the score of one budget, with the probes from before and after it.
type fitted struct {
	score
	probes [][]time.Duration
}

// fit has the solver start again from x = 0 with the budget of a level.
func (r *run) fit(ctx context.Context, level int) (fitted, error) {
	r.waited, r.prober.rounds = 0, nil
	at, err := r.ask(ctx, "run "+number(r.program.Budgets.at(level)), report{})
	if errors.Is(err, errDone) {
		return fitted{}, failf(`answered a budget with "done" in place of a report`)
	}
	if err != nil {
		return fitted{}, err
	}
	r.prober.probe()
	return fitted{r.score(at), r.prober.rounds}, nil
}

// looser returns the points of the levels below the last one. They are from separate fits, so it leaves out any
// that cost more than a later one, which would make the trace run backwards.
func looser(scores map[int]fitted, level int, last solvers.Point) []solvers.Point {
	var points []solvers.Point
	for _, k := range slices.Backward(slices.Sorted(maps.Keys(scores))) {
		if p := scores[k].Point; k < level && p.Seconds < last.Seconds && p.Passes <= last.Passes {
			points, last = append(points, p), p
		}
	}
	slices.Reverse(points)
	return points
}
