package spec

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/vrbench/vrbench/internal/outside"
	"github.com/vrbench/vrbench/internal/support/suggest"
	"github.com/vrbench/vrbench/solvers"
)

// selfTimed ends the label of a variant that is a command, so that it is marked wherever it is named.
const selfTimed = " (self-timed)"

var errNotNamed = errors.New("only a spec file that is named to run may have a command")

// ReadFile is Read for a file that the user has named. No other spec can start a command.
func ReadFile(path, profile string) (*Spec, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return read(file, path, profile, true)
}

// Outside returns the variant's command, or nil if it runs a registered solver.
func (v *Variant) Outside() *outside.Command {
	if v.Command == nil {
		return nil
	}
	return &outside.Command{
		Args: v.Command, Files: v.CommandFiles, Budgets: v.Budgets, DefaultStepOverL: v.DefaultStep.OverL,
	}
}

// Program finds the program of a variant that is a command. The spec must come from ReadFile.
func (s *Spec) Program(v *Variant) (*outside.Program, error) {
	if !s.named {
		return nil, s.at("variants."+v.Name+".command", errNotNamed)
	}
	return v.Outside().Find(filepath.Dir(s.File))
}

// The keys of a variant that only a command has, and those that only a registered solver has.
var (
	commandKeys = []string{"command_files", "budgets", "default_step"}
	solverKeys  = []string{
		"solver", "update", "writes", "sampling", "epoch", "snapshot", "snapshot_decay", "saga_share", "overlap",
		"step_cost", "svrg_gradients", "message_factor", "theorem", "as_analysed", "stop.checks",
		"stop.modelled_seconds",
	}
)

// command checks the keys that depend on whether a variant is a command.
func (c *checker) command(path string, v *Variant) {
	given := func(key string) bool { return c.lines[join(path, key)] > 0 }
	if v.Command == nil {
		for _, key := range commandKeys {
			c.require(!given(key), join(path, key), "this needs a command")
		}
		return
	}
	c.require(v.Command[0] != "", path+".command", "the program's name is empty")
	for _, key := range solverKeys {
		c.require(!given(key), join(path, key), "a command has no use for this; its own options go under parameters")
	}
	if given("budgets") {
		kinds := []outside.Budgets{outside.Passes, outside.Tolerance}
		c.pass(path+".budgets", suggest.OneOf("kind of budget", v.Budgets, kinds))
	}

	hasStep := v.DefaultStep.OverL > 0
	c.require(hasStep || !given("default_step"), path+".default_step", "expected a multiple of 1/L such as 0.5/L")
	c.require(hasStep || v.Step.Default || !given("step"), path+".step", needsDefaultStep)
	c.require(hasStep || !given("tune_from"), path+".tune_from", needsDefaultStep)

	c.parameters(path+".parameters", v.Choice)
	for k, choice := range v.Tune {
		c.parameters(path+".tune."+strconv.Itoa(k), choice)
	}
}

const needsDefaultStep = "a command takes a step only if it has a default_step, such as 0.5/L"

const badParameterName = "a parameter's name is a letter, and then letters, digits and _.-"

var parameterName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_.-]*$`)

// parameters refuses those of a command that would not fit on a line of the protocol.
func (c *checker) parameters(path string, choice Choice) {
	for name := range choice.Parameters {
		c.require(parameterName.MatchString(name), join(path, name), badParameterName)
	}
	for name, word := range choice.Words {
		c.require(parameterName.MatchString(name), join(path, name), badParameterName)
		c.require(strings.TrimSpace(word) != "" && !strings.ContainsFunc(word, unicode.IsControl), join(path, name),
			"a parameter's value is one line of text")
	}
}

// checkCommandCell refuses a cell in which a command makes no sense.
func (s *Spec) checkCommandCell(cell Cell) error {
	w, v := s.SweepNamed(cell.Sweep), s.VariantNamed(cell.Variant)
	path, sweep := "variants."+v.Name+".command", "sweeps."+w.Name
	loss := s.DataNamed(cell.Data).Loss
	c := &checker{Spec: s}
	if !s.named {
		c.pass(path, errNotNamed)
	}
	c.require(w.Mode == Measured, path, "a command runs on real threads only, and sweep %s has mode %s", w.Name, w.Mode)
	c.require(loss.BuiltIn() && loss != solvers.VertexCover, path,
		"a command takes logistic, squared, squared-hinge or hinge loss, and %s has %s", cell.Data, loss)
	for _, a := range w.Axes() {
		c.require(a.noCommand == "", join(sweep, a.listKey), "%s is a command, %s", v.Name, a.noCommand)
	}
	c.require(!w.ObserveDelay, sweep+".observe_delay", "%s is a command, whose delays cannot be counted", v.Name)
	c.require(w.Levels(StepAxis) == nil || v.DefaultStep.OverL > 0, sweep+".steps", "%s: %s", v.Name, needsDefaultStep)
	c.require(s.Options(cell).MaxPasses <= maxPasses, "variants."+v.Name+".stop.passes", "at most %g passes", maxPasses)
	return c.fault
}

// maxPasses is the limit that registered solvers have too.
const maxPasses = 1e9
