package solvers

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/vrbench/vrbench/internal/support/suggest"
)

// Parameter is an option that belongs to one method. Declaring it in Method.Parameters is
// enough: it becomes a flag of solve, a key of a spec's variants and of their tune lists,
// a line of help, and a part of records and of benchmark names.
//
// Several methods may declare the same name.
type Parameter struct {
	Name  string // Lower-case letters, digits and underscores. Its flag has hyphens in their place.
	Usage string // A phrase for help.

	// A number lies from Min to Max. If both are 0, it need only be finite and not negative.
	Default, Min, Max float64
	Integer           bool

	// Words, if not nil, are the values of a parameter that is not a number. The first is its default.
	Words []string

	// Needs, such as "decay sqrt", names another parameter and the word without which this one has no meaning.
	Needs string
}

// Parameter returns the value of a numeric parameter. A running method's options have the defaults filled in.
func (o Options) Parameter(name string) float64 { return o.Parameters[name] }

// Word returns the value of a parameter that has words.
func (o Options) Word(name string) string { return o.Words[name] }

func (m *Method) parameterNamed(name string) *Parameter {
	for k := range m.Parameters {
		if m.Parameters[k].Name == name {
			return &m.Parameters[k]
		}
	}
	return nil
}

// givenParameters returns the names of those that o sets, in a fixed order.
func (o *Options) givenParameters() []string {
	names := slices.Concat(slices.Sorted(maps.Keys(o.Parameters)), slices.Sorted(maps.Keys(o.Words)))
	if o.Frequencies != nil {
		names = append(names, frequencies.Name)
	}
	return names
}

// checkParameters refuses those that the method does not declare, or would ignore, and values that it cannot take.
func (o Options) checkParameters(m *Method) error {
	for _, name := range o.givenParameters() {
		p := m.parameterNamed(name)
		if p == nil {
			return m.refuseParameter(name)
		}
		if err := p.checkValue(o); err != nil {
			return err
		}
		if !p.applies(m, o) {
			return refuse(name, "%s needs %s", name, p.Needs)
		}
	}
	return nil
}

// refuseParameter suggests one of the method's own if no method at all has that name.
func (m *Method) refuseParameter(name string) error {
	takers := methodNames(func(other *Method) bool { return other.parameterNamed(name) != nil })
	if takers != nil || len(m.Parameters) == 0 {
		return m.refuseOption(name)
	}
	var own []string
	for _, p := range m.Parameters {
		own = append(own, p.Name)
	}
	return &OptionError{Option: name, Err: suggest.Unknown("parameter", name, own)}
}

func (p *Parameter) checkValue(o Options) error {
	word, isWord := o.Words[p.Name]
	value := o.Parameter(p.Name)
	_, isNumber := o.Parameters[p.Name]
	switch {
	case p.Words != nil && isNumber:
		return oneOf(p.Name, fmt.Sprint(value), p.Words...)
	case p.Words != nil:
		if err := suggest.OneOf(p.Name, o.Word(p.Name), p.Words); err != nil {
			return &OptionError{Option: p.Name, Err: err}
		}
		return nil
	case p.Name == frequencies.Name && o.Frequencies == nil:
		return refuse(p.Name, "frequencies takes a file, on the command line")
	case isWord:
		return refuse(p.Name, "%s must be a number, not %q", p.Name, word)
	default:
		return p.checkNumber(value)
	}
}

func (p *Parameter) checkNumber(value float64) error {
	inRange := value >= p.Min && value <= p.Max // False for NaN.
	switch {
	case p.Integer && value != math.Trunc(value):
		return refuse(p.Name, "%s is %v and must be a whole number", p.Name, value)
	case p.Min == 0 && p.Max == 0:
		return within(p.Name, value, unbounded)
	case !inRange || math.IsInf(value, 0):
		return refuse(p.Name, "%s is %v and must be between %v and %v", p.Name, value, p.Min, p.Max)
	}
	return nil
}

// applies reports whether the options meet the parameter's Needs.
func (p *Parameter) applies(m *Method, o Options) bool {
	if p.Needs == "" {
		return true
	}
	other, word, _ := strings.Cut(p.Needs, " ")
	return cmp.Or(o.Word(other), m.parameterNamed(other).Words[0]) == word
}

// fillParameters gives a default to each of the method's parameters that applies and has no value.
func (o *Options) fillParameters(m *Method) {
	given := o.givenParameters()
	for _, p := range m.Parameters {
		if slices.Contains(given, p.Name) || p.Name == frequencies.Name || !p.applies(m, *o) {
			continue
		}
		if p.Words != nil {
			o.Words = withEntry(o.Words, p.Name, p.Words[0])
		} else {
			o.Parameters = withEntry(o.Parameters, p.Name, p.Default)
		}
	}
	o.Period = int(o.Parameter("period"))
}

// withEntry returns a copy with one more entry, since the map may be the caller's.
func withEntry[V float64 | string](values map[string]V, name string, value V) map[string]V {
	with := map[string]V{name: value}
	maps.Copy(with, values)
	return with
}

var parameterName = regexp.MustCompile(`^[a-z][a-z0-9_]*$`)

func (m *Method) checkParameterDeclarations() error {
	for k := range m.Parameters {
		p := &m.Parameters[k]
		if err := m.checkParameterDeclaration(p); err != nil {
			return fmt.Errorf("parameter %q: %w", p.Name, err)
		}
	}
	return nil
}

func (m *Method) checkParameterDeclaration(p *Parameter) error {
	otherName, word, _ := strings.Cut(p.Needs, " ")
	other := m.parameterNamed(otherName)
	switch {
	case !parameterName.MatchString(p.Name) || m.parameterNamed(p.Name) != p:
		return errors.New("it needs a name of its own, of lower-case letters, digits and underscores")
	case isOption(p.Name) && p.Name != frequencies.Name:
		return errors.New("every method has an option of that name")
	case p.Needs != "" && (other == nil || !slices.Contains(other.Words, word)):
		return fmt.Errorf("it needs %q, which the method does not have", p.Needs)
	case p.Words != nil && (len(p.Words) == 0 || slices.ContainsFunc(p.Words, isNumber)):
		return errors.New("it needs words, none of which reads as a number")
	case p.Words != nil:
		return nil
	}
	return p.checkNumber(p.Default)
}

func isNumber(word string) bool {
	_, err := strconv.ParseFloat(word, 64)
	return err == nil
}

// isOption reports whether a field of Options has that JSON name.
func isOption(name string) bool {
	for f := range reflect.TypeFor[Options]().Fields() {
		if tag, _, _ := strings.Cut(f.Tag.Get("json"), ","); tag == name {
			return true
		}
	}
	return false
}
