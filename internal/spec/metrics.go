package spec

import (
	"slices"

	"github.com/vrbench/vrbench/internal/support/suggest"
)

// Metric is a number that follows from a run's record.
type Metric string

// The metrics that are taken at a target.
const (
	Seconds         Metric = "seconds"
	Passes          Metric = "passes"
	Gradients       Metric = "gradients"
	Steps           Metric = "steps"
	Speedup         Metric = "speedup"
	SpeedupOverBest Metric = "speedup-over-best"
	WorkSpeedup     Metric = "work-speedup"
	Efficiency      Metric = "efficiency"
	StepSpan        Metric = "step-span"
)

// The metrics of a whole run.
const (
	FinalError       Metric = "final-error"
	FinalNormalised  Metric = "final-normalised"
	SecondsPerStep   Metric = "seconds-per-step"
	Rate             Metric = "rate"
	Contraction      Metric = "contraction"
	Bound            Metric = "bound"
	Steadiness       Metric = "steadiness"
	Delay            Metric = "delay"
	Lost             Metric = "lost"
	Memory           Metric = "memory"
	Stored           Metric = "stored"
	GradientsPerStep Metric = "gradients-per-step"
	MessagesPerPass  Metric = "messages-per-pass"
	BytesPerPass     Metric = "bytes-per-pass"
)

// Where a whole run's time went. The first three add up to it, and in the last one thread worked alone.
const (
	SetupSeconds    Metric = "setup-seconds"
	GradientSeconds Metric = "gradient-seconds"
	StepSeconds     Metric = "step-seconds"
	SerialSeconds   Metric = "serial-seconds"
)

// The metrics of test rows. They are of a whole run, and also errors along one.
const (
	TestError Metric = "test-error"
	TestLoss  Metric = "test-loss"
)

// The errors that a convergence panel can show.
const (
	Gap        Metric = "gap"
	Gradient   Metric = "gradient"
	Normalised Metric = "normalised" // 1 at the start, 0 at the lowest value that any run reached.
	Progress   Metric = "progress"   // For targets only: the share of a run's own total decrease.
)

var (
	targetedMetrics = []Metric{
		Seconds, Passes, Gradients, Steps, Speedup, SpeedupOverBest, WorkSpeedup, Efficiency, StepSpan,
	}
	runMetrics = []Metric{
		FinalError, FinalNormalised, SecondsPerStep, Rate, Contraction, Bound, Steadiness,
		Delay, Lost, Memory, Stored, GradientsPerStep, MessagesPerPass, BytesPerPass, TestError, TestLoss,
	}
	phaseMetrics = []Metric{SetupSeconds, GradientSeconds, StepSeconds, SerialSeconds}
	metrics      = slices.Concat(targetedMetrics, runMetrics, phaseMetrics)
	errorMetrics = []Metric{Gap, Gradient, Normalised, TestError, TestLoss}
	timedMetrics = []Metric{Seconds, Speedup, SpeedupOverBest, Efficiency, SecondsPerStep}
)

// Validate reports an unknown metric.
func (m Metric) Validate() error { return suggest.OneOf("metric", m, metrics) }

// Timed reports whether the metric needs a clock.
func (m Metric) Timed() bool { return slices.Contains(timedMetrics, m) || m.Phase() }

// Phase reports whether the metric is a part of a run's time.
func (m Metric) Phase() bool { return slices.Contains(phaseMetrics, m) }

// Targeted reports whether the metric is taken at a target.
func (m Metric) Targeted() bool { return slices.Contains(targetedMetrics, m) }

// HeldOut reports whether the metric is of test rows.
func (m Metric) HeldOut() bool { return m == TestError || m == TestLoss }

// Scaling reports whether the metric sets a run against one on a single thread.
func (m Metric) Scaling() bool {
	return m == Speedup || m == SpeedupOverBest || m == WorkSpeedup || m == Efficiency
}
