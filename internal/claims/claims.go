// Package claims judges a spec's claims against its records.
package claims

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/vrbench/vrbench/internal/metric"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/workload"
)

// Verdict is the outcome of a test.
type Verdict string

// A claim holds if our whole interval meets it, and fails if none of the interval does.
const (
	Holds       Verdict = "holds"
	Fails       Verdict = "fails"
	Undecided   Verdict = "undecided"
	NotTestable Verdict = "not testable"
)

// Verdicts lists them all.
var Verdicts = []Verdict{Holds, Fails, Undecided, NotTestable}

// Finding is the verdict on one claim for one data set.
type Finding struct {
	Spec    string `json:"spec"`
	Profile string `json:"profile"`
	Claim   string `json:"claim"`
	Says    string `json:"says"`
	Paper   string `json:"paper"` // The paper's figure.
	Test    string `json:"test"`  // What was compared, on which clock, and the bounds.

	DataKey string        `json:"data_key"`
	Data    string        `json:"data"`
	Kind    workload.Kind `json:"data_kind"`
	Scale   string        `json:"scale"`

	Ours     string  `json:"ours"`
	Median   *Bounds `json:"median"`
	Interval *Bounds `json:"interval"`
	Reps     int     `json:"reps"`

	Verdict Verdict `json:"verdict"`
	Reason  string  `json:"reason,omitempty"`
}

// Bounds is a metric.Span in which nil stands for infinity, which JSON lacks.
type Bounds struct {
	Lo *float64 `json:"lo"`
	Hi *float64 `json:"hi"`
}

func newBounds(s metric.Span) *Bounds {
	finite := func(v float64) *float64 {
		if math.IsInf(v, 0) {
			return nil
		}
		return &v
	}
	return &Bounds{finite(s.Lo), finite(s.Hi)}
}

// Outcome is the verdict with its reason.
func (f Finding) Outcome() string {
	if f.Reason == "" {
		return string(f.Verdict)
	}
	return string(f.Verdict) + ": " + f.Reason
}

// Judge returns the findings of all the experiments.
func Judge(experiments ...*metric.Experiment) []Finding {
	findings := []Finding{}
	for _, e := range experiments {
		for _, claim := range e.Spec.Claims {
			for _, data := range claim.Data {
				findings = append(findings, judge(e, claim, data))
			}
		}
	}
	return findings
}

// comparison is the claim's quantity, or its ratio to one other.
type comparison struct {
	cells   []*metric.Cell
	value   metric.Value
	words   string
	verdict Verdict
	reason  string
}

func judge(e *metric.Experiment, claim spec.Claim, data string) Finding {
	of := claim.Of.Or(spec.Quantity{Data: data})
	cell := e.Find(of)
	own := comparison{cells: []*metric.Cell{cell}, value: e.Measure(cell, of.Metric, of.To), words: describe(e, cell, of, nil, spec.Quantity{})}
	var all []comparison
	for _, over := range claim.Over {
		over := over.Or(of)
		other := e.Find(over)
		ratio := comparison{
			cells: []*metric.Cell{cell, other}, value: own.value.Over(e.Measure(other, over.Metric, over.To)),
			words: own.words + " ÷ " + describe(e, other, over, cell, of),
		}
		if other == cell && over.Metric == of.Metric && over.To == of.To {
			ratio.value = metric.Value{Missing: cmp.Or(cell.Skipped, "only "+e.Setting(cell)+" ran")}
		}
		all = append(all, ratio)
	}
	if all == nil {
		all = []comparison{own}
	}
	for k := range all {
		all[k].verdict, all[k].reason = decide(all[k].value, claim)
	}
	hardest := slices.MinFunc(all, func(a, b comparison) int { return harder(a, b, claim) })

	facts := e.Data(data).Facts
	if cell.Record != nil {
		facts = cell.Record.Data
	}
	f := Finding{
		Spec: e.Spec.Name, Profile: e.Spec.Profile, Claim: claim.Name, Says: claim.Says, Paper: claim.Paper,
		Test:    hardest.words + " " + boundsOf(claim),
		DataKey: data, Data: e.DataLabel(data), Kind: facts.Kind, Scale: facts.Scale(),
		Ours: hardest.value.String(), Reps: len(hardest.value.Reps), Verdict: hardest.verdict, Reason: hardest.reason,
	}
	if median, interval, enough := hardest.value.Summary(); enough {
		f.Median, f.Interval = newBounds(median), newBounds(interval)
	} else if f.Reps > 0 {
		f.Median = newBounds(median)
	}
	if metric.Sittings(hardest.cells...) > 1 && of.Metric.Timed() {
		f.Ours += " (several sittings)"
	}
	if lack := unmet(e, claim.Needs, facts, hardest.cells); lack != "" {
		f.Verdict, f.Reason = NotTestable, lack
	}
	return f
}

func decide(v metric.Value, claim spec.Claim) (Verdict, string) {
	least, most := *cmp.Or(claim.AtLeast, new(0.0)), *cmp.Or(claim.AtMost, new(math.Inf(1)))
	median, interval, enough := v.Summary()
	switch {
	case len(v.Reps) == 0:
		return NotTestable, v.Missing
	case !enough:
		return Undecided, "an interval needs 6 repetitions"
	case interval.Lo >= least && interval.Hi <= most:
		return Holds, ""
	case interval.Hi < least || interval.Lo > most:
		return Fails, ""
	case !median.Exact():
		return Undecided, "runs ended short of the target"
	default:
		return Undecided, "the interval spans the bound"
	}
}

// harder orders comparisons so that the least is the one which decides the claim.
func harder(a, b comparison, claim spec.Claim) int {
	order := []Verdict{Fails, NotTestable, Undecided, Holds}
	margin := cmp.Compare(a.value.Median().Lo, b.value.Median().Lo)
	if claim.AtLeast == nil {
		margin = cmp.Compare(b.value.Median().Hi, a.value.Median().Hi)
	}
	return cmp.Or(slices.Index(order, a.verdict)-slices.Index(order, b.verdict), margin)
}

func unmet(e *metric.Experiment, needs spec.Needs, facts workload.Facts, cells []*metric.Cell) string {
	most := slices.MaxFunc(cells, func(a, b *metric.Cell) int { return a.Threads - b.Threads }).Threads
	switch {
	case needs.CPUs > e.Manifest.Machine.CPUs:
		return fmt.Sprintf("needs %d CPUs", needs.CPUs)
	case needs.CPUs > most:
		return fmt.Sprintf("needs a run on %d threads", needs.CPUs)
	case needs.Workers > most:
		return fmt.Sprintf("needs %d workers", needs.Workers)
	case needs.Profile != "" && needs.Profile != e.Spec.Profile:
		return "needs the size of the " + needs.Profile + " profile"
	case needs.Real && facts.Kind != workload.Real:
		return "needs the real data"
	default:
		return ""
	}
}

// describe words a quantity, leaving out what it shares with a base, if there is one.
func describe(e *metric.Experiment, c *metric.Cell, q spec.Quantity, base *metric.Cell, baseQuantity spec.Quantity) string {
	words := e.Spec.VariantNamed(c.Variant).Label
	if base != nil && c.Data != base.Data {
		words += " on " + e.DataLabel(c.Data)
	}
	if base == nil || e.Setting(c) != e.Setting(base) {
		words += " (" + e.Setting(c) + ")"
	}
	if base != nil && q.Metric == baseQuantity.Metric && q.To == baseQuantity.To {
		return words
	}
	name := e.Name(q.Metric, c.Mode)
	if q.Metric.Targeted() && c.Record != nil {
		name += " to " + metric.TargetName(cmp.Or(q.To, c.Target()))
	}
	return name + " of " + words
}

func boundsOf(claim spec.Claim) string {
	switch {
	case claim.AtMost == nil:
		return "≥ " + metric.Number(*claim.AtLeast)
	case claim.AtLeast == nil:
		return "≤ " + metric.Number(*claim.AtMost)
	default:
		return "is " + metric.Number(*claim.AtLeast) + " to " + metric.Number(*claim.AtMost)
	}
}
