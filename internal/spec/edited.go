package spec

import (
	"encoding/json"
	"fmt"
	"os"
)

// This file lets an edited spec find its cells among those that ran under another text.

// ReadEdited reads a file by which to redraw stored results. Like a stored spec, it may name solvers, parameters and
// losses that this program lacks, and it can start no command.
func ReadEdited(path, profile string) (*Spec, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := readText(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	s, err := Parse(text, path, profile)
	if err != nil {
		return nil, err
	}

	// A misspelt key of a variant has been taken for a parameter. A solver that is known can tell.
	return s, s.checkRuns(func(c Cell) bool {
		known := MethodNamed(s.VariantNamed(c.Variant).Solver).Name != ""
		return known && s.DataNamed(c.Data).Loss.Validate() == nil && s.SweepNamed(c.Sweep).Mode != Modelled
	})
}

// Work is equal for two cells, of any specs, if they ask for the same runs. Names, labels, the number of repetitions
// and the deadline are no part of it. It needs neither the data nor the solver.
func (s *Spec) Work(c Cell) string {
	w, v, d := s.SweepNamed(c.Sweep), s.VariantNamed(c.Variant), s.DataNamed(c.Data)
	o := s.Options(c)
	o.Timeout = 0
	step := v.Step
	if w.Step != nil {
		step = *w.Step
	}
	analysed := ""
	if v.AsAnalysed {
		analysed = v.Theorem
	}
	options, _ := json.Marshal(o) // A spec's numbers are finite.
	return fmt.Sprintln(s.DataWork(c), d.Variety, string(options), w.Mode, w.ModelledMachine(), analysed,
		step, StepAxis.Of(c), v.Tune, v.TuneFrom, w.TuneOnce, fmt.Sprintf("%q", v.Command), v.Budgets, v.DefaultStep)
}

// DataWork is the part of Work that is the problem.
func (s *Spec) DataWork(c Cell) string {
	problem, _ := json.Marshal(s.asWritten(c))
	return string(problem)
}
