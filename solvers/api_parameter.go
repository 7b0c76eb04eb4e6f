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
// Several methods may declare the same name. If Options has a field with that JSON name,
// such as period or momentum, the parameter is that field, in which 0 means that it is not given.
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
func (o Options) Parameter(name string) float64 {
	if f := fieldNamed(name); f != nil && f.number != nil {
		return f.number(&o)
	}
	return o.Parameters[name]
}

// Word returns the value of a parameter that has words.
func (o Options) Word(name string) string {
	if f := fieldNamed(name); f != nil && f.word != nil {
		return cmp.Or(*f.word(&o), f.neutral)
	}
	return o.Words[name]
}

// A field is a parameter for which Options has a field of its own.
// There will be no more of them: they are those that programs and stored records already use.
type field struct {
	name  string
	given func(*Options) bool

	number    func(*Options) float64
	setNumber func(*Options, float64)

	word    func(*Options) *string
	neutral string // The word that any method accepts, since it asks for nothing.
}

func numberField[T int | float64](name string, at func(*Options) *T) field {
	return field{
		name:      name,
		given:     func(o *Options) bool { return *at(o) != 0 },
		number:    func(o *Options) float64 { return float64(*at(o)) },
		setNumber: func(o *Options, v float64) { *at(o) = T(v) },
	}
}

func wordField(name, neutral string, at func(*Options) *string) field {
	given := func(o *Options) bool { return *at(o) != "" && *at(o) != neutral }
	return field{name: name, word: at, neutral: neutral, given: given}
}

var fields = []field{
	wordField("decay", string(Constant), func(o *Options) *string { return (*string)(&o.Decay) }),
	wordField("snapshot", string(LastIterate), func(o *Options) *string { return (*string)(&o.Snapshot) }),
	numberField("decay_scale", func(o *Options) *float64 { return &o.DecayScale }),
	numberField("decay_factor", func(o *Options) *float64 { return &o.DecayFactor }),
	numberField("snapshot_decay", func(o *Options) *float64 { return &o.SnapshotDecay }),
	numberField("period", func(o *Options) *int { return &o.Period }),
	numberField("momentum", func(o *Options) *float64 { return &o.Momentum }),
	{
		name:      "saga_share",
		given:     func(o *Options) bool { return o.SAGAShare != nil },
		number:    func(o *Options) float64 { return *cmp.Or(o.SAGAShare, new(0.0)) },
		setNumber: func(o *Options, v float64) { o.SAGAShare = &v },
	},
	{name: "frequencies", given: func(o *Options) bool { return o.Frequencies != nil }},
}

func fieldNamed(name string) *field {
	for k := range fields {
		if fields[k].name == name {
			return &fields[k]
		}
	}
	return nil
}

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
	var names []string
	for _, f := range fields {
		if f.given(o) {
			names = append(names, f.name)
		}
	}
	return slices.Concat(names, slices.Sorted(maps.Keys(o.Parameters)), slices.Sorted(maps.Keys(o.Words)))
}

// moveToFields takes the parameters that have a field out of the maps. The caller's maps are not changed.
func (o *Options) moveToFields() error {
	o.Parameters, o.Words = maps.Clone(o.Parameters), maps.Clone(o.Words)
	for _, f := range fields {
		number, isNumber := o.Parameters[f.name]
		word, isWord := o.Words[f.name]
		switch {
		case !isNumber && !isWord:
		case f.given(o):
			return refuse(f.name, "%s is given twice", f.name)
		case isWord && f.word != nil:
			*f.word(o) = word
			delete(o.Words, f.name)
		case isNumber && f.setNumber != nil:
			f.setNumber(o, number)
			delete(o.Parameters, f.name)
			if f.number(o) != number {
				return refuse(f.name, "%s cannot be %v", f.name, number)
			}
		default:
			return refuse(f.name, "%s cannot take that kind of value", f.name)
		}
	}
	return nil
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
		if slices.Contains(given, p.Name) || !p.applies(m, *o) {
			continue
		}
		switch f := fieldNamed(p.Name); {
		case f != nil && p.Default != 0:
			f.setNumber(o, p.Default)
		case f != nil: // Its zero value is its default.
		case p.Words != nil:
			o.Words = withEntry(o.Words, p.Name, p.Words[0])
		default:
			o.Parameters = withEntry(o.Parameters, p.Name, p.Default)
		}
	}
}

func withEntry[V float64 | string](values map[string]V, name string, value V) map[string]V {
	if values == nil {
		values = map[string]V{}
	}
	values[name] = value
	return values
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
	f := fieldNamed(p.Name)
	otherName, word, _ := strings.Cut(p.Needs, " ")
	other := m.parameterNamed(otherName)
	switch {
	case !parameterName.MatchString(p.Name) || m.parameterNamed(p.Name) != p:
		return errors.New("it needs a name of its own, of lower-case letters, digits and underscores")
	case f == nil && isOption(p.Name):
		return errors.New("every method has an option of that name")
	case f != nil && f.word != nil && (len(p.Words) == 0 || p.Words[0] != f.neutral):
		return fmt.Errorf("its words must start with %q", f.neutral)
	case f != nil && f.word == nil && p.Words != nil, f != nil && f.number == nil && p.Default != 0:
		return errors.New("the field of Options with that name has another type")
	case p.Needs != "" && (other == nil || !slices.Contains(other.Words, word)):
		return fmt.Errorf("it needs %q, which the method does not have", p.Needs)
	case p.Words != nil && (len(p.Words) == 0 || slices.ContainsFunc(p.Words, isNumber)):
		return errors.New("it needs words, none of which reads as a number")
	case p.Words != nil, f != nil && p.Default == 0:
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
