package spec

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/data/catalog"
	"github.com/vrbench/vrbench/internal/data/workload"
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
	for a, value := range c.At.All {
		count += ", " + fmt.Sprintf(a.Format, value)
	}
	return count
}

// NotUnderMPI says why real ranks cannot run the cell, or returns "".
func (c Cell) NotUnderMPI() string {
	for a, value := range c.At.All {
		if a.noMPI != "" && value != 1 {
			return a.noMPI
		}
	}
	return ""
}

// Cells returns a sweep's cells at the given numbers of threads or workers.
func (s *Spec) Cells(w *Sweep, counts []int) []Cell {
	var cells []Cell
	for _, data := range w.Data {
		for _, variant := range w.Variants {
			c := Cell{Sweep: w.Name, Data: data, Variant: variant}
			c = PaddingAxis.With(c, s.VariantNamed(variant).StepCost) // Unless the sweep has its own.
			for _, c.Threads = range counts {
				cells = append(cells, c)
			}
		}
	}
	for _, a := range w.Axes() {
		var crossed []Cell
		for _, c := range cells {
			for _, value := range w.Values(a) {
				crossed = append(crossed, a.With(c, value))
			}
		}
		cells = crossed
	}
	return cells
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
	for a, value := range c.At.All {
		if a.apply != nil {
			a.apply(&o, value)
		}
	}
	return o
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

// Workload returns the named data's problem for so many workers. A relative path starts at the spec's folder.
func (s *Spec) Workload(name string, workers int) workload.Recipe {
	d := s.DataNamed(name)
	source := d.Source
	if _, _, listed := catalog.Lookup(source); !listed {
		source = s.path(source)
	}
	return workload.Recipe{
		Source: workload.Source{
			Name: source, Rows: cmp.Or(d.Rows, d.RowsPerWorker*workers),
			Features: d.Features, Nonzeros: d.Nonzeros, Skew: d.Skew, MaxFeatures: d.MaxFeatures,
			Seed: s.Seed, Read: d.readOptions(),
		},
		Loss: d.Loss, Lambda: d.Lambda, Normalize: *d.Normalize, Standardize: *d.Standardize,
		L1: *d.L1, Test: s.path(d.Test), Holdout: d.Holdout,
	}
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
		LabelColumn: d.LabelColumn, IgnoreColumns: d.IgnoreColumns, KeepColumns: d.KeepColumns,
	}
}
