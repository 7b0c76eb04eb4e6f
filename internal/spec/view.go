package spec

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/vrbench/vrbench/internal/support/suggest"
)

// XAxis is a panel's x: one of the constants below, or the key of an [Axis].
type XAxis string

// The first three follow one run, and the rest go from cell to cell.
const (
	OverSeconds   XAxis = "seconds"
	OverPasses    XAxis = "passes"
	OverGradients XAxis = "gradients"

	OverThreads  XAxis = "threads"
	OverWorkers  XAxis = "workers"
	OverDelay    XAxis = "delay"
	OverVariants XAxis = "variant"

	OverTau XAxis = "tau" // A performance profile's factor on the best cost.
)

// xAxes lists all that x may be, other than a parameter.
func xAxes() []string {
	all := []XAxis{OverSeconds, OverPasses, OverGradients, OverThreads, OverWorkers}
	for _, a := range Axes {
		all = append(all, XAxis(a.Key))
	}
	return names(append(all, OverDelay, OverVariants, OverTau), func(x XAxis) string { return string(x) })
}

// Swept returns the sweep's axis that x shows, or nil if it shows something else.
func (x XAxis) Swept() *Axis {
	if a := axisNamed(string(x)); a.listKey != "" {
		return a
	}
	return nil
}

// FollowsRun reports whether the axis is a trace's.
func (x XAxis) FollowsRun() bool { return x == OverSeconds || x == OverPasses || x == OverGradients }

// A Selection says which cells a panel or a table shows. Parsing fills in what it leaves out.
type Selection struct {
	Sweeps   []string `yaml:"sweep"` // All of one mode.
	Data     []string `yaml:"data"`
	Variants []string `yaml:"variants"`
	Threads  []Pick   `yaml:"threads"` // Once parsed, this has the picks of Workers too.
	Workers  []Pick   `yaml:"workers"`
}

// LeadSweep returns the sweep that gives a selection its mode and its default target.
func (s *Spec) LeadSweep(of Selection) *Sweep { return s.SweepNamed(of.Sweeps[0]) }

// Panel describes one plot for each of its data sets or, if it is a performance profile, one for all.
type Panel struct {
	Title string `yaml:"title"`
	Selection

	// What is drawn of them. To has the targets at which a metric such as seconds is taken.
	X    XAxis    `yaml:"x"`
	Y    []Metric `yaml:"y"`
	To   []Target `yaml:"to"`
	LogX bool     `yaml:"log_x"`
	LogY bool     `yaml:"log_y"`
	MaxX float64  `yaml:"max_x"` // Cuts x off, but unlike XRange never extends it.

	// The axes' names and ends, where they are not to follow from the data.
	XLabel string `yaml:"x_label"`
	YLabel string `yaml:"y_label"`
	XRange Range  `yaml:"x_range"`
	YRange Range  `yaml:"y_range"`

	// Extra moves the panel from the spec's figure to a second one.
	Extra bool `yaml:"extra"`

	// Unit is a quantity by which x is divided.
	Unit *Quantity `yaml:"x_unit"`

	// Over is a quantity by which y is divided. What it leaves out, it takes from each point's cell.
	Over *Quantity `yaml:"over"`
	// Line is a value of y to mark, such as a claim's bound.
	Line float64 `yaml:"line"`
}

// Table lists metrics for each of its cells or, in a spec without variants, facts for each data set.
type Table struct {
	Selection
	By      Layout   `yaml:"by"`
	Columns []Metric `yaml:"columns"`
	To      []Target `yaml:"to"`
}

// A Layout is what runs across a table. By default its metrics do, and each cell has a row.
type Layout string

// ByData has a row for each variant in each setting, and the data sets across.
const ByData Layout = "data"

// AsPanel returns the panel that has the table's cells and values.
func (t *Table) AsPanel() Panel {
	return Panel{Selection: t.Selection, X: OverVariants, Y: t.Columns, To: t.To}
}

// Pick chooses a count of threads or workers: that number, the least (−Inf) or the greatest (+Inf). Zero leaves it
// open.
type Pick float64

// UnmarshalText implements encoding.TextUnmarshaler.
func (p *Pick) UnmarshalText(text []byte) error {
	switch string(text) {
	case "min":
		*p = Pick(math.Inf(-1))
	case "max":
		*p = Pick(math.Inf(1))
	default:
		value, ok := positive(string(text))
		if !ok {
			return fmt.Errorf("expected a positive number, min or max, not %q", text)
		}
		*p = Pick(value)
	}
	return nil
}

// positive parses a number, and reports whether it is finite and above zero.
func positive(text string) (float64, bool) {
	value, err := strconv.ParseFloat(text, 64)
	return value, err == nil && value > 0 && !math.IsInf(value, 0)
}

// Target is a level of error, such as "gap 1e-4" or "progress 0.999". Zero is the stop rule's.
type Target struct {
	Error Metric
	Level float64
}

// UnmarshalText implements encoding.TextUnmarshaler.
func (t *Target) UnmarshalText(text []byte) error {
	kind, level, _ := strings.Cut(string(text), " ")
	value, ok := positive(strings.TrimSpace(level))
	// Only a gap and a loss are absolute. The other levels are shares of a whole.
	if !ok || kind != string(Gap) && kind != string(TestLoss) && value >= 1 {
		return fmt.Errorf("expected a target such as \"gap 1e-4\" or \"progress 0.999\", not %q", text)
	}
	*t = Target{Metric(kind), value}
	return suggest.OneOf("kind of target", t.Error, append([]Metric{Progress}, errorMetrics...))
}

// Step is how a variant gets its step. Zero is by tuning.
type Step struct {
	Default bool    // Take the method's own step.
	OverL   float64 // η·L.
}

// MarshalText implements encoding.TextMarshaler.
func (s Step) MarshalText() ([]byte, error) {
	switch {
	case s.Default:
		return []byte("default"), nil
	case s.OverL > 0:
		return fmt.Append(nil, s.OverL, "/L"), nil
	default:
		return []byte("tuned"), nil
	}
}

// UnmarshalText implements encoding.TextUnmarshaler.
func (s *Step) UnmarshalText(text []byte) error {
	value, ok := positive(strings.TrimSuffix(string(text), "/L"))
	switch {
	case string(text) == "tuned" || string(text) == "default":
		*s = Step{Default: string(text) == "default"}
	case ok && strings.HasSuffix(string(text), "/L"):
		*s = Step{OverL: value}
	default:
		return fmt.Errorf("expected tuned, default or a multiple of 1/L such as 0.5/L, not %q", text)
	}
	return nil
}

// UnitOn returns the quantity by which the panel's x is divided on a cell's problem.
// The panel must have a Unit.
func (p *Panel) UnitOn(c Cell) Quantity {
	return p.Unit.Or(Quantity{Sweep: p.Sweeps[0], Data: c.Data, Picks: Problem(c).At, Metric: Metric(p.X)})
}
