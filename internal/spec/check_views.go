package spec

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"strconv"

	"github.com/vrbench/vrbench/internal/support/suggest"
)

// This file checks what is made of the results: panels, the table and claims.

// metric checks that the sweep's runs can give m.
func (c *checker) metric(path string, w *Sweep, m Metric) {
	c.pass(path, m.Validate())
	c.require(w.Mode != Simulated || !m.Timed(), path,
		"simulated threads have no clock, so no %s; use passes or work-speedup", m)
	c.require(m != StepSpan || len(w.Levels(StepAxis)) > 1, path, "%s needs a sweep with steps", m)
	needsSerialRun := m == Speedup || m == WorkSpeedup || m == Efficiency
	c.require(!needsSerialRun || slices.Contains(w.Counts(), 1), path, "%s needs 1 among the sweep's threads", m)
}

// target checks that the sweep's traces record that kind of error.
func (c *checker) target(path string, w *Sweep, kind Metric) {
	recorded := w.Stop.Gradient > 0 ||
		slices.ContainsFunc(c.Variants, func(v Variant) bool { return v.Stop.Gradient > 0 })
	c.require(kind != Gradient || recorded, path, "the gradient is recorded only if the stop rule is a gradient norm")
}

// checkPick requires a pick that is a number to be among the counts.
func (c *checker) checkPick(path string, p Pick, counts []int) {
	c.require(math.IsInf(float64(p), 0) || slices.ContainsFunc(counts, func(n int) bool { return Pick(n) == p }), path,
		"%v is not among the sweep's %v; min and max also work", p, counts)
}

// supplies checks that one of a panel's sweeps records all that it shows.
func (c *checker) supplies(path string, p *Panel, w *Sweep) {
	lead := c.sweepAt(path+".sweep", p.Sweeps[0])
	c.require(w.Mode == lead.Mode, path+".sweep",
		"%s has mode %s and %s has mode %s, and those are never shown together", lead.Name, lead.Mode, w.Name, w.Mode)
	c.require(p.X != OverSeconds || w.Mode != Simulated, path+".x", "simulated threads have no clock; use passes")
	c.require(p.X != OverDelay || w.Mode == Simulated || w.Mode == Modelled || w.ObserveDelay, path+".x",
		"delays need mode simulated or observe_delay")
	for _, to := range p.To {
		c.target(path+".to", w, to.Error)
	}
	for _, m := range p.Y { // Along a run y is an error, and from cell to cell it is a metric.
		if p.X.FollowsRun() {
			c.target(valuesAt(path), w, m)
		} else {
			c.metric(valuesAt(path), w, m)
		}
	}
}

// valuesAt returns the path of a panel's y, or of the table's columns.
func valuesAt(path string) string {
	if path == "table" {
		return "table.columns"
	}
	return path + ".y"
}

// heldOutFor checks that the data has the test rows that a panel needs.
func (c *checker) heldOutFor(path string, p *Panel, data []string) {
	for _, to := range p.To {
		c.heldOut(path+".to", data, to.Error)
	}
	c.heldOut(valuesAt(path), data, p.Y...)
}

// selection checks that the sweeps of a panel, or of the table, have the cells and the values that it asks for.
func (c *checker) selection(path string, p *Panel) {
	checkDistinct(c, path+".sweep", p.Sweeps)
	var counts []int
	for _, name := range p.Sweeps {
		counts = append(counts, c.sweepAt(path+".sweep", name).Counts()...)
	}
	data, variants := c.offered(p.Sweeps)
	checkAll(c, path+".data", "data in this sweep", p.Data, data)
	checkAll(c, path+".variants", "variant in this sweep", p.Variants, variants)
	for _, pick := range p.Threads {
		c.checkPick(path+".threads", pick, counts)
	}
	for _, name := range p.Sweeps {
		c.supplies(path, p, c.sweepAt(path+".sweep", name))
	}
	c.heldOutFor(path, p, p.Data)
}

func (c *checker) table(t *Table) {
	c.require(len(t.Columns) > 0, "table", "a table needs columns")
	if t.By != "" {
		c.pass("table.by", suggest.OneOf("layout", t.By, []Layout{ByData}))
	}
	c.selection("table", new(t.AsPanel()))
}

// parameterAxes returns the names of the parameters that any sweep varies.
func (s *Spec) parameterAxes() (all []string) {
	for _, w := range s.Sweeps {
		for _, a := range w.Axes() {
			if a.Parameter != "" {
				all = append(all, a.Parameter)
			}
		}
	}
	return all
}

// panel checks that the panel's sweeps can supply every point that it asks for.
func (c *checker) panel(path string, p *Panel) {
	if a := p.X.Swept(); a == nil {
		c.pass(path+".x", suggest.OneOf("axis", string(p.X), append(xAxes(), c.parameterAxes()...)))
	} else if !slices.ContainsFunc(p.Sweeps, func(name string) bool {
		return c.sweepAt(path+".sweep", name).Levels(a) != nil
	}) {
		c.varies(path+".x", &Sweep{}, a)
	}
	if len(p.Y) > 0 && p.X.FollowsRun() {
		checkAll(c, path+".y", "error", p.Y, errorMetrics)
		c.require(len(p.Y) == 1 && p.To[0] == Target{}, path+".y",
			"a convergence panel shows one error and has no target")
	}
	c.selection(path, p)
	c.require(len(p.Y) > 0, path, "a panel needs y")

	c.ranges(path, p)
	if p.X == OverTau && len(p.Y) > 0 {
		c.profile(path, p)
	}

	// The divisors of x and of y take what they leave out from the panel.
	if p.Unit != nil && len(p.Data) > 0 {
		c.require(p.X.FollowsRun(), path+".x_unit", "only a convergence panel has a unit")
		c.quantity(path+".x_unit", p.UnitOn(Cell{Data: p.Data[0]}))
	}
	if p.Over != nil && c.fault == nil {
		c.require(!p.X.FollowsRun(), path+".over", "a convergence panel cannot show a ratio")
		for _, name := range p.Sweeps {
			w := c.SweepNamed(name)
			for _, data := range w.Data {
				first := slices.IndexFunc(p.Variants, func(v string) bool { return slices.Contains(w.Variants, v) })
				if first >= 0 && slices.Contains(p.Data, data) {
					over := p.Over.Or(Quantity{Sweep: name, Data: data, Variant: p.Variants[first], Metric: p.Y[0]})
					c.rival(path+".over", Quantity{Sweep: name, Metric: p.Y[0]}, over)
				}
			}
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
	keys, _ := keysOf(reflect.ValueOf(&q).Elem())
	keys = slices.Concat(keys, names(Axes, func(a *Axis) string { return a.Key }), c.parameterAxes())
	for a := range q.Picks.All {
		if a.Parameter != "" { // The decoder took any key that it did not know for one.
			c.pass(join(path, a.Parameter), suggest.OneOf("key", a.Parameter, keys))
		}
	}
	w := c.sweepAt(path+".sweep", q.Sweep)
	c.pass(path+".data", suggest.OneOf("data in this sweep", q.Data, w.Data))
	c.pass(path+".variant", suggest.OneOf("variant in this sweep", q.Variant, w.Variants))
	c.metric(path+".metric", w, q.Metric)
	c.target(path+".to", w, q.To.Error)
	c.heldOut(path, []string{q.Data}, q.Metric, q.To.Error)
	if q.Threads != 0 && !c.FixesThreads(q.Variant) {
		c.checkPick(path+".threads", q.Threads, w.Counts())
	}
	for a, pick := range q.Picks.All {
		forOthers := a.Parameter != "" && w.Levels(a) == nil
		c.require(forOthers || pick.isEnd() || slices.Contains(w.Levels(a), pick),
			join(path, cmp.Or(a.Parameter, a.Key)),
			"%v is not among the sweep's %v; min and max also work", pick, w.Levels(a))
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
	c.bounds(path, claim, claim.Bounds)
	if claim.OnFewer != nil {
		c.bounds(path+".on_fewer", claim, *claim.OnFewer)
		c.require(claim.Needs.CPUs > 2, path+".on_fewer", "this is for a claim that needs more than 2 cpus")
	}
	c.require(claim.PaperRange == nil || len(claim.PaperRange) == 2 && claim.PaperRange[0] <= claim.PaperRange[1],
		path+".paper_range", "expected the least value and the greatest, as in [10, 100]")
	if claim.Needs.Profile != "" {
		c.pass(path+".needs.profile", suggest.OneOf("profile", claim.Needs.Profile, Profiles))
	}
	c.sweepAt(path+".of.sweep", claim.Of.Sweep)

	// Every comparison behind a verdict must be possible: as stated, for each alternative, and along each
	// assumption.
	for _, data := range claim.Data {
		c.pass(path+".data", suggest.OneOf("data", data, c.dataNames()))
		of := claim.Of.Or(Quantity{Data: data})
		c.comparison(path+".of", claim, of)
		for k, choice := range claim.Across {
			at := path + ".across." + strconv.Itoa(k)
			c.require(choice.Data == "", at, "each data set has a verdict of its own: list it under data")
			c.comparison(at, claim, choice.Or(of))
		}
		for _, name := range claim.Along {
			c.along(path+".along", claim, c.sweepAt(path+".along", name), of)
		}
	}
}

func (c *checker) bounds(path string, claim *Claim, b Bounds) {
	c.require(b != Bounds{}, path, "a claim needs at_least or at_most")
	isRange := b.AtLeast != nil && b.AtMost != nil
	c.require(!isRange || len(claim.Over) <= 1 && *b.AtLeast <= *b.AtMost,
		path, "a range needs at_least ≤ at_most, and at most one quantity in over")
}

// along checks a sweep along which a claim's verdict may turn. It need not have all of the claim's data.
func (c *checker) along(path string, claim *Claim, w *Sweep, of Quantity) {
	c.require(w.Assumption() != nil || w.Mode == Simulated && len(w.Threads) > 1, path,
		"the sweep has no compute factors, spreads or overlaps, nor several counts of simulated threads")
	c.require(slices.ContainsFunc(claim.Data, func(data string) bool { return slices.Contains(w.Data, data) }), path,
		"the sweep has none of the claim's data")
	within := claim.Within(w)
	c.require(len(within.Over) > 0 || len(claim.Over) == 0, path, "the sweep has none of the claim's rivals")
	if slices.Contains(w.Data, of.Data) {
		c.comparison(path, &within, Quantity{Sweep: w.Name}.Or(of))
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
