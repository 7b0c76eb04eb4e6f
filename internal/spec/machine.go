package spec

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/vrbench/vrbench/solvers"
)

// Host is the name of the model that is measured on the machine that runs the spec.
const Host = "host"

// Published are speedups that someone measured on the machine that a sweep models.
type Published struct {
	Source   string    `yaml:"source"`
	Sweep    string    `yaml:"sweep"`
	Data     string    `yaml:"data"`
	Variant  string    `yaml:"variant"`
	Threads  []int     `yaml:"threads"`
	Speedups []float64 `yaml:"speedups"` // One for each count of threads.
}

// PublishedSpeedup returns the speedup that was published for a cell and its source, or 0 and "".
func (s *Spec) PublishedSpeedup(c Cell) (speedup float64, source string) {
	for _, p := range s.Published {
		k := slices.Index(p.Threads, c.Threads)
		if k >= 0 && p.Sweep == c.Sweep && p.Data == c.Data && p.Variant == c.Variant {
			return p.Speedups[k], p.Source
		}
	}
	return 0, ""
}

// Predicts reports whether a modelled cell is a prediction of a measured one. That is so in the sweep that its own is
// like. Without like, the host's model predicts any measured sweep that gets its steps in the same way.
func (s *Spec) Predicts(modelled, measured Cell) bool {
	w, sweep := s.SweepNamed(modelled.Sweep), s.SweepNamed(measured.Sweep)
	sameStep := s.StepOf(modelled) == s.StepOf(measured)
	return w.Like == sweep.Name || w.Like == "" && w.MachineModel == Host && sweep.Mode == Measured && sameStep
}

// ReadMachine reads a machine's constants from YAML or JSON. They may be the whole file, or stand
// under the key machine_model, as they do in what `vrbench machine --json` prints.
func ReadMachine(path string) (*solvers.MachineModel, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := readText(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}

	// A bare Spec keeps the lines of the keys for messages.
	s := &Spec{File: path, Text: text, lines: map[string]int{}}
	d, entries, err := s.decoder()
	if err != nil {
		return nil, err
	}
	if k := slices.IndexFunc(entries, func(e entry) bool { return e.key == "machine_model" }); k >= 0 {
		if entries, err = d.entries(entries[k].value); err != nil {
			return nil, s.at("", err)
		}
	}

	// A model goes by its file's name, so that constants from another machine are never called the host's.
	m := solvers.MachineModel{Name: filepath.Base(path)}
	entries = slices.DeleteFunc(entries, func(e entry) bool { return e.key == "name" })
	if err := d.fields(entries, reflect.ValueOf(&m).Elem(), ""); err != nil {
		return nil, err
	}
	return &m, s.checkMachine("", m)
}

// checkMachine refuses constants that are out of range, or left out: a cost of 0 must be meant.
func (s *Spec) checkMachine(path string, m solvers.MachineModel) error {
	for field := range machineType.Fields() {
		key := keyOf(machineType, field)
		required := field.Type.Kind() == reflect.Float64 && key != "slowdown"
		if required && s.lines[join(path, key)] == 0 {
			return s.at(path, fmt.Errorf("a machine needs %s, in seconds", key))
		}
	}
	if refusal, ok := errors.AsType[*solvers.OptionError](m.Validate()); ok {
		return s.at(join(path, refusal.Option), refusal)
	}
	return nil
}

// findMachines gives each modelled sweep its constants, unless they are the host's and still to be measured.
func (s *Spec) findMachines() error {
	for k := range s.Sweeps {
		w := &s.Sweeps[k]
		if w.Mode != Modelled || w.MachineModel == Host {
			continue
		}
		w.machine = find(s.Machines, func(m *solvers.MachineModel) bool { return m.Name == w.MachineModel })
		if w.machine != nil {
			continue
		}
		path := w.MachineModel
		if !filepath.IsAbs(path) {
			path = filepath.Join(filepath.Dir(s.File), path)
		}
		var err error
		w.machine, err = ReadMachine(path)
		if err != nil {
			return s.at("sweeps."+w.Name+".machine_model",
				fmt.Errorf("expected host, a name under machine_models, or a file: %w", err))
		}
	}
	return nil
}

// pluralsFor names the axes that a sweep of that mode may have.
func pluralsFor(mode Mode) string {
	var plurals []string
	for _, a := range Axes {
		if a.suits(mode) {
			plurals = append(plurals, a.plural())
		}
	}
	return strings.Join(plurals, " or ")
}

// models checks the machines, and the speedups that were published for them.
func (c *checker) models() {
	for _, m := range c.Machines {
		path := "machine_models." + m.Name
		c.require(m.Name != Host, path, "host is the machine that runs the spec; choose another name")
		c.fault = cmp.Or(c.fault, c.checkMachine(path, m))
	}
	for k, p := range c.Published {
		path := "published." + strconv.Itoa(k)
		w := c.sweepAt(path+".sweep", p.Sweep)
		c.require(w.Mode == Modelled, path+".sweep", "published speedups go beside a modelled sweep")
		for _, list := range w.Lists {
			c.require(list == nil, path+".sweep",
				"a published speedup is of one cell, so its sweep cannot have %s", pluralsFor(Modelled))
		}
		c.require(p.Source != "", path, "published speedups need their source")
		c.require(len(p.Threads) == len(p.Speedups) && !slices.Contains(p.Speedups, 0), path+".speedups",
			"give one positive speedup for each count of threads")
		checkDistinct(c, path+".threads", p.Threads)
		for _, threads := range p.Threads {
			c.quantity(path, Quantity{
				Sweep: p.Sweep, Data: p.Data, Variant: p.Variant, Threads: Pick(threads), Metric: Speedup,
			})
		}
	}
}
