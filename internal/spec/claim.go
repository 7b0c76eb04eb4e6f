package spec

import (
	"cmp"
	"math"
	"slices"

	"github.com/vrbench/vrbench/internal/support/lists"
)

// Quantity is a metric of one cell. A zero field is left open, for Or to fill in.
type Quantity struct {
	Sweep   string `yaml:"sweep"`
	Data    string `yaml:"data"`
	Variant string `yaml:"variant"`
	Threads Pick   `yaml:"threads"`
	Workers Pick   `yaml:"workers"`
	Picks   Place  // On the other axes, each under its key. A level may be min or max.
	Metric  Metric `yaml:"metric"`
	To      Target `yaml:"to"`
}

// At returns q with its pick on an axis replaced.
func (q Quantity) At(a *Axis, level Level) Quantity {
	q.Picks = q.Picks.With(a.Key, level)
	return q
}

// Or fills what q leaves out from base. In the result, Threads stands for workers too.
func (q Quantity) Or(base Quantity) Quantity {
	return Quantity{
		Sweep:   cmp.Or(q.Sweep, base.Sweep),
		Data:    cmp.Or(q.Data, base.Data),
		Variant: cmp.Or(q.Variant, base.Variant),
		Threads: cmp.Or(q.Threads, q.Workers, base.Threads, base.Workers),
		Picks:   q.Picks.or(base.Picks),
		Metric:  cmp.Or(q.Metric, base.Metric),
		To:      cmp.Or(q.To, base.To),
	}
}

// Quantity returns the picks that lead to this cell.
func (c Cell) Quantity() Quantity {
	q := Quantity{Sweep: c.Sweep, Data: c.Data, Variant: c.Variant, Threads: Pick(c.Threads), Picks: c.At}
	for _, a := range Axes {
		if a.None != "" { // Left open, it would take the greatest.
			q = q.At(a, LevelOf(a.Of(c)))
		}
	}
	return q
}

// Pick returns the cell that q picks in a grid with these [Sweep.Ends]. What q leaves open is the greatest.
// Each axis is picked on its own, so the grid need not have the result.
func (s *Spec) Pick(q Quantity, least, most Cell) Cell {
	c := most
	switch {
	case s.FixesThreads(c.Variant):
	case q.Threads < 0:
		c.Threads = least.Threads
	case q.Threads > 0 && !math.IsInf(float64(q.Threads), 1):
		c.Threads = int(q.Threads)
	}
	for a, pick := range q.Picks.All {
		switch varies := a.Level(most) != ""; {
		case !varies && (a.Parameter != "" || a.assumed): // The pick is for another variant or sweep.
		case !pick.isEnd() || slices.Contains(s.SweepNamed(c.Sweep).Levels(a), pick):
			c = a.With(c, pick)
		case pick == "min" && varies:
			c = a.With(c, a.Level(least))
		}
	}
	return s.withoutNeedless(c)
}

func (l Level) isEnd() bool { return l == "min" || l == "max" }

// Claim says that a quantity, or its ratio to each of some others, is within bounds.
type Claim struct {
	Name  string `yaml:"key"`
	Says  string `yaml:"says"`
	Short string `yaml:"short"` // A clause for summaries. Those of a paper that share one are tests of one claim.
	Paper string `yaml:"paper"` // The paper's own words or figure.
	// Source is where a paper makes the claim. One without a source is the spec's own.
	Source string `yaml:"source"`

	Data []string   `yaml:"data"` // One verdict for each.
	Of   Quantity   `yaml:"of"`
	Over []Quantity `yaml:"over"`
	// Times is a second ratio, by which the first is multiplied. It joins the cost
	// of a step at one size with the number of steps at another.
	Times *Ratio `yaml:"times"`

	Bounds
	// OnFewer lets a machine that lacks the CPUs which the claim needs test it on those that it has, by these bounds.
	OnFewer *Bounds `yaml:"on_fewer"`
	// OurBound marks a bound that the spec chose for a paper's "almost" or "much".
	OurBound bool `yaml:"our_bound"`

	// PaperRange is the least and the greatest value that the paper reports. Outside it, a claim holds only in part.
	PaperRange []float64 `yaml:"paper_range"`

	// Across lists choices that are as good as those in Of, such as other targets. No verdict may depend on them.
	Across []Quantity `yaml:"across"`
	// Along names sweeps over one of our assumptions each, along which to find where the verdict turns.
	Along []string `yaml:"along"`

	Needs Needs `yaml:"needs"`
}

// Bounds are a claim's. It has one or both.
type Bounds struct {
	AtLeast *float64 `yaml:"at_least"`
	AtMost  *float64 `yaml:"at_most"`
}

// Assumption returns the axis of a sweep along which a verdict may turn. It is nil if only the counts vary.
func (s *Sweep) Assumption() *Axis {
	if assumed := lists.Filter(s.Axes(), func(a *Axis) bool { return a.assumed }); assumed != nil {
		return assumed[0]
	}
	return nil
}

// Within returns the claim with only those rivals that a sweep has.
func (c Claim) Within(w *Sweep) Claim {
	c.Over = slices.DeleteFunc(slices.Clone(c.Over), func(over Quantity) bool {
		return over.Variant != "" && !slices.Contains(w.Variants, over.Variant)
	})
	return c
}

// Ratio is one quantity over another.
type Ratio struct {
	Of   Quantity `yaml:"of"`
	Over Quantity `yaml:"over"`
}

// Sides returns both quantities. The first takes what it leaves out from base, and the second from the first.
func (r *Ratio) Sides(base Quantity) (of, over Quantity) {
	of = r.Of.Or(base)
	return of, r.Over.Or(of)
}

// Needs is what a claim cannot be tested without.
type Needs struct {
	CPUs    int    `yaml:"cpus"`
	Workers int    `yaml:"workers"`
	Profile string `yaml:"profile"`
	Real    bool   `yaml:"real_data"`
	// AllRows rules out data with fewer rows than published. Unlike Profile, it lets whole small sets decide.
	AllRows bool `yaml:"all_rows"`
}
