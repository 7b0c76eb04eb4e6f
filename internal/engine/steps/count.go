package steps

import (
	"sync"

	"github.com/vrbench/vrbench/internal/engine/tally"
)

// Loose counts rows for any thread. They are meant for work between steps, but an algorithm may keep them.
type Loose struct {
	mutex sync.Mutex
	turns tally.Turns
}

// Touch implements tally.Counter.
func (l *Loose) Touch(i int, use tally.Use) {
	l.mutex.Lock()
	l.turns.Touch(i, use)
	l.mutex.Unlock()
}

// BookLoose counts the rows that the algorithm has touched since its last step.
func (r *Run) BookLoose() {
	if rows := r.Loose.turns.Beyond(0); rows > 0 {
		r.Book(rows)
		r.Unseen = "it works on rows between its steps"
	}
}

// countVisits follows a stretch of steps. It returns their visits to rows, and brings the other counts up to date.
func (r *Run) countVisits(taken int64) int64 {
	var extraRows, recalled, declared int64
	for _, t := range r.Team {
		extraRows += t.Tally.Extra
		recalled += t.Recalled
		declared += t.Declared
		if t.Tally.Strayed {
			r.Unseen = "its steps touch other rows than their own"
		}
	}
	// Every visit counts as a gradient, so those that a step declares for its other rows are counted already.
	r.ExtraGradients = recalled + max(declared-extraRows, 0)
	visits := taken + extraRows - r.extraRows
	r.extraRows = extraRows

	// A method with shared vectors needs the entries to work out their changes. Any other has some use of its own.
	loose, uses := int64(r.Loose.turns.Beyond(0)), r.Used()
	if loose > 0 || uses&(tally.RawRead|tally.RawWrite) != 0 || uses&tally.Entries != 0 && uses&tally.OnVector == 0 {
		r.Unseen = "its steps work on vectors that are not the engine's"
	}
	return max(visits, loose)
}

// Used returns all that the steps so far have done along their own rows.
func (r *Run) Used() (uses tally.Use) {
	for _, t := range r.Team {
		uses |= t.Tally.Uses()
	}
	return uses
}
