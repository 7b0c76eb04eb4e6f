package spec

import (
	"cmp"
	"encoding"
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/goccy/go-yaml/ast"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/internal/support/suggest"
	"github.com/vrbench/vrbench/solvers"
)

// decoder lays YAML nodes over Go values. Unlike the library's, it merges into what is
// already there, which is how profiles work, and notes each key's line for later checks.
type decoder struct {
	spec    *Spec
	anchors map[string]ast.Node
	visits  int // Nodes followed so far. The limit on it ends loops and blow-ups of aliases.

	inCommand bool // The variant being decoded is a command, which declares no parameters.
}

// Visit implements ast.Visitor, and collects anchors.
func (d *decoder) Visit(node ast.Node) ast.Visitor {
	if anchor, ok := node.(*ast.AnchorNode); ok && anchor.Name != nil {
		d.anchors[anchor.Name.GetToken().Value] = anchor.Value
	}
	return d
}

// entry is one key of a mapping, with its value.
type entry struct {
	key   string
	line  int
	value ast.Node
}

// plain follows anchors and aliases.
func (d *decoder) plain(node ast.Node) (ast.Node, error) {
	// The count runs over the whole spec, and not only over this chain.
	for ; d.visits < maxVisits; d.visits++ {
		switch n := node.(type) {
		case *ast.AnchorNode:
			node = n.Value
		case *ast.AliasNode:
			node = d.anchors[n.Value.GetToken().Value]
			if node == nil {
				return nil, fmt.Errorf("no anchor is named %q", n.Value.GetToken().Value)
			}
		case *ast.TagNode:
			return nil, errors.New("YAML tags are not supported; put text that starts with ! in quotes")
		default:
			d.visits++
			return node, nil
		}
	}
	return nil, errExpansion
}

func isNull(node ast.Node) bool { return node == nil || node.Type() == ast.NullType }

// entries returns a mapping's keys, with those merged in by << first.
func (d *decoder) entries(node ast.Node) (all []entry, err error) {
	node, err = d.plain(node)
	if err != nil || isNull(node) {
		return nil, err
	}
	mapping, ok := node.(ast.MapNode)
	if !ok {
		return nil, errors.New("expected keys with values, as in {key: value}")
	}
	for pairs := mapping.MapRange(); pairs.Next(); {
		d.visits++ // Merges can multiply keys that are never decoded.
		if !pairs.Key().IsMergeKey() {
			token := pairs.Key().GetToken()
			all = append(all, entry{token.Value, token.Position.Line, pairs.Value()})
			continue
		}
		merged, err := d.entries(pairs.Value())
		if err != nil {
			return nil, err
		}
		// Entries are decoded in order, so the mapping's own keys override the merged ones.
		all = append(merged, all...)
	}
	return all, nil
}

// decode lays a node over a value, which must be addressable. The path is the dotted key that errors name.
func (d *decoder) decode(node ast.Node, into reflect.Value, path string) error {
	node, err := d.plain(node)
	if err != nil {
		return d.spec.at(path, err)
	}
	if into.Kind() == reflect.Pointer {
		if into.IsNil() {
			into.Set(reflect.New(into.Type().Elem()))
		}
		into = into.Elem()
	}

	// A struct that parses its own text, such as Target, is a scalar.
	_, textual := into.Addr().Interface().(encoding.TextUnmarshaler)
	switch {
	case into.Kind() == reflect.Slice && isKeyed(into.Type().Elem()):
		return d.keyed(node, into, path)
	case into.Kind() == reflect.Slice:
		return d.list(node, into, path)
	case into.Kind() == reflect.Struct && !textual:
		entries, err := d.entries(node)
		if err != nil {
			return d.spec.at(path, err)
		}
		return d.fields(entries, into, path)
	default:
		err := scalar(node, into)
		if err == nil && into.Kind() == reflect.String {
			err = cmp.Or(d.spec.limitText(path, into), d.spec.refuseModel(into))
		}
		return d.spec.at(path, err)
	}
}

// join appends a key to a dotted path, which is empty at the root.
func join(path, key string) string { return strings.TrimPrefix(path+"."+key, ".") }

// fields decodes a mapping's entries into a struct, by its yaml tags. A struct with a Choice also takes
// the methods' parameters as keys.
func (d *decoder) fields(entries []entry, into reflect.Value, path string) error {
	keys, targets := keysOf(into)
	axes := axesOf(into.Type())
	keys = append(keys, slices.Sorted(maps.Keys(axes))...)
	if into.Type() == reflect.TypeFor[Spec]() {
		keys = append(keys, "profiles")
	}
	hasAxes := len(axes) > 0
	if hasAxes {
		keys = append(keys, "parameters")
	}
	holder, takesParameters := into.Addr().Interface().(interface{ choice() *Choice })
	if takesParameters {
		keys = append(keys, "parameters")
		for _, name := range parameterNames() {
			keys = lists.AppendNew(keys, name)
		}
	}
	if v, isVariant := holder.(*Variant); isVariant {
		d.inCommand = v.Command != nil || slices.ContainsFunc(entries, func(e entry) bool { return e.key == "command" })
	}
	for _, e := range entries {
		child := join(path, e.key)
		d.spec.lines[child] = e.line
		var err error
		switch {
		// All keys of an entry in a command's tune list go to the command.
		case d.inCommand && into.Type() == reflect.TypeFor[Choice]() && e.key != "parameters":
			err = d.parameter(e, holder.choice(), child)
		case targets[e.key].IsValid() && d.isLabelWithForm(e):
			err = d.labelWithForm(e.value, targets[e.key], child)
		case targets[e.key].IsValid():
			err = d.decode(e.value, targets[e.key], child)
		case axes[e.key] != nil:
			err = d.axis(e.value, axes[e.key], into, child)
		case hasAxes && e.key == "parameters":
			err = d.each(e.value, child, func(e entry, path string) error { return d.parameterAxis(e, into, path) })
		// Whether a sweep varies such a parameter is known only later.
		case into.Type() == reflect.TypeFor[Quantity]() && parameterName.MatchString(e.key):
			err = d.parameterAxis(e, into, child)
		case takesParameters && e.key == "parameters":
			err = d.each(e.value, child, func(e entry, path string) error {
				return d.parameter(e, holder.choice(), path)
			})
		// A stored spec may use parameters of methods that this program lacks.
		case takesParameters && (d.spec.stored || slices.Contains(keys, e.key)):
			err = d.parameter(e, holder.choice(), child)
		case slices.Contains(modelKeys[into.Type()], e.key):
			err = d.modelKey(e, into, child)
		default:
			others := slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return key == e.key })
			err = d.spec.at(child, suggest.Unknown("key", e.key, others))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// keyOf returns a field's key, which is "key" for the name of a keyed entry and "" if it has none.
// The cluster's model has the same keys in a spec as in JSON.
func keyOf(holder reflect.Type, field reflect.StructField) string {
	if holder != reflect.TypeFor[solvers.Model]() {
		return field.Tag.Get("yaml")
	}
	key, _, _ := strings.Cut(field.Tag.Get("json"), ",")
	return key
}

// keysOf returns a struct's keys, in order for the message about an unknown one, and where each one's value goes.
func keysOf(holder reflect.Value) (keys []string, targets map[string]reflect.Value) {
	targets = map[string]reflect.Value{}
	for _, field := range reflect.VisibleFields(holder.Type()) {
		if key := keyOf(holder.Type(), field); key != "" && key != "key" {
			keys, targets[key] = append(keys, key), holder.FieldByIndex(field.Index)
		}
	}
	return keys, targets
}

// parameter reads one of a method's parameters. The method checks it later.
func (d *decoder) parameter(e entry, into *Choice, path string) error {
	var text string
	if err := d.decode(e.value, reflect.ValueOf(&text).Elem(), path); err != nil {
		return err
	}
	into.Set(e.key, text)
	return nil
}

// each reads a mapping in which any name may stand.
func (d *decoder) each(node ast.Node, path string, read func(e entry, path string) error) error {
	entries, err := d.entries(node)
	if err != nil {
		return d.spec.at(path, err)
	}
	for _, e := range entries {
		child := join(path, e.key)
		d.spec.lines[child] = e.line
		if err := read(e, child); err != nil {
			return err
		}
	}
	return nil
}

// isKeyed reports whether a slice of t is written as a mapping from names. The name is t's first field.
func isKeyed(t reflect.Type) bool {
	return t.Kind() == reflect.Struct && keyOf(t, t.Field(0)) == "key"
}

// maxNameLength is the longest name that plainName matches.
const maxNameLength = 64

var plainName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_.+-]{0,63}$`)

// checkName refuses a name that would be unsafe in a file's or a benchmark's name.
func checkName(name string) error {
	if !plainName.MatchString(name) {
		return fmt.Errorf("name %q must be up to 64 letters, digits and _.+-, "+
			"since it goes into file and benchmark names; free text goes in a label or title", name)
	}
	return nil
}

// keyed decodes a mapping from names into a slice, and merges each entry into the element of its name.
func (d *decoder) keyed(node ast.Node, into reflect.Value, path string) error {
	entries, err := d.entries(node)
	if errors.Is(err, errExpansion) {
		return d.spec.at(path, err)
	}
	if len(entries) > maxEntries {
		return d.spec.at(path, fmt.Errorf("%d entries, and the limit is %d", len(entries), maxEntries))
	}
	if err != nil {
		return d.spec.at(path, errors.New("expected names with their settings, as in {name: {key: value}}"))
	}
	for _, e := range entries {
		child := join(path, e.key)
		k, err := d.elementFor(e, into, child)
		if err != nil {
			return d.spec.at(child, err)
		}
		if err := d.decode(e.value, into.Index(k), child); err != nil {
			return err
		}
	}
	return nil
}

// elementFor returns the index of the element that an entry names. Outside a profile, it appends a missing one.
func (d *decoder) elementFor(e entry, slice reflect.Value, path string) (int, error) {
	var known []string
	for _, item := range slice.Seq2() {
		known = append(known, item.Field(0).String())
	}
	if k := slices.Index(known, e.key); k >= 0 {
		return k, nil
	}

	d.spec.lines[path] = e.line
	if err := checkName(e.key); err != nil {
		return 0, err
	}
	if d.spec.Profile != "" {
		return 0, fmt.Errorf("a profile can only change entries: %w", suggest.Unknown("entry", e.key, known))
	}
	element := reflect.New(slice.Type().Elem()).Elem()
	element.Field(0).SetString(e.key)
	slice.Set(reflect.Append(slice, element))
	return slice.Len() - 1, nil
}

// list replaces a slice with a node's items. It takes a lone value as a list of one.
func (d *decoder) list(node ast.Node, into reflect.Value, path string) error {
	items := []ast.Node{node}
	if sequence, ok := node.(*ast.SequenceNode); ok {
		items = sequence.Values
	}
	if len(items) == 0 || isNull(node) {
		return d.spec.at(path, errors.New("the list is empty; fill it or leave the key out"))
	}
	into.Set(reflect.MakeSlice(into.Type(), len(items), len(items)))
	for k, item := range items {
		child := join(path, strconv.Itoa(k))
		if item != nil && item.GetToken() != nil {
			d.spec.lines[child] = item.GetToken().Position.Line
		}
		if err := d.decode(item, into.Index(k), child); err != nil {
			return err
		}
	}
	return nil
}

// scalar parses a single value by the Go type that it goes into, and not by YAML's guess at its type.
func scalar(node ast.Node, into reflect.Value) error {
	var text string
	switch n := node.(type) {
	case nil, *ast.NullNode:
		return errors.New("the key has no value")
	case *ast.LiteralNode:
		text = strings.TrimSpace(n.Value.Value)
	case ast.ScalarNode:
		text = n.GetToken().Value
	default:
		return errors.New("expected a single value, not a list or a mapping")
	}

	// An int must be positive, since 0 stands for a key that was left out.
	switch target := into.Addr().Interface().(type) {
	case encoding.TextUnmarshaler:
		return target.UnmarshalText([]byte(text))
	case *datasets.Header:
		// YAML's users write true and false for yes and no.
		synonyms := map[string]datasets.Header{"true": datasets.WithHeader, "false": datasets.WithoutHeader}
		*target = cmp.Or(synonyms[strings.ToLower(text)], datasets.Header(strings.ToLower(text)))
	case *time.Duration:
		duration, err := time.ParseDuration(text)
		*target = duration
		if err != nil || duration <= 0 {
			return fmt.Errorf("expected a positive duration such as 30s or 2m, not %q", text)
		}
	case *bool:
		*target = strings.EqualFold(text, "true")
		if !*target && !strings.EqualFold(text, "false") {
			return fmt.Errorf("expected true or false, not %q", text)
		}
	case *uint64:
		seed, err := strconv.ParseUint(text, 10, 64)
		*target = seed
		if err != nil {
			return fmt.Errorf("expected a whole number of 0 or more, not %q", text)
		}
	case *int:
		value, ok := positive(text)
		*target = int(value)
		if !ok || value != math.Trunc(value) || value > math.MaxInt32 {
			return fmt.Errorf("expected a whole number from 1 to %d, not %q", math.MaxInt32, text)
		}
	case *float64:
		value, err := strconv.ParseFloat(text, 64)
		*target = value
		if err != nil || !(value >= 0) || math.IsInf(value, 0) {
			return fmt.Errorf("expected a finite number of 0 or more, not %q", text)
		}
	default:
		into.SetString(text)
	}
	return nil
}
