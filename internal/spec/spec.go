// Package spec reads and checks the YAML description of an experiment. docs/specs.md is its reference.
package spec

import (
	"cmp"
	"time"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/outside"
	"github.com/vrbench/vrbench/internal/support/latex"
	"github.com/vrbench/vrbench/solvers"
)

// Profiles are the sizes at which a spec can run.
var Profiles = []string{"quick", "paper"}

// Spec is an experiment under one profile. A slice of structs whose first field is
// tagged "key" is written as a mapping, so that a profile can override its entries by name.
type Spec struct {
	Name   string `yaml:"name"`
	Title  string `yaml:"title"`
	Origin string `yaml:"origin"` // The figure or table that it reproduces.
	Notes  string `yaml:"notes"`
	// Assumes says what the spec's verdicts rest on that was not measured.
	Assumes string `yaml:"assumes"`
	// Lead, if not 0, is the place of its origin's paper in the report.
	Lead int `yaml:"lead"`

	// What holds for all cells, unless a sweep, a variant or a data set says otherwise.
	Seed uint64 `yaml:"seed"`
	Reps int    `yaml:"reps"`
	// BetweenReps, if not 0, limits the repetitions of the measured thread counts between 2 and the greatest.
	BetweenReps int `yaml:"between_reps"`
	// FigureReps, if not 0, limits the repetitions of the cells on which no verdict rests.
	FigureReps int           `yaml:"figure_reps"`
	Stop       Stop          `yaml:"stop"`
	Cluster    solvers.Model `yaml:"cluster"`
	Variety

	// What is run.
	Problem  Objective `yaml:"problem"`
	Data     []Data    `yaml:"data"`
	Variants []Variant `yaml:"variants"`
	Sweeps   []Sweep   `yaml:"sweeps"`

	// What is made of the results. Columns is the number of panels in a row of the figure.
	Columns int     `yaml:"columns"`
	Panels  []Panel `yaml:"panels"`
	Table   *Table  `yaml:"table"`
	Claims  []Claim `yaml:"claims"`

	// NoBenchmarks keeps the cells out of bench.txt and of comparisons.
	NoBenchmarks bool `yaml:"no_benchmarks"`

	// These are set by the parser, and not by keys.
	TeXForms latex.Forms // Of the titles and labels that have one.
	Profile  string
	File     string // For messages, and the base of relative paths.
	Text     string
	lines    map[string]int // By a key's path, such as "variants.svrg.epoch".

	// stored is set for a spec that came with results. It may name solvers, parameters and losses that
	// this program lacks.
	stored bool
	// firstSweepOnly is set for one that came with results of format 1, whose panels show no other by default.
	firstSweepOnly bool
	// named is set for a file that the user named, which alone may start commands.
	named bool
}

// Stop is when a run ends.
type Stop struct {
	Gap             float64       `yaml:"gap"`
	Gradient        float64       `yaml:"gradient"` // A relative gradient norm, in place of Gap.
	Passes          float64       `yaml:"passes"`
	ModelledSeconds float64       `yaml:"modelled_seconds"` // A budget on a simulated cluster's clock.
	Deadline        time.Duration `yaml:"deadline"`
	Checks          float64       `yaml:"checks"` // Evaluations in each pass.
}

// or fills what s leaves out from base. The two targets count as one setting, so either displaces both of
// base's.
func (s Stop) or(base Stop) Stop {
	if s.Gap == 0 && s.Gradient == 0 {
		s.Gap, s.Gradient = base.Gap, base.Gradient
	}
	s.Passes = cmp.Or(s.Passes, base.Passes)
	s.ModelledSeconds = cmp.Or(s.ModelledSeconds, base.ModelledSeconds)
	s.Deadline = cmp.Or(s.Deadline, base.Deadline)
	s.Checks = cmp.Or(s.Checks, base.Checks)
	return s
}

// Variety is what changes from one repetition to the next, besides the solver's seed.
// The repetitions take the draws, and the tunings, in turn.
type Variety struct {
	Draws   int `yaml:"draws"`   // Of generated data.
	Tunings int `yaml:"tunings"` // Searches for the step, each with a seed of its own.
}

// Objective is what to minimise on a data set, and how to scale its rows first.
type Objective struct {
	Loss   solvers.Loss    `yaml:"loss"`
	Lambda workload.Lambda `yaml:"lambda"`
	// These are pointers so that a data set's false or 0 can override the spec's value. In a parsed spec, a data
	// set's own are never nil.
	L1          *workload.L1 `yaml:"l1"`
	Normalize   *bool        `yaml:"normalize"`
	Standardize *bool        `yaml:"standardize"`
	Bias        *float64     `yaml:"bias"`
}

// Data is a data set, with any departures from the spec's problem.
type Data struct {
	Name   string `yaml:"key"`
	Label  string `yaml:"label"`
	Source string `yaml:"source"` // A catalogue name or a path; by default the key.

	// PapersOwn says whether the paper that the claims cite used this data. By default, that is true of the catalogue's
	// sets that have a generator.
	PapersOwn *bool `yaml:"papers_own"`

	// The size and shape. RowsPerWorker makes the data grow with a cluster.
	Rows          int      `yaml:"rows"`
	RowsPerWorker int      `yaml:"rows_per_worker"`
	Features      int      `yaml:"features"`
	Nonzeros      float64  `yaml:"nonzeros"`
	Skew          *float64 `yaml:"skew"`

	// MaxFeatures narrows a file that is wider.
	MaxFeatures int `yaml:"max_features"`

	// Rows to predict and not to fit: a file, or a share of the source's.
	Test    string  `yaml:"test"`
	Holdout float64 `yaml:"holdout"`

	// How to read a file.
	Format      datasets.Format `yaml:"format"`
	IndexBase   datasets.Base   `yaml:"index_base"`
	Width       int             `yaml:"width"`
	LabelColumn string          `yaml:"label_column"`
	SkipBadRows bool            `yaml:"skip_bad_rows"`

	IgnoreColumns []string        `yaml:"ignore_columns"`
	KeepColumns   []string        `yaml:"keep_columns"`
	Header        datasets.Header `yaml:"header"`

	// Positive has the classes that are +1. All others are −1.
	Positive []string `yaml:"positive"`

	Objective
	Variety
}

// Variant is a method as one curve shows it.
type Variant struct {
	Name  string `yaml:"key"`
	Label string `yaml:"label"`
	Style string `yaml:"style"`

	// Threads, if not 0, replaces its sweeps' counts, as suits a serial baseline.
	Threads int `yaml:"threads"`

	// Command, in place of Solver, is an outside solver's program and arguments. outside.Command describes the rest.
	Command      []string        `yaml:"command"`
	CommandFiles []string        `yaml:"command_files"`
	Budgets      outside.Budgets `yaml:"budgets"`
	DefaultStep  Step            `yaml:"default_step"`

	// Solver and the fields up to StepCost go into solvers.Options, which describes them.
	Solver   string           `yaml:"solver"`
	Update   solvers.Update   `yaml:"update"`
	Writes   solvers.Writes   `yaml:"writes"`
	Sampling solvers.Sampling `yaml:"sampling"`
	Epoch    float64          `yaml:"epoch"`
	Overlap  float64          `yaml:"overlap"`
	StepCost float64          `yaml:"step_cost"`
	Step     Step             `yaml:"step"`
	// TuneFrom is η·L at the first grid's centre, which saves trials where the default is far off.
	TuneFrom float64 `yaml:"tune_from"`
	Choice
	// Tune lists alternatives, of which the best is kept.
	Tune []Choice `yaml:"tune"`
	Stop Stop     `yaml:"stop"`

	// SVRGGradients overrides the cluster's, so that one figure can show both ways of charging.
	SVRGGradients int `yaml:"svrg_gradients"`

	// MessageFactor makes each of the variant's messages cost as much as so many. In a scaled-down
	// problem, a step that stands for many steps must also stand for their messages.
	MessageFactor float64 `yaml:"message_factor"`

	// Theorem names the bound, from package theory, that applies to the variant.
	Theorem string `yaml:"theorem"`
	// AsAnalysed runs the algorithm of the theorem's proof in place of the solver.
	AsAnalysed bool `yaml:"as_analysed"`
}

// Styles are the names of the curves' looks, each a colour with its own marker.
var Styles = []string{
	"blue", "vermilion", "green", "orange", "purple", "sky", "black", "wine", "olive", "indigo", "grey", "teal",
}

// Mode is how a sweep's cells run.
type Mode string

// The modes.
const (
	Measured  Mode = "measured"  // Real threads, on the clock.
	Simulated Mode = "simulated" // Interleaved virtual threads, without a clock.
	Modelled  Mode = "modelled"  // Virtual threads on a model's clock. Only stored results have them.
	OnCluster Mode = "cluster"   // Workers, simulated or under MPI.
)

// Sweep is a grid of cells: data × variants × threads × its values on any of [Axes].
type Sweep struct {
	Name     string   `yaml:"key"`
	Mode     Mode     `yaml:"mode"`
	Data     []string `yaml:"data"`
	Variants []string `yaml:"variants"`

	// A cluster has Workers, and the other modes have Threads.
	Threads []int              `yaml:"threads"`
	Workers []int              `yaml:"workers"`
	lists   map[string][]Level // By the key of each other axis. A spec gives them under its listKey.

	Reps int  `yaml:"reps"`
	Stop Stop `yaml:"stop"`

	// Omit lets a profile leave the sweep out. A parsed spec has no such sweep, nor anything that needs one.
	Omit bool `yaml:"omit"`

	// Step, if not nil, replaces the variants' own by the default step or a tuned one.
	Step *Step `yaml:"step"`
	// TuneOnce keeps the step that is best at the first thread count for the others.
	TuneOnce bool `yaml:"tune_once"`
	// RoundRobin bounds simulated delays by the number of other threads.
	RoundRobin   bool `yaml:"round_robin"`
	ObserveDelay bool `yaml:"observe_delay"`

	ownStop Stop // As written, before Stop was completed from the spec's.
	model   threadModel
}

// Levels returns the sweep's list for an axis, or nil if it lacks the axis.
func (s *Sweep) Levels(a *Axis) []Level { return s.lists[a.Key] }

// Axes returns those for which the sweep has a list.
func (s *Sweep) Axes() []*Axis { return inOrder(s.lists) }

// Counts returns the numbers of threads or workers.
func (s *Sweep) Counts() []int {
	if s.Mode == OnCluster {
		return s.Workers
	}
	return s.Threads
}

// DataNamed returns the data with that key, or nil.
func (s *Spec) DataNamed(name string) *Data {
	return find(s.Data, func(d *Data) bool { return d.Name == name })
}

// VariantNamed returns the variant with that key, or nil.
func (s *Spec) VariantNamed(name string) *Variant {
	return find(s.Variants, func(v *Variant) bool { return v.Name == name })
}

// FixesThreads reports whether the named variant has a count of its own.
func (s *Spec) FixesThreads(variant string) bool {
	v := s.VariantNamed(variant)
	return v != nil && v.Threads > 0
}

// SweepNamed returns the sweep with that key, or nil.
func (s *Spec) SweepNamed(name string) *Sweep {
	return find(s.Sweeps, func(w *Sweep) bool { return w.Name == name })
}

// find returns a pointer to the first match within items, or nil.
func find[T any](items []T, match func(*T) bool) *T {
	for k := range items {
		if match(&items[k]) {
			return &items[k]
		}
	}
	return nil
}

func names[T any](items []T, name func(T) string) []string {
	all := make([]string, len(items))
	for k, item := range items {
		all[k] = name(item)
	}
	return all
}
