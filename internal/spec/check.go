package spec

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/support/suggest"
	"github.com/vrbench/vrbench/internal/theory"
	"github.com/vrbench/vrbench/solvers"
)

// modes are those that can be run.
var modes = []Mode{Measured, Simulated, OnCluster}

// MaxReps keeps a slip of the finger from planning a run without end.
const MaxReps = 10_000

// checker keeps the first fault, so that checks read as a list.
type checker struct {
	*Spec
	fault error
}

// pass notes err, if there is one, as a fault at path.
func (c *checker) pass(path string, err error) { c.fault = cmp.Or(c.fault, c.at(path, err)) }

// require notes a fault at path unless ok. It does not stop the checks, so later ones must bear a faulty
// spec.
func (c *checker) require(ok bool, path, format string, args ...any) {
	if !ok {
		c.pass(path, fmt.Errorf(format, args...))
	}
}

// checkAll requires the values to be distinct and among the choices.
func checkAll[S ~string](c *checker, path, what string, values, choices []S) {
	for k, value := range values {
		c.pass(join(path, strconv.Itoa(k)), suggest.OneOf(what, value, choices))
	}
	checkDistinct(c, path, values)
}

// checkDistinct refuses repeats in a list.
func checkDistinct[T cmp.Ordered](c *checker, path string, values []T) {
	distinct := slices.Compact(slices.Sorted(slices.Values(values)))
	c.require(len(distinct) == len(values), path, "a value appears twice")
}

// check finds faults in the spec's own structure.
func (s *Spec) check() error {
	if err := s.checkCellCount(); err != nil {
		return err
	}
	c := &checker{Spec: s}
	c.pass("name", checkName(s.Name))
	c.require(len(s.Data) > 0, "data", "a spec needs data")
	c.require(s.Lead >= 0, "lead", "a place in the report counts from 1")
	c.require(s.Lead == 0 || s.Origin != "", "lead", "a lead needs an origin, which names its paper")
	onlyListsData := s.Table != nil && s.Table.Columns == nil && s.Panels == nil && s.Claims == nil && s.Sweeps == nil
	c.require(len(s.Variants) > 0 || onlyListsData,
		"variants", "a spec needs variants, unless it is only `table: {}`, which lists its data")
	c.require(s.Reps <= MaxReps, "reps", "at most %d", MaxReps)
	c.stop("stop", s.Stop)
	if s.Problem.Loss != "" {
		c.loss("problem.loss", s.Problem.Loss)
	}
	for k := range s.Data {
		c.data(&s.Data[k])
	}
	for k := range s.Variants {
		c.variant(&s.Variants[k])
	}
	for k := range s.Sweeps {
		c.sweep(&s.Sweeps[k])
	}
	if c.fault != nil || len(s.Variants) == 0 {
		return c.fault
	}

	// Panels, the table and claims refer to the sweeps, which are sound from here on.
	for k := range s.Panels {
		c.panel("panels."+strconv.Itoa(k), &s.Panels[k])
	}
	if t := s.Table; t != nil {
		c.require(len(t.Columns) > 0, "table", "a table needs columns")
		for _, column := range t.Columns {
			w := c.sweepAt("table.sweep", t.Sweep)
			c.metric("table.columns", w, column)
			c.heldOut("table.columns", w.Data, column)
		}
	}
	for k := range s.Claims {
		c.claim(&s.Claims[k])
	}
	return c.fault
}

func (c *checker) data(d *Data) {
	path := "data." + d.Name
	c.loss(path+".loss", d.Loss)
	c.pass(path+".header", datasets.ReadOptions{Header: d.Header}.Validate())
	c.pass(path+".format", d.readOptions().Validate())
	c.require(d.Rows == 0 || d.RowsPerWorker == 0, path+".rows", "give rows or rows_per_worker, not both")
	rescaled := *d.Normalize || *d.Standardize
	c.require(d.Loss != solvers.VertexCover || !rescaled, path, "a graph cannot be normalised or standardised")
	key, err := c.Workload(d.Name, 1).Check()
	c.pass(join(path, key), err)
}

// heldOut checks that the data has test rows, if any of the metrics needs them.
func (c *checker) heldOut(path string, data []string, metrics ...Metric) {
	for _, name := range data {
		d := c.DataNamed(name)
		for _, m := range metrics {
			if d != nil && m.HeldOut() {
				c.require(d.Test != "" || d.Holdout > 0, path,
					"%s needs test rows: give %s a test or a holdout", m, name)
				c.require(m != TestError || d.Loss != solvers.Squared, path,
					"%s has squared loss, and so no classes to get wrong; use test-loss", name)
			}
		}
	}
}

// variant checks what concerns the spec alone. The solver's options are left to CheckCell.
func (c *checker) variant(v *Variant) {
	path := "variants." + v.Name
	c.pass(path+".style", suggest.OneOf("style", v.Style, Styles))
	c.stop(path+".stop", v.Stop)
	c.command(path, v)
	guidesTuning := v.Tune != nil || v.TuneFrom != 0
	c.require(!guidesTuning || v.Step == Step{}, path+".step", "tune and tune_from need a tuned step")
	if v.Theorem != "" {
		c.pass(path+".theorem", suggest.OneOf("theorem", v.Theorem, theory.Names()))
	}
	c.require(!v.AsAnalysed || theory.BoundsLyapunov(v.Theorem), path+".as_analysed",
		"this needs a theorem that bounds a Lyapunov function; the others are tested on the solver itself")
}

// loss accepts any name in a stored spec, which may come from a program with losses of its own.
func (c *checker) loss(path string, loss solvers.Loss) {
	if !c.stored {
		c.pass(path, loss.Validate())
	}
}

func (c *checker) stop(path string, stop Stop) {
	c.require(stop.Gap == 0 || stop.Gradient == 0, path, "stop at a gap or at a gradient norm, not both")
}

// sweep checks a sweep's references to data and variants, and its axes.
func (c *checker) sweep(w *Sweep) {
	path := "sweeps." + w.Name
	if w.Mode != Modelled { // The decoder refuses that, unless the spec is a stored one.
		c.pass(path+".mode", suggest.OneOf("mode", w.Mode, modes))
	}
	checkAll(c, path+".data", "data", w.Data, c.dataNames())
	checkAll(c, path+".variants", "variant", w.Variants, c.variantNames())
	checkDistinct(c, path+".threads", w.Threads)
	checkDistinct(c, path+".workers", w.Workers)
	c.stop(path+".stop", w.Stop)
	c.require(w.Reps <= MaxReps, path+".reps", "at most %d", MaxReps)
	c.require(w.Mode != OnCluster || w.Threads == nil, path+".threads", "a cluster has workers, not threads")
	c.require(w.Mode == OnCluster || w.Workers == nil, path+".workers", "this needs mode cluster")
	c.require(w.Mode == Simulated || !w.RoundRobin, path+".round_robin", "this needs mode simulated")
	for _, a := range w.Axes() {
		c.axis(join(path, a.listKey), w, a)
	}
	if w.Step != nil {
		c.require(w.Step.OverL == 0, path+".step", "a sweep's step is default or tuned; multiples of 1/L go in steps")
		c.require(w.Values(StepAxis) == nil, path+".step", "give step or steps, not both")
	}
}

// axis checks that a sweep's list suits its mode and is within the axis's range.
func (c *checker) axis(path string, w *Sweep, a *Axis) {
	checkDistinct(c, path, w.Values(a))
	for _, value := range w.Values(a) {
		c.require(a.suits(w.Mode), path, "%s", a.wrongMode)
		c.require(a.valid == nil || a.valid(value), path, "%s", a.invalid)
	}
}

// varies checks that the sweep has the axis.
func (c *checker) varies(path string, w *Sweep, a *Axis) {
	c.require(w.Values(a) != nil, path, "the sweep has no %s", a.plural())
}

// sweepAt returns the named sweep, or an empty one after noting the fault.
func (c *checker) sweepAt(path, name string) *Sweep {
	c.pass(path, suggest.OneOf("sweep", name, names(c.Sweeps, func(w Sweep) string { return w.Name })))
	return cmp.Or(c.SweepNamed(name), &Sweep{})
}

// metric checks that the sweep's runs can give m.
func (c *checker) metric(path string, w *Sweep, m Metric) {
	c.pass(path, m.Validate())
	c.require(w.Mode != Simulated || !m.Timed(), path,
		"simulated threads have no clock, so no %s; use passes or work-speedup", m)
	c.require(m != StepSpan || len(w.Values(StepAxis)) > 1, path, "%s needs a sweep with steps", m)
	needsSerialRun := m == Speedup || m == WorkSpeedup || m == Efficiency
	c.require(!needsSerialRun || slices.Contains(w.Counts(), 1), path, "%s needs 1 among the sweep's threads", m)
}

// target checks that the sweep's traces record that kind of error.
func (c *checker) target(path string, w *Sweep, kind Metric) {
	recorded := w.Stop.Gradient > 0 ||
		slices.ContainsFunc(c.Variants, func(v Variant) bool { return v.Stop.Gradient > 0 })
	c.require(kind != Gradient || recorded, path, "the gradient is recorded only if the stop rule is a gradient norm")
}

// checkPick requires a pick that is a number to be among the axis's values.
func checkPick[T int | float64](c *checker, path string, p float64, values []T) {
	listed := slices.ContainsFunc(values, func(v T) bool { return float64(v) == p })
	c.require(math.IsInf(p, 0) || listed, path,
		"%v is not among the sweep's %v; min and max also work", p, values)
}

// panel checks that the panel's sweep can supply every point that it asks for.
func (c *checker) panel(path string, p *Panel) {
	w := c.sweepAt(path+".sweep", p.Sweep)
	checkAll(c, path+".data", "data in this sweep", p.Data, w.Data)
	checkAll(c, path+".variants", "variant in this sweep", p.Variants, w.Variants)

	// The sweep must vary, or record, what x shows.
	c.pass(path+".x", suggest.OneOf("axis", p.X, xAxes()))
	c.require(p.X != OverSeconds || w.Mode != Simulated, path+".x", "simulated threads have no clock; use passes")
	if a := p.X.Swept(); a != nil {
		c.varies(path+".x", w, a)
	}
	c.require(p.X != OverDelay || w.Mode == Simulated || w.Mode == Modelled || w.ObserveDelay, path+".x",
		"delays need mode simulated or observe_delay")
	for _, pick := range p.Threads {
		checkPick(c, path+".threads", float64(pick), w.Counts())
	}
	for _, to := range p.To {
		c.target(path+".to", w, to.Error)
		c.heldOut(path+".to", p.Data, to.Error)
	}
	c.heldOut(path+".y", p.Data, p.Y...)

	// Along a run y is an error, and from cell to cell it is a metric.
	c.require(len(p.Y) > 0, path, "a panel needs y")
	if len(p.Y) > 0 && p.X.FollowsRun() {
		checkAll(c, path+".y", "error", p.Y, errorMetrics)
		c.require(len(p.Y) == 1 && p.To[0] == Target{}, path+".y",
			"a convergence panel shows one error and has no target")
		c.target(path+".y", w, p.Y[0])
	} else {
		for _, m := range p.Y {
			c.metric(path+".y", w, m)
		}
	}

	c.ranges(path, p)
	if p.X == OverTau && len(p.Y) > 0 {
		c.profile(path, p)
	}

	// The divisors of x and of y take what they leave out from the panel.
	if p.Unit != nil && len(p.Data) > 0 {
		c.require(p.X.FollowsRun(), path+".x_unit", "only a convergence panel has a unit")
		c.quantity(path+".x_unit", p.Unit.Or(Quantity{Sweep: p.Sweep, Data: p.Data[0], Metric: Metric(p.X)}))
	}
	if p.Over != nil && c.fault == nil {
		c.require(!p.X.FollowsRun(), path+".over", "a convergence panel cannot show a ratio")
		for _, data := range p.Data {
			over := p.Over.Or(Quantity{Sweep: p.Sweep, Data: data, Variant: p.Variants[0], Metric: p.Y[0]})
			c.rival(path+".over", Quantity{Sweep: p.Sweep, Metric: p.Y[0]}, over)
		}
	}
}

// profile checks that a performance profile compares one cost at one target.
func (c *checker) profile(path string, p *Panel) {
	checkAll(c, path+".y", "cost", p.Y, []Metric{Seconds, Passes, Gradients, Steps})
	c.require(len(p.Y) == 1, path+".y", "a performance profile shows one cost")
	c.require(len(p.To) == 1, path+".to", "a performance profile has one target")
	c.require(p.To[0].Error != Progress, path+".to",
		"each run has a progress target of its own, so variants cannot be compared at one")
	c.require(p.MaxX == 0 || p.MaxX > 1, path+".max_x", "τ starts at 1, so max_x must be greater")
	c.require(p.Over == nil && p.Line == 0 && !p.LogY, path, "a performance profile takes no over, line or log_y")
}

// quantity checks that q, with its defaults filled in, picks a cell and a metric that exist.
func (c *checker) quantity(path string, q Quantity) {
	w := c.sweepAt(path+".sweep", q.Sweep)
	c.pass(path+".data", suggest.OneOf("data in this sweep", q.Data, w.Data))
	c.pass(path+".variant", suggest.OneOf("variant in this sweep", q.Variant, w.Variants))
	c.metric(path+".metric", w, q.Metric)
	c.target(path+".to", w, q.To.Error)
	c.heldOut(path, []string{q.Data}, q.Metric, q.To.Error)
	if q.Threads != 0 {
		checkPick(c, path+".threads", float64(q.Threads), w.Counts())
	}
	for a, pick := range q.Picks.All {
		checkPick(c, join(path, a.Key), pick, w.Values(a))
	}
}

// rival checks a quantity by which another is divided.
func (c *checker) rival(path string, of, over Quantity) {
	c.quantity(path, over)
	c.require(over != of, path, "a quantity cannot be compared with itself")
	sameMode := c.sweepAt(path, over.Sweep).Mode == c.sweepAt(path, of.Sweep).Mode
	c.require(sameMode || !of.Metric.Timed(), path, "measured and modelled times cannot be compared")
}

// claim checks a claim's bounds, and every quantity that its verdicts need.
func (c *checker) claim(claim *Claim) {
	path := "claims." + claim.Name
	c.require(claim.Says != "", path, "a claim needs says")
	c.require(claim.AtLeast != nil || claim.AtMost != nil, path, "a claim needs at_least or at_most")
	isRange := claim.AtLeast != nil && claim.AtMost != nil
	c.require(!isRange || len(claim.Over) <= 1 && *claim.AtLeast <= *claim.AtMost,
		path, "a range needs at_least ≤ at_most, and at most one quantity in over")
	c.require(claim.PaperRange == nil || len(claim.PaperRange) == 2 && claim.PaperRange[0] <= claim.PaperRange[1],
		path+".paper_range", "expected the least value and the greatest, as in [10, 100]")
	if claim.Needs.Profile != "" {
		c.pass(path+".needs.profile", suggest.OneOf("profile", claim.Needs.Profile, Profiles))
	}
	c.sweepAt(path+".of.sweep", claim.Of.Sweep)

	// Every comparison behind a verdict must be possible: as stated, for each alternative, and along the
	// compute factors.
	for _, data := range claim.Data {
		c.pass(path+".data", suggest.OneOf("data", data, c.dataNames()))
		of := claim.Of.Or(Quantity{Data: data})
		c.comparison(path+".of", claim, of)
		for k, choice := range claim.Across {
			at := path + ".across." + strconv.Itoa(k)
			c.require(choice.Data == "", at, "each data set has a verdict of its own: list it under data")
			c.comparison(at, claim, choice.Or(of))
		}
		if claim.Along != "" {
			c.varies(path+".along", c.sweepAt(path+".along", claim.Along), ComputeAxis)
			along := c.Along(*claim)
			c.require(len(along.Over) > 0 || len(claim.Over) == 0, path+".along",
				"the sweep has none of the claim's rivals")
			c.comparison(path+".along", &along, Quantity{Sweep: claim.Along}.Or(of))
		}
	}
}

// comparison checks all that a claim measures when its own quantity is of.
func (c *checker) comparison(ofPath string, claim *Claim, of Quantity) {
	path := "claims." + claim.Name
	c.quantity(ofPath, of)
	for k, over := range claim.Over {
		c.rival(path+".over."+strconv.Itoa(k), of, over.Or(of))
	}
	if claim.Times != nil {
		above, below := claim.Times.Sides(of)
		c.quantity(path+".times.of", above)
		c.rival(path+".times.over", above, below)
	}
}

// checkRuns finds settings that the solvers would refuse.
func (s *Spec) checkRuns() error {
	for k := range s.Sweeps {
		w := &s.Sweeps[k]
		for _, cell := range s.Cells(w, w.Counts()) {
			if err := s.CheckCell(cell); err != nil {
				return err
			}
		}
	}
	return nil
}

// pathOfOption returns the most specific key that sets an option for a cell and one of its
// variant's choices. If none does, it returns the variant's own path.
func (s *Spec) pathOfOption(cell Cell, choice int, option string) string {
	variant := "variants." + cell.Variant
	parents := []string{
		variant + ".tune." + strconv.Itoa(choice), variant + ".parameters", variant, "sweeps." + cell.Sweep, "cluster",
	}
	for _, parent := range parents {
		if path := join(parent, option); s.lines[path] > 0 {
			return path
		}
	}
	return variant
}

// CheckCell returns the solvers' refusal of a cell, if any, at the line that causes it.
func (s *Spec) CheckCell(cell Cell) error {
	v := s.VariantNamed(cell.Variant)
	if v.Command != nil {
		return s.checkCommandCell(cell)
	}
	path := "variants." + cell.Variant
	o, d := s.Options(cell), s.DataNamed(cell.Data)
	hasL1 := *d.L1 != workload.L1{}
	// The real step needs the data's L. Any positive one shows that a step is given.
	if s.StepOf(cell).OverL > 0 {
		o.Step = 1
	}
	for k, choice := range v.Choices() {
		err := choice.Apply(o).Validate(d.Loss)
		if err == nil && hasL1 {
			err = o.ValidateL1()
		}
		if refusal, refused := errors.AsType[*solvers.OptionError](err); refused {
			return s.at(s.pathOfOption(cell, k, refusal.Option), refusal)
		}
	}

	// These faults lie in how the variant and the sweep are paired.
	if v.Theorem != "" && hasL1 {
		return s.at(path+".theorem", fmt.Errorf("the theorems are for smooth problems, and %s has an L1 term", d.Name))
	}
	if v.AsAnalysed {
		if err := theory.CanRun(v.Theorem, d.Loss, o); err != nil {
			return s.at(path+".as_analysed", err)
		}
	}
	if (v.SVRGGradients != 0 || v.MessageFactor != 0) && o.Workers == 0 {
		return s.at(path, errors.New("svrg_gradients and message_factor need a sweep with workers"))
	}
	if MethodNamed(v.Solver).Distributed() && o.Workers == 0 {
		return s.at(path+".solver", fmt.Errorf("%s needs a sweep with workers, and %s has none", v.Solver, cell.Sweep))
	}
	return nil
}
