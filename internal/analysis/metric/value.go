package metric

import (
	"cmp"
	"math"
	"slices"
	"time"

	"golang.org/x/perf/benchmath"

	"github.com/vrbench/vrbench/internal/machine"
)

// Confidence is that of every interval. It takes six samples.
const Confidence = 0.95

// Span is what is known of a number that is not negative. A run that missed its
// target took from its length to infinity, and one that diverged took infinitely long.
type Span struct{ Lo, Hi float64 }

var (
	inf     = math.Inf(1)
	unknown = Span{0, inf}   // It could be any number.
	never   = Span{inf, inf} // The cost of a run that diverged.
)

func exactly(v float64) Span { return Span{v, v} }

// Exact reports whether the span is one finite number.
func (s Span) Exact() bool { return s.Lo == s.Hi && s.Hi < inf }

// Over returns the span of the quotient. An end that is 0/0 or ∞/∞ is left as wide as it can be.
func (s Span) Over(other Span) Span {
	q := Span{s.Lo / other.Hi, s.Hi / other.Lo}
	if math.IsNaN(q.Lo) {
		q.Lo = 0
	}
	if math.IsNaN(q.Hi) {
		q.Hi = inf
	}
	return q
}

// Times returns the span of the product.
func (s Span) Times(other Span) Span { return s.Over(Span{1 / other.Hi, 1 / other.Lo}) }

// Value is a metric in each repetition of a cell, or in each round of its blocks.
type Value struct {
	Reps []Span
	// Missing says why there are no repetitions.
	Missing string
	// FromRate marks a speedup taken from steps per second, because runs were cut short.
	FromRate bool

	// Rounds has the number of each span's round. It is nil if the spans are simply the repetitions.
	Rounds []int
	// Placement is that of the runs on several threads, and Latency their median probe.
	Placement Placement
	Latency   time.Duration

	timings []timing // From which Reps and Rounds follow, unless it is nil.
	ratio   bool
	machine machine.Info // That which timed the runs, if any did.
}

// Over divides block by block or repetition by repetition, which pairs runs of one seed and of about one moment.
func (v Value) Over(other Value) Value { return v.pairwise(other, Span.Over) }

// Times multiplies likewise.
func (v Value) Times(other Value) Value { return v.pairwise(other, Span.Times) }

// AcrossMachines is why runs that were timed on unlike machines have no ratio.
const AcrossMachines = "the runs are from different machines, and no ratio is taken across those"

// pairwise drops what only one of the values has.
func (v Value) pairwise(other Value, combine func(Span, Span) Span) Value {
	result := Value{
		Missing: cmp.Or(v.Missing, other.Missing), FromRate: v.FromRate || other.FromRate,
		Placement: cmp.Or(v.Placement, other.Placement), ratio: true, machine: cmp.Or(v.machine, other.machine),
	}
	if result.machine != cmp.Or(other.machine, v.machine) {
		return Value{Missing: AcrossMachines}
	}
	if v.Missing == tooFewRounds { // The other's failure would be the cause.
		result.Missing = cmp.Or(other.Missing, v.Missing)
	}
	switch {
	case v.timings == nil && other.timings == nil:
		for k := range min(len(v.Reps), len(other.Reps)) {
			result.Reps = append(result.Reps, combine(v.Reps[k], other.Reps[k]))
		}
		return result
	case v.timings == nil:
		return other.pairwise(v, func(b, a Span) Span { return combine(a, b) })
	}
	own, partnerOf := v.partners(other)
	for _, t := range own {
		if partner, found := partnerOf(t); found {
			t.Span, t.dropped = combine(t.Span, partner.Span), t.dropped || partner.dropped
			t.latencies = slices.Concat(t.latencies, partner.latencies)
			result.timings = append(result.timings, t)
		}
	}
	return result.settled()
}

func (v Value) scaled(factor float64) Value {
	v.Reps, v.timings = slices.Clone(v.Reps), slices.Clone(v.timings)
	for k, s := range v.Reps {
		v.Reps[k] = Span{s.Lo * factor, s.Hi * factor}
	}
	for k, t := range v.timings {
		v.timings[k].Span = Span{t.Lo * factor, t.Hi * factor}
	}
	return v
}

// Bar returns the interval of the median, or the range if there are too few spans for one.
func (v Value) Bar() Span {
	if _, interval, enough := v.Summary(); enough {
		return interval
	}
	return v.Range()
}

// Median returns the median over the repetitions. Without any, it spans 0 to infinity.
func (v Value) Median() Span {
	median, _, _ := v.Summary()
	return median
}

// Range returns the least and the greatest of the repetitions.
func (v Value) Range() Span {
	r := Span{inf, 0}
	for _, s := range v.Reps {
		r = Span{min(r.Lo, s.Lo), max(r.Hi, s.Hi)}
	}
	return r
}

// Summary returns the median and, if there are enough repetitions, its distribution-free confidence interval.
// Rounds are few and their speeds fall into clusters, between which a plain median jumps. So theirs is the
// Hodges–Lehmann estimate: the median of the geometric means of all pairs.
func (v Value) Summary() (median, interval Span, enough bool) {
	median, interval, enough = v.plainSummary()
	const many = 100
	bounded := slices.ContainsFunc(v.Reps, func(s Span) bool { return !s.Exact() })
	if len(v.Rounds) == 0 || len(v.Rounds) > many || bounded {
		return median, interval, enough
	}
	var means []float64
	for k, a := range v.Reps {
		for _, b := range v.Reps[:k] {
			means = append(means, math.Sqrt(a.Lo*b.Lo))
		}
		means = append(means, a.Lo)
	}
	slices.Sort(means)
	centre := (means[(len(means)-1)/2] + means[len(means)/2]) / 2
	if enough {
		centre = min(max(centre, interval.Lo), interval.Hi)
	}
	return exactly(centre), interval, enough
}

func (v Value) plainSummary() (median, interval Span, enough bool) {
	if len(v.Reps) == 0 {
		return unknown, unknown, false
	}
	const huge = 1e300 // For infinity, which interpolation would turn into NaN.
	var los, his []float64
	for _, s := range v.Reps {
		los = append(los, min(s.Lo, huge))
		his = append(his, min(s.Hi, huge))
	}

	// An average of huge and an ordinary number stands for infinity too.
	restore := func(x float64) float64 {
		if x > huge/4 {
			return inf
		}
		return x
	}

	// The lower and the upper ends are summarised apart, and the result has the outer end of each.
	lo := benchmath.AssumeNothing.Summary(benchmath.NewSample(los, &benchmath.DefaultThresholds), Confidence)
	hi := benchmath.AssumeNothing.Summary(benchmath.NewSample(his, &benchmath.DefaultThresholds), Confidence)
	median = Span{restore(lo.Center), restore(hi.Center)}

	// With too few samples, benchmath gives an interval without ends.
	if math.IsInf(lo.Lo, -1) {
		return median, unknown, false
	}
	return median, Span{restore(lo.Lo), restore(hi.Hi)}, true
}
