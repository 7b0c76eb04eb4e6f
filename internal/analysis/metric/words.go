package metric

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/spec"
)

// DataLabel names the spec's data together with its kind, so that a stand-in never goes by the real name alone.
func (e *Experiment) DataLabel(name string) string {
	return e.Data(name).Facts.Qualify(e.Spec.DataNamed(name).Label)
}

// Label returns the name under which a cell's variant is shown.
func (e *Experiment) Label(c *Cell) string { return e.Spec.VariantNamed(c.Variant).Label }

// Count words a cell's threads or workers.
func (e *Experiment) Count(c *Cell) string { return c.Mode.Count(c.Threads, e.Manifest.MPI) }

// Setting is Count with the cell's place on the sweep's other axes.
func (e *Experiment) Setting(c *Cell) string { return c.Setting(e.Count(c)) }

// Absence words how a cell came to have no samples. Skipped has the reason.
func (c *Cell) Absence() string {
	if c.Failed {
		return "failed"
	}
	return "skipped"
}

// Name returns a metric's name for an axis or a column. That of a time says which clock it is on.
func (e *Experiment) Name(m spec.Metric, mode spec.Mode) string {
	name, special := map[spec.Metric]string{
		spec.Passes:          "effective passes",
		spec.Gradients:       "gradients / n",
		spec.Steps:           "steps / n",
		spec.StepSpan:        "span of workable steps",
		spec.FinalNormalised: "final normalised objective",
		spec.SpeedupOverBest: "speedup over best",
		spec.Contraction:     "factor per epoch",
		spec.Gap:             "gap to the optimum",
		spec.Gradient:        "relative gradient norm",
		spec.Normalised:      "normalised objective",
		spec.Rate:            "gap's factor per epoch",
		spec.Bound:           "theorem's bound",
		spec.Delay:           "mean delay",
		spec.Lost:            "share of writes lost",
		spec.Memory:          "bytes beyond the data",
		spec.SetupSeconds:    "seconds of set-up",
		spec.GradientSeconds: "seconds of full gradients",
		spec.StepSeconds:     "seconds of steps",
		spec.Stored:          "stored gradients / n",
	}[m]
	if !special {
		name = strings.ReplaceAll(string(m), "-", " ")
	}
	switch {
	case !m.Timed():
		return name
	case mode == spec.Modelled, mode == spec.OnCluster && !e.Manifest.MPI:
		return "modelled " + name
	default:
		return "measured " + name
	}
}

// TargetName words a target.
func TargetName(t spec.Target) string {
	switch t.Error {
	case spec.Progress:
		return fmt.Sprintf("%.6g%% of own progress", 100*t.Level)
	case spec.Gradient:
		return "gradient norm " + Number(t.Level)
	default:
		return strings.ReplaceAll(string(t.Error), "-", " ") + " " + Number(t.Level)
	}
}

// Enumerate joins words as a sentence lists them: "a, b and c".
func Enumerate(words []string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}

// AtMost keeps the first few words, and counts the rest.
func AtMost(few int, words []string) []string {
	if len(words) <= few {
		return words
	}
	return append(words[:few:few], fmt.Sprint(len(words)-few, " more"))
}

// Number formats v to three digits, or whole if it has up to six.
func Number(v float64) string {
	size := math.Abs(v)
	switch {
	case math.IsInf(v, 0):
		return "∞"
	case size >= 999.5 && size < 1e6: // From 999.5 on, 'g' would round to 1e+03.
		return strconv.FormatFloat(v, 'f', 0, 64)
	case size < 1e-3 && size > 0 || size >= 1e6:
		mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', 2, 64), "e")
		power, _ := strconv.Atoi(exponent)
		mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
		return fmt.Sprint(mantissa, "e", power)
	default:
		return strconv.FormatFloat(v, 'g', 3, 64)
	}
}

// format words a span as a number, a bound or a range, with number to write its ends.
func (s Span) format(number func(float64) string) string {
	switch {
	case s.Lo == s.Hi:
		return number(s.Lo)
	case s == unknown:
		return "unknown"
	case s.Hi == inf:
		return "≥ " + number(s.Lo)
	case s.Lo == 0:
		return "≤ " + number(s.Hi)
	default:
		return number(s.Lo) + " to " + number(s.Hi)
	}
}

func (s Span) String() string { return s.format(Number) }

// Brief words the median of a metric.
func (v Value) Brief(m spec.Metric) string {
	switch {
	case len(v.Reps) == 0:
		return "-"
	case m == spec.Memory || m == spec.BytesPerPass:
		return v.Median().format(machine.Bytes)
	case v.FromRate:
		return v.Median().String() + " (from steps/s)"
	default:
		return v.Median().String()
	}
}

// String words the median with its interval.
func (v Value) String() string {
	if _, interval, enough := v.Summary(); enough {
		return fmt.Sprintf("%s [%s, %s]", v.Brief(""), Number(interval.Lo), Number(interval.Hi))
	}
	return v.Brief("")
}

// String lists the counts that are not zero.
func (e Ends) String() string {
	names := []string{"converged", "budget", "timed out", "diverged"}
	var parts []string
	for k, count := range []int{e.Converged, e.Budget, e.TimedOut, e.Diverged} {
		if count > 0 {
			parts = append(parts, fmt.Sprint(count, " ", names[k]))
		}
	}
	return strings.Join(parts, ", ")
}
