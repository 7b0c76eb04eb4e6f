package metric

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/record/spec"
	"github.com/vrbench/vrbench/solvers"
)

// This file finds the settings in which variants differ although the spec never set them apart. One such default
// can outweigh the difference between two methods.

// A setting is the value of an option as a cell ran.
type setting struct {
	value     string
	byDefault bool
}

// settings returns the options that shape the cell's steps, by their keys in a spec. One that its method
// has no use for is left out.
func (c *Cell) settings() map[string]setting {
	if c.Skipped != "" || c.SelfTimed() {
		return nil
	}
	r := c.Record
	ran, asked := optionsByKey(r.Options), optionsByKey(r.Settings.OptionsFor(r.Tuning, r.Smoothness))
	keys := slices.AppendSeq(slices.Collect(maps.Keys(r.Options.Parameters)), maps.Keys(r.Options.Words))
	if c.stepUnit() != allRows {
		keys = append(keys, "sampling", "update", "writes", "epoch")
	}
	for _, p := range methodNamed(r.Options.Solver).Parameters {
		keys = append(keys, p.Name)
		switch { // A default is not always recorded.
		case p.Words != nil:
			ran[p.Name] = cmp.Or(ran[p.Name], p.Words[0])
		case p.Needs == "":
			ran[p.Name] = cmp.Or(ran[p.Name], "the default")
		}
	}
	all := map[string]setting{}
	for _, key := range keys {
		if ran[key] != "" {
			all[key] = setting{ran[key], asked[key] == ""}
		}
	}
	switch {
	case r.Options.Step == 0:
	case r.Settings.Step == spec.Step{}:
		all["step"] = setting{"tuned", true}
	default:
		all["step"] = setting{"not tuned", false}
	}
	return all
}

// optionsByKey words the options that are set. Their keys in JSON are those of a spec.
func optionsByKey(o solvers.Options) map[string]string {
	var fields map[string]any
	text, _ := json.Marshal(o) // They come from a record, which is JSON.
	_ = json.Unmarshal(text, &fields)
	words := map[string]string{}
	for key, value := range fields {
		words[key] = fmt.Sprint(value)
	}
	for key, value := range o.Parameters {
		words[key] = fmt.Sprint(value)
	}
	maps.Copy(words, o.Words)
	return words
}

// UnlikeSettings is [Experiment.UnlikeAmong] for all cells that stand side by side: those on the same data and the
// same threads or workers.
func (e *Experiment) UnlikeSettings(cells []*Cell) string {
	type place struct {
		mode    spec.Mode
		data    string
		threads int
	}
	return e.unlike(cells, func(c *Cell) any { return place{c.Mode, c.Data, c.Threads} })
}

// UnlikeAmong says in one sentence where the cells' variants differ in a setting that one of them left to its
// default, or returns "". Sampling is named even if all chose theirs, since labels seldom show it.
func (e *Experiment) UnlikeAmong(cells []*Cell) string {
	return e.unlike(cells, func(*Cell) any { return nil })
}

// unlike compares only cells of the same group.
func (e *Experiment) unlike(cells []*Cell, group func(*Cell) any) string {
	type use struct {
		label string
		setting
	}
	type scope struct {
		group any
		key   string
	}
	seen := map[scope][]use{}
	values := map[string]map[string][]string{} // By key and label.
	unlike := map[string]bool{}
	for _, c := range cells {
		label := e.Spec.VariantNamed(c.Variant).Label
		for key, s := range c.settings() {
			at := scope{group(c), key}
			if slices.Contains(seen[at], use{label, s}) {
				continue
			}
			for _, other := range seen[at] {
				unsaid := s.byDefault || other.byDefault || key == "sampling"
				if other.label != label && other.value != s.value && unsaid {
					unlike[key] = true
				}
			}
			seen[at] = append(seen[at], use{label, s})
			if values[key] == nil {
				values[key] = map[string][]string{}
			}
			values[key][label] = append(values[key][label], s.value)
		}
	}
	var clauses []string
	for _, key := range slices.Sorted(maps.Keys(unlike)) {
		clauses = append(clauses, key+" ("+e.whoHasWhich(values[key])+")")
	}
	if clauses == nil {
		return ""
	}
	return "The variants differ in " + strings.Join(clauses, " and in ") + "."
}

// whoHasWhich words the values of one setting, which are given by label. To stay short, it does not list many
// variants that share the commonest value.
func (e *Experiment) whoHasWhich(byLabel map[string][]string) string {
	var values []string
	labels := map[string][]string{}
	for _, v := range e.Spec.Variants {
		value := strings.Join(slices.Compact(slices.Sorted(slices.Values(byLabel[v.Label]))), " or ")
		if value != "" && labels[value] == nil {
			values = append(values, value)
		}
		if !slices.Contains(labels[value], v.Label) {
			labels[value] = append(labels[value], v.Label)
		}
	}
	slices.SortStableFunc(values, func(a, b string) int { return len(labels[a]) - len(labels[b]) })
	var parts []string
	for k, value := range values {
		if k > 0 && k == len(values)-1 && len(labels[value]) > 2 {
			parts = append(parts, "otherwise "+value)
		} else {
			parts = append(parts, value+" for "+strings.Join(labels[value], " and "))
		}
	}
	return strings.Join(parts, "; ")
}
