package engine

import "slices"

// A hindsight keeps what it takes to say, once the optimum is known, where a run that knew it would have ended.
type hindsight struct {
	goal   Goal
	lowest float64

	// candidates has, in order, the checks that may turn out to be the first within the target.
	candidates []candidate
	spare      [][]float64

	arrived bool // A candidate has outlasted a later check.
	closed  bool // The run need no longer be checked after each epoch, and no later check is a candidate.
}

type candidate struct {
	check   int // In the trace.
	weights []float64
	clock   Clock
}

// note follows a check. It reports whether that is the first sign that the run has met its target.
func (h *hindsight) note(m *Monitor, value float64) (arrives bool) {
	if h.closed {
		return false
	}
	h.lowest = min(h.lowest, value)
	goal, check := h.goal, len(m.Trace)-1
	if goal.Optimum = h.lowest; goal.MayScale {
		goal.Target = goal.scaledTarget(m.startValue)
	}
	h.candidates = slices.DeleteFunc(h.candidates, func(c candidate) bool {
		missed := m.Trace[c.check].Gap-h.lowest > goal.Target
		if missed {
			h.spare = append(h.spare, c.weights)
		}
		return missed
	})

	// The last fifth of a steady run gains a hundredfold, so a candidate that has outlasted it is all but sure.
	// Wide weights must not take much more room than the data.
	age := 0
	if len(h.candidates) > 0 {
		age = check - h.candidates[0].check
	}
	h.closed = age >= max(2, check/5) || len(h.candidates) > 8+m.p.Stored/m.p.Cols
	if !h.closed && value-h.lowest <= goal.Target {
		var room []float64
		if last := len(h.spare) - 1; last >= 0 {
			room, h.spare = h.spare[last][:0], h.spare[:last]
		}
		h.candidates = append(h.candidates, candidate{check, append(room, m.Weights...), m.Clock.clone()})
	}
	arrives, h.arrived = age > 0 && !h.arrived, h.arrived || age > 0
	return arrives
}

// Hindsight returns the monitor that a proving run would have ended with, had it known the optimum. That is nil if the
// run has not kept its weights at the first check within the target, or had none. The error is that of [NewMonitor].
func (m *Monitor) Hindsight(optimum, bound float64) (*Monitor, error) {
	known := &Monitor{Goal: m.hindsight.goal, startValue: m.startValue, Trace: slices.Clone(m.Trace)}
	known.Optimum, known.Bound = optimum, bound
	for k, at := range known.Trace {
		if at.Gap != Overflow {
			known.Trace[k].Gap -= optimum
		}
	}
	if err := known.begin(); err != nil || known.Status != "" {
		return nil, err
	}
	first := slices.IndexFunc(known.Trace, func(at Point) bool { return at.Gap <= known.Target })
	for _, c := range m.hindsight.candidates {
		if c.check == first {
			known.Trace, known.Weights, known.Clock = known.Trace[:first+1], c.weights, c.clock
			known.Clock.settle()
			known.judge(known.Trace[first], m.Trace[first].Gap)
			return known, nil
		}
	}
	return nil, nil
}
