package spec

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/solvers"
)

// VerdictReps is the fewest repetitions that allow a verdict, and the default.
const VerdictReps = 6

// notInName matches the characters of a file's name that a spec's name cannot have.
var notInName = regexp.MustCompile(`[^A-Za-z0-9_.+-]+`)

// fillDefaults completes what the spec leaves out, so that later stages need no defaults of their own.
func (s *Spec) fillDefaults() {
	stem := strings.TrimSuffix(filepath.Base(s.File), filepath.Ext(s.File))
	stem = strings.TrimLeft(notInName.ReplaceAllString(stem, "-"), "_.+-")
	s.Name = cmp.Or(s.Name, stem[:min(len(stem), maxNameLength)], "spec")
	s.Title = cmp.Or(s.Title, s.Name)
	s.Reps = cmp.Or(s.Reps, VerdictReps)
	usual := Stop{Passes: 1000, Deadline: time.Minute}
	for k := range s.Data {
		s.fillData(&s.Data[k])
		usual.Gap = max(usual.Gap, s.Data[k].Loss.DefaultTarget())
	}
	s.Stop = s.Stop.or(usual)
	for k := range s.Variants {
		v := &s.Variants[k]
		v.Label = cmp.Or(v.Label, v.Name)
		if v.Command == nil {
			v.Solver = cmp.Or(v.Solver, v.Name)
		} else {
			v.Label += selfTimed
		}
		v.Style = cmp.Or(v.Style, s.freeStyle(), Styles[k%len(Styles)])
	}

	// A spec without variants only lists its data, and needs no sweep or panel.
	if len(s.Variants) == 0 {
		return
	}
	if len(s.Sweeps) == 0 {
		s.Sweeps = []Sweep{{Name: string(Measured)}}
	}
	for k := range s.Sweeps {
		s.fillSweep(&s.Sweeps[k])
	}
	if len(s.Panels) == 0 && s.Table == nil && s.firstSweepOnly {
		s.Panels = []Panel{{X: OverPasses}}
	} else if len(s.Panels) == 0 && s.Table == nil {
		for _, alike := range lists.GroupBy(s.Sweeps, func(w Sweep) Mode { return w.Mode }) {
			s.Panels = append(s.Panels, Panel{X: OverPasses, Selection: Selection{Sweeps: sweepNames(alike)}})
		}
	}
	s.fillViews()
	s.fillClaims()
}

// fillData gives a data set the spec's problem and variety, where it has none of its own.
func (s *Spec) fillData(d *Data) {
	d.Label = cmp.Or(d.Label, d.Name)
	d.Source = cmp.Or(d.Source, d.Name)
	d.Loss = cmp.Or(d.Loss, s.Problem.Loss, solvers.Logistic)
	d.Lambda = cmp.Or(d.Lambda, s.Problem.Lambda)
	d.L1 = cmp.Or(d.L1, s.Problem.L1, &workload.L1{})
	d.Bias = cmp.Or(d.Bias, s.Problem.Bias, new(0.0))
	d.Draws = cmp.Or(d.Draws, s.Draws, 1)
	d.Tunings = cmp.Or(d.Tunings, s.Tunings, 1)
	d.Normalize = cmp.Or(d.Normalize, s.Problem.Normalize, new(false))
	d.Standardize = cmp.Or(d.Standardize, s.Problem.Standardize, new(false))
}

// freeStyle returns the first style that no variant has, or "" if all are taken.
func (s *Spec) freeStyle() string {
	for _, style := range Styles {
		if !slices.ContainsFunc(s.Variants, func(v Variant) bool { return v.Style == style }) {
			return style
		}
	}
	return ""
}

// impliedMode returns the mode of a sweep that states none. A sweep may be named after its mode.
func (s *Sweep) impliedMode() Mode {
	switch {
	case s.Workers != nil:
		return OnCluster
	case s.model != threadModel{}:
		return Modelled
	case slices.Contains(modes, Mode(s.Name)):
		return Mode(s.Name)
	default:
		return Measured
	}
}

// fillSweep makes a sweep cover all data and variants, unless it names some.
func (s *Spec) fillSweep(w *Sweep) {
	w.Mode = cmp.Or(w.Mode, w.impliedMode())
	s.inheritLike(w)
	w.Reps = cmp.Or(w.Reps, s.Reps)
	w.ownStop = w.Stop
	w.Stop = w.Stop.or(s.Stop)
	orAll(&w.Data, s.dataNames())
	orAll(&w.Variants, s.variantNames())
	if w.Mode == OnCluster {
		orAll(&w.Workers, []int{4})
	} else {
		orAll(&w.Threads, []int{1})
	}
}

// fillClaims completes the claims from their sweeps. An unknown sweep is left for check to report.
func (s *Spec) fillClaims() {
	for k := range s.Claims {
		c := &s.Claims[k]
		c.Of = c.Of.Or(Quantity{Sweep: s.Sweeps[0].Name})
		w := s.SweepNamed(c.Of.Sweep)
		if c.Of.Data != "" {
			orAll(&c.Data, []string{c.Of.Data})
		} else if w != nil {
			orAll(&c.Data, w.Data)
		}
	}
}

// Target returns the level at which a run has converged.
func (s Stop) Target() Target {
	if s.Gradient > 0 {
		return Target{Gradient, s.Gradient}
	}
	return Target{Gap, s.Gap}
}

// orAll sets an empty list to all, without copying it.
func orAll[T any](list *[]T, all []T) {
	if len(*list) == 0 {
		*list = all
	}
}

func (s *Spec) dataNames() []string { return names(s.Data, func(d Data) string { return d.Name }) }

func sweepNames(sweeps []Sweep) []string {
	return names(sweeps, func(w Sweep) string { return w.Name })
}

func (s *Spec) variantNames() []string {
	return names(s.Variants, func(v Variant) string { return v.Name })
}
