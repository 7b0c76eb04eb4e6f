package spec

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/data/catalog"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/solvers"
)

// Unit says what a sweep's counts are of, in the plural.
func (m Mode) Unit(mpi bool) string {
	switch {
	case m == Simulated:
		return "simulated threads"
	case m == Modelled:
		return "modelled threads"
	case m == OnCluster && mpi:
		return "MPI workers"
	case m == OnCluster:
		return "simulated workers"
	default:
		return "threads"
	}
}

// Count words a number of threads or workers.
func (m Mode) Count(n int, mpi bool) string {
	if n == 1 {
		return "1 " + strings.TrimSuffix(m.Unit(mpi), "s")
	}
	return strconv.Itoa(n) + " " + m.Unit(mpi)
}

// Setting adds the cell's place on the sweep's other axes to the words for its count.
func (c Cell) Setting(count string) string {
	for a, level := range c.At.All {
		count += ", " + fmt.Sprintf(a.Format, level)
	}
	return count
}

// NotUnderMPI says why real ranks cannot run the cell, or returns "".
func (c Cell) NotUnderMPI() string {
	for a, level := range c.At.All {
		if a.noMPI != "" && level != "1" {
			return a.noMPI
		}
	}
	return ""
}

// Cells returns a sweep's cells at the given numbers of threads or workers.
// A variant is crossed only with the parameters that it takes.
func (s *Spec) Cells(w *Sweep, counts []int) []Cell {
	var cells []Cell
	for _, data := range w.Data {
		for _, variant := range w.Variants {
			v, c := s.VariantNamed(variant), Cell{Sweep: w.Name, Data: data, Variant: variant}
			c = PaddingAxis.With(c, LevelOf(v.StepCost)) // Unless the sweep has its own.
			for _, c.Threads = range v.Counts(counts) {
				cells = append(cells, c)
			}
		}
	}
	for _, a := range w.Axes() {
		var crossed []Cell
		takes := map[string]bool{}
		for _, variant := range w.Variants {
			takes[variant] = a.Parameter == "" || s.takes(w, s.VariantNamed(variant), a.Parameter)
		}
		for _, c := range cells {
			if !takes[c.Variant] {
				crossed = append(crossed, c)
				continue
			}
			for _, level := range w.Levels(a) {
				crossed = append(crossed, a.With(c, level))
			}
		}
		cells = crossed
	}
	for k, c := range cells {
		cells[k] = s.withoutNeedless(c)
	}
	return lists.Distinct(cells)
}

// Counts returns the variant's own count of threads if it has one, and else its sweep's.
func (v *Variant) Counts(sweeps []int) []int {
	if v.Threads > 0 {
		return []int{v.Threads}
	}
	return sweeps
}

// takes reports whether a variant has a parameter. A solver that this program lacks may have any. A command declares
// none, so beside solvers it has only those that its variant sets.
func (s *Spec) takes(w *Sweep, v *Variant, name string) bool {
	if v.Command != nil {
		return v.sets(name) || !slices.ContainsFunc(w.Variants, func(other string) bool {
			return s.VariantNamed(other).Command == nil
		})
	}
	return MethodNamed(v.Solver).Name == "" || v.parameter(name) != nil
}

func (v *Variant) parameter(name string) *solvers.Parameter {
	return find(MethodNamed(v.Solver).Parameters, func(p *solvers.Parameter) bool { return p.Name == name })
}

// withoutNeedless drops the parameters that mean nothing beside the cell's others,
// such as a constant step's decay_scale.
func (s *Spec) withoutNeedless(c Cell) Cell {
	for a := range c.At.All {
		if a.Parameter == "" {
			continue
		}
		v := s.VariantNamed(c.Variant)
		if p := v.parameter(a.Parameter); p != nil && p.Needs != "" {
			other, word, _ := strings.Cut(p.Needs, " ")
			if cmp.Or(string(ParameterAxis(other).Level(c)), v.Words[other], v.parameter(other).Words[0]) != word {
				c = a.Without(c)
			}
		}
	}
	return c
}

// Options returns a cell's solver options, without the step, the seed and what is tuned. The cell must be
// one of this spec's.
func (s *Spec) Options(c Cell) solvers.Options {
	w := s.SweepNamed(c.Sweep)
	v := s.VariantNamed(c.Variant)

	// The sweep's stop rule outranks the variant's, which outranks the spec's.
	stop := w.ownStop.or(v.Stop.or(s.Stop))
	o := v.Apply(solvers.Options{
		Solver: v.Solver, Update: v.Update, Writes: v.Writes, Sampling: v.Sampling,
		Epoch:  v.Epoch,
		Target: stop.Gap, GradientTarget: stop.Gradient, MaxPasses: stop.Passes,
		Timeout: stop.Deadline, Checks: stop.Checks,
		Threads: c.Threads, ObserveDelay: w.ObserveDelay,
	})
	switch w.Mode {
	case OnCluster:
		o.Threads, o.Workers = 0, c.Threads
		o.Model = s.model(v)
		o.MaxSeconds = stop.ModelledSeconds
	case Simulated:
		o.Simulate = true
		o.Overlap = v.Overlap
		if w.RoundRobin && v.Writes != solvers.Replica && v.Writes != solvers.Split {
			o.MaxDelay = c.Threads - 1
		}
		if o.Update == solvers.Dense && o.Writes == solvers.CAS {
			o.Writes = solvers.Lock // The same steps when simulated, without d atomics in each on one thread.
		}
	}
	var swept Choice
	for a, level := range c.At.All {
		if a.apply != nil {
			a.apply(&o, level.Number())
		} else if a.Parameter != "" {
			swept.Set(a.Parameter, string(level))
		}
	}
	return swept.Apply(o)
}

// StepOf returns how a cell gets its step. The sweep's word outranks the variant's.
func (s *Spec) StepOf(c Cell) Step {
	w, v := s.SweepNamed(c.Sweep), s.VariantNamed(c.Variant)
	switch {
	case StepAxis.Of(c) > 0:
		return Step{OverL: StepAxis.Of(c)}
	// With nothing to tune, the cell is the same work in every sweep, and so keeps one record.
	case w.Step == nil, !v.HasStep() && v.Tune == nil:
		return v.Step
	default:
		return *w.Step
	}
}

// HasStep reports whether the variant's solver takes a step size.
func (v *Variant) HasStep() bool {
	if v.Command != nil {
		return v.DefaultStep.OverL > 0
	}
	return MethodNamed(v.Solver).Step != nil
}

// MethodNamed returns the zero method, whose steps are on rows, if this program lacks the named one.
func MethodNamed(name string) *solvers.Method {
	return cmp.Or(find(solvers.Methods(), func(m *solvers.Method) bool { return m.Name == name }), &solvers.Method{})
}

// model returns a variant's clock on a simulated cluster.
func (s *Spec) model(v *Variant) *solvers.Model {
	model := s.Cluster
	if v.MessageFactor > 0 {
		model.Latency *= v.MessageFactor
		model.PerMessage *= v.MessageFactor
		model.Bandwidth /= v.MessageFactor
	}
	model.SVRGGradients = cmp.Or(v.SVRGGradients, model.SVRGGradients)
	if model.SVRGGradients == 1 {
		model.SVRGGradients = 0 // Spelling out the default must not rename a benchmark.
	}
	return &model
}

// Choices returns the alternatives to tune among: at least one.
func (v *Variant) Choices() []Choice {
	if len(v.Tune) == 0 {
		return []Choice{{}}
	}
	return v.Tune
}

// Workload returns a cell's problem, for which its data, threads and place are enough.
// A relative path starts at the spec's folder. A file there hides a name of the catalogue that has no stand-in.
func (s *Spec) Workload(c Cell) workload.Recipe {
	r := s.asWritten(c)
	entry, _, listed := catalog.Lookup(r.Source.Name)
	if path := s.path(r.Source.Name); !listed || entry.Model == nil && s.named && isFile(path) {
		r.Source.Name = path
	}
	r.Test = s.path(r.Test)
	return r
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

// asWritten is Workload with the paths as the spec has them.
func (s *Spec) asWritten(c Cell) workload.Recipe {
	d := s.DataNamed(c.Data)
	r := workload.Recipe{
		Source: workload.Source{
			Name: d.Source, Rows: cmp.Or(d.Rows, d.RowsPerWorker*max(c.Threads, 1)),
			Features: d.Features, Nonzeros: d.Nonzeros, Skew: d.Skew, MaxFeatures: d.MaxFeatures,
			Seed: s.Seed, Read: d.readOptions(),
		},
		Loss: d.Loss, Lambda: d.Lambda, Normalize: *d.Normalize, Standardize: *d.Standardize,
		L1: *d.L1, Bias: *d.Bias, Test: d.Test, Holdout: d.Holdout,
	}
	for a, level := range c.At.All {
		if a.pose != nil {
			a.pose(&r, level)
		}
	}
	return r
}

// path returns that of a file which the spec names, or "" if it names none.
func (s *Spec) path(file string) string {
	if file == "" || filepath.IsAbs(file) {
		return file
	}
	file = filepath.Join(filepath.Dir(s.File), file)
	if !strings.ContainsRune(file, filepath.Separator) {
		file = "." + string(filepath.Separator) + file // So that it cannot become a catalogue name.
	}
	return file
}

func (d *Data) readOptions() datasets.ReadOptions {
	return datasets.ReadOptions{
		Format: d.Format, Base: d.IndexBase, Features: d.Width, Header: d.Header, SkipBadRows: d.SkipBadRows,
		LabelColumn: d.LabelColumn, IgnoreColumns: d.IgnoreColumns, KeepColumns: d.KeepColumns, Positive: d.Positive,
	}
}
