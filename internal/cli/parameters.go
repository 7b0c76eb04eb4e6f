package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/solvers"
)

// addParameters declares flags for the methods' own parameters. Their values are not checked here, since the solver
// is known only after all flags are read.
//
// It must come after all other flags. A parameter whose name is taken is either one of those
// flags, such as --frequencies, or must be given through --parameter.
func addParameters(flags *pflag.FlagSet, given *spec.Choice) {
	for _, m := range solvers.Methods() {
		for _, declared := range m.Parameters {
			name := flagName(declared)
			if flags.Lookup(name) != nil || name == "parameter" || name == "help" {
				continue
			}
			flags.Func(name, declared.Usage+"; see the solvers above", func(text string) error {
				given.Set(declared.Name, text)
				return nil
			})
		}
	}

	// This one reaches every parameter, whatever its name.
	flags.Func("parameter", "any of the solver's parameters, as `name=value`", func(text string) error {
		name, value, found := strings.Cut(text, "=")
		if !found {
			return errors.New("expected name=value")
		}
		given.Set(strings.ReplaceAll(name, "-", "_"), value)
		return nil
	})
}

// flagName spells a parameter as a flag, with hyphens where a spec has underscores.
func flagName(p solvers.Parameter) string { return strings.ReplaceAll(p.Name, "_", "-") }

// describeParameter returns a parameter's help text, with its default and the setting that it needs.
func describeParameter(p solvers.Parameter) string {
	words := p.Usage
	switch {
	case p.Words != nil:
		words += " (" + p.Words[0] + " by default; or " + strings.Join(p.Words[1:], ", ") + ")"
	case p.Default != 0:
		words += fmt.Sprintf(" (default %v)", p.Default)
	}
	if p.Needs != "" {
		words += "; needs --" + strings.ReplaceAll(p.Needs, "_", "-")
	}
	return words
}

// describeSolvers lists each registered solver with its parameters, for the help text.
func describeSolvers() string {
	var text strings.Builder
	for _, m := range solvers.Methods() {
		fmt.Fprintf(&text, "\n  %-10s %s", m.Name, m.Summary)
		for _, p := range m.Parameters {
			fmt.Fprintf(&text, "\n             --%s: %s", flagName(p), describeParameter(p))
		}
	}
	return text.String()
}
