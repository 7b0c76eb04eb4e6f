package metric

import (
	"slices"
	"time"

	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/lists"
)

// This file has the arithmetic of values that were timed in blocks. Neighbouring blocks drift together, so such a
// value has one span for each round, which is the median of its blocks.

// fewestRounds is how many a value needs.
const fewestRounds = 3

type round struct {
	invocation int64
	number     int
}

// A moment is when something was timed.
type moment struct {
	block *store.Block // Nil for a whole round, or for a run that was in no block.
	round round
	rep   int
}

// A timing is a value at one moment.
type timing struct {
	moment
	Span
	dropped   bool            // A run behind it was disturbed, or under another placement.
	latencies []time.Duration // Of those runs that had several threads.
}

// rounds returns a timing for each round that has any left.
func rounds(timings []timing) (all []timing) {
	kept := lists.Filter(timings, func(t timing) bool { return !t.dropped })
	for _, blocks := range lists.GroupBy(kept, func(t timing) round { return t.round }) {
		whole := timing{moment: moment{nil, blocks[0].round, blocks[0].rep}}
		var spans Value
		for _, t := range blocks {
			spans.Reps, whole.latencies = append(spans.Reps, t.Span), append(whole.latencies, t.latencies...)
		}
		whole.Span = spans.Median()
		all = append(all, whole)
	}
	return all
}

const tooFewRounds = "under 3 rounds were undisturbed and on one placement of the CPUs"

// settled fills in what follows from a value's timings.
func (v Value) settled() Value {
	v.Reps, v.Rounds = nil, nil
	all := rounds(v.timings)
	if len(all) < fewestRounds {
		if v.Missing == "" {
			v.Missing = tooFewRounds
		}
		return v
	}
	var latencies []time.Duration
	for _, t := range all {
		v.Reps, v.Rounds = append(v.Reps, t.Span), append(v.Rounds, t.round.number)
		latencies = append(latencies, t.latencies...)
	}
	if slices.Sort(latencies); latencies != nil {
		v.Latency = latencies[len(latencies)/2]
	}
	return v
}

// partners returns v's timings, and a function that finds other's of the same moment. That is the same block if they
// have any in common, and else the same round. For a value without timings it is the same repetition.
func (v Value) partners(other Value) ([]timing, func(timing) (timing, bool)) {
	if other.timings == nil {
		return v.timings, func(t timing) (timing, bool) {
			if t.rep >= len(other.Reps) {
				return timing{}, false
			}
			return timing{Span: other.Reps[t.rep]}, true
		}
	}
	theirs := map[moment]timing{}
	find := func(t timing) (timing, bool) {
		partner, found := theirs[t.moment]
		return partner, found
	}
	for _, t := range other.timings {
		theirs[t.moment] = t
	}
	if slices.ContainsFunc(v.timings, func(t timing) bool { return t.block != nil && theirs[t.moment].block != nil }) {
		return v.timings, find
	}

	// Two ratios may come from different invocations, since neither then has a time divided across them.
	byRound := func(timings []timing) []timing {
		timings = slices.Clone(timings)
		for k := 0; v.ratio && other.ratio && k < len(timings); k++ {
			timings[k].round.invocation = 0
		}
		return rounds(timings)
	}
	clear(theirs)
	for _, t := range byRound(other.timings) {
		theirs[t.moment] = t
	}
	return byRound(v.timings), find
}
