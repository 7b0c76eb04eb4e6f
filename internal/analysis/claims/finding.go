package claims

import (
	"cmp"
	"math"
	"strings"
	"time"

	"github.com/vrbench/vrbench/internal/analysis/caveat"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/spec"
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

// Finding is one test: the verdict on one of a spec's claims for one data set.
type Finding struct {
	Spec    string `json:"spec"`
	Profile string `json:"profile"`
	Claim   string `json:"claim"`            // The claim's name in the spec.
	Says    string `json:"says"`             // The claim in words.
	Paper   string `json:"paper"`            // The paper's figure.
	Source  string `json:"source,omitempty"` // Where the paper says it.
	Own     bool   `json:"own"`              // The claim is the spec's, and no paper's.
	Test    string `json:"test"`             // What was compared, on which clock, and the bounds.

	DataKey string        `json:"data_key"` // The data's name in the spec.
	Data    string        `json:"data"`     // Its label, qualified by its kind.
	Kind    workload.Kind `json:"data_kind"`
	Scale   string        `json:"scale"`

	Ours     string  `json:"ours"`     // The median and the interval in words.
	Median   *Bounds `json:"median"`   // Nil without repetitions.
	Interval *Bounds `json:"interval"` // Nil with too few of them.
	Reps     int     `json:"reps"`     // Or rounds, for times from blocks.

	// Placement is that of the CPUs behind these numbers, and Latency their median probe.
	Placement metric.Placement `json:"placement,omitempty"`
	Latency   time.Duration    `json:"latency_ns,omitempty"`

	Verdict  Verdict  `json:"verdict"`
	Reason   string   `json:"reason,omitempty"`
	Evidence Evidence `json:"evidence"`
	// Basis names what keeps the evidence from being direct.
	Basis []string `json:"basis,omitempty"`
	// Capped is set if a step in the test was tuned to a cap or to the edge of its grid.
	Capped bool `json:"capped_step,omitempty"`
	// AtListEnd is set if another setting was tuned to an end of its tune list.
	AtListEnd bool `json:"at_list_end,omitempty"`
	// Theorem is set if the claim is a theorem's bound, and no experiment of the paper.
	Theorem bool `json:"theorem,omitempty"`
	// DecidedOn is set for a verdict on fewer threads or workers than the spec asks for, and names both.
	DecidedOn string `json:"decided_on,omitempty"`
	// OutsideRange is set if the median lies above or below what the paper reports, and says which.
	OutsideRange string `json:"outside_range,omitempty"`
	// Notes has the absolute numbers behind a ratio, and all that the verdict rests on or turns with.
	Notes []string `json:"notes,omitempty"`

	Machine machine.Info `json:"machine"`

	// The rest is for summaries.
	Short   string      `json:"-"` // As in the spec.
	Metric  spec.Metric `json:"-"`
	Caveats caveat.List `json:"-"`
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

// Answer words a verdict on what is a question or a control, and nobody's claim.
func (v Verdict) Answer() string {
	return cmp.Or(map[Verdict]string{Holds: "yes", InPart: "in part", Fails: "no"}[v], string(v))
}

// Outcome is the verdict with its reason.
func (f Finding) Outcome() string { return f.Evidence.Word(f.Verdict) + f.Qualification() }

// Qualification is what follows the verdict in the outcome.
func (f Finding) Qualification() (outcome string) {
	if f.Reason != "" {
		outcome += ": " + f.Reason
	}
	if asides := f.Asides(); asides != nil {
		outcome += " (" + strings.Join(asides, "; ") + ")"
	}
	return outcome
}

// Asides returns what must be said wherever the verdict is.
func (f Finding) Asides() (asides []string) {
	if f.DecidedOn != "" {
		asides = append(asides, "decided on "+f.DecidedOn)
	}
	if f.OutsideRange != "" {
		asides = append(asides, f.OutsideRange)
	}
	return append(asides, f.Caveats.Only(caveat.OfTuning...).Tags()...)
}
