package spec

import (
	"cmp"
	"errors"
	"fmt"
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
		c.table(t)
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
	key, err := c.Workload(Cell{Data: d.Name}).Check()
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
	for _, name := range w.Variants {
		c.require(w.Mode != OnCluster || !c.FixesThreads(name), "variants."+name+".threads",
			"sweep %s is on a cluster, which has workers and not threads", w.Name)
	}
	for _, a := range w.Axes() {
		c.axis(join(path, a.listKey), w, a)
	}
	if w.Step != nil {
		c.require(w.Step.OverL == 0, path+".step", "a sweep's step is default or tuned; multiples of 1/L go in steps")
		c.require(w.Levels(StepAxis) == nil, path+".step", "give step or steps, not both")
	}
}

// axis checks that a sweep's list suits its mode and is within the axis's range.
func (c *checker) axis(path string, w *Sweep, a *Axis) {
	checkDistinct(c, path, w.Levels(a))
	c.require(a.suits(w.Mode), path, "%s", a.wrongMode)
	for _, level := range w.Levels(a) {
		c.require(a.valid == nil || a.valid(level.Number()), path, "%s", a.invalid)
	}
	if c.fault != nil {
		return
	}
	for _, name := range w.Data {
		c.require(a.pose == nil || c.DataNamed(name).Loss != solvers.VertexCover, path,
			"%s is a vertex cover, which has no %s", name, a.Key)
	}
	if a.Parameter == "" {
		return
	}
	taken, declared := false, []string{}
	for _, name := range w.Variants {
		v := c.VariantNamed(name)
		taken = taken || c.takes(w, v, a.Parameter)
		own := MethodNamed(v.Solver).Parameters
		declared = append(declared, names(own, func(p solvers.Parameter) string { return p.Name })...)
		c.require(!slices.ContainsFunc(v.Tune, func(choice Choice) bool { return choice.sets(a.Parameter) }), path,
			"%s tunes %s, so it cannot sweep it too", name, a.Parameter)
	}
	c.require(taken, path, "no variant of this sweep takes %s%s", a.Parameter, suggest.Hint(a.Parameter, declared))
}

// varies checks that the sweep has the axis.
func (c *checker) varies(path string, w *Sweep, a *Axis) {
	c.require(w.Levels(a) != nil, path, "the sweep has no %s", a.plural())
}

// sweepAt returns the named sweep, or an empty one after noting the fault.
func (c *checker) sweepAt(path, name string) *Sweep {
	c.pass(path, suggest.OneOf("sweep", name, sweepNames(c.Sweeps)))
	return cmp.Or(c.SweepNamed(name), &Sweep{})
}

// checkRuns finds settings that the solvers would refuse, in the cells that are wanted.
func (s *Spec) checkRuns(wanted func(Cell) bool) error {
	for k := range s.Sweeps {
		w := &s.Sweeps[k]
		for _, cell := range s.Cells(w, w.Counts()) {
			if !wanted(cell) {
				continue
			}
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
	variant, sweep := "variants."+cell.Variant, "sweeps."+cell.Sweep
	parents := []string{
		sweep + ".parameters", variant + ".tune." + strconv.Itoa(choice), variant + ".parameters", variant,
		sweep, "cluster",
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
	hasL1 := s.asWritten(cell).L1 != workload.L1{}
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
	if err := d.Loss.ValidateL1(); hasL1 && err != nil {
		return s.at("sweeps."+cell.Sweep+".l1s", err)
	}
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
