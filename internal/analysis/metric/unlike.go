package metric

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/lists"
)

// This file finds the settings in which variants differ although the spec never set them apart. One such default
// can outweigh the difference between two methods.

// A setting is the value of an option as a cell ran.
type setting struct {
	variant, value string
	byDefault      bool
}

// settings returns the options that shape the cell's steps, by their keys in a spec. One that its method
// has no use for is left out.
func (c *Cell) settings() map[string]setting {
	if c.Skipped != "" || c.SelfTimed() {
		return nil
	}
	r := c.Record
	ran := optionsByKey(r.Options)
	asked := optionsByKey(store.NewOptions(r.Settings.OptionsFor(r.Tuning, r.Smoothness)))
	keys := slices.AppendSeq(slices.Collect(maps.Keys(r.Options.Parameters)), maps.Keys(r.Options.Words))
	if c.stepUnit() != allRows {
		keys = append(keys, commonSettings...)
	}
	for _, p := range spec.MethodNamed(r.Options.Solver).Parameters {
		keys = append(keys, p.Name)
		switch { // A default is not always recorded.
		case p.Words != nil:
			ran[p.Name] = cmp.Or(ran[p.Name], p.Words[0])
		case p.Needs == "":
			ran[p.Name] = cmp.Or(ran[p.Name], "its default")
		}
	}
	all := map[string]setting{}
	for _, key := range keys {
		if ran[key] != "" {
			all[key] = setting{c.Variant, ran[key], asked[key] == ""}
		}
	}
	switch {
	case r.Options.Step == 0:
	case r.Settings.Step == spec.Step{}:
		all["step"] = setting{c.Variant, "tuned", true}
	default:
		all["step"] = setting{c.Variant, "not tuned", false}
	}
	return all
}

// optionsByKey words the options that are set. Their keys in JSON are those of a spec.
func optionsByKey(o store.Options) map[string]string {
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

// commonSettings shape the steps of any method that samples rows.
var commonSettings = []string{"sampling", "update", "writes", "epoch"}

// A Difference is a setting in which variants differ.
type Difference struct {
	Key    string
	Values string // Who has which.
}

// Differences returns the settings in which the variants of any group differ, where one of them left it to its
// default. Sampling matters most and seldom shows in a label, so it comes first, and counts even if all chose theirs.
func (e *Experiment) Differences(groups [][]*Cell) (all []Difference) {
	overall, unlike := map[string][]setting{}, map[string]bool{}
	for _, cells := range groups {
		local := map[string][]setting{}
		for _, c := range cells {
			for key, s := range c.settings() {
				local[key] = append(local[key], s)
			}
		}
		for key, used := range local {
			overall[key] = append(overall[key], used...)
			unsaid := key == "sampling" || slices.ContainsFunc(used, func(s setting) bool { return s.byDefault })
			unlike[key] = unlike[key] || unsaid && len(byValue(used)) > 1
		}
	}
	for _, key := range lists.Distinct(append([]string{"sampling"}, slices.Sorted(maps.Keys(unlike))...)) {
		if unlike[key] {
			all = append(all, Difference{key, e.whoHasWhich(byValue(overall[key]))})
		}
	}
	return all
}

// byValue has one setting for each variant, with all the values that it ran with, and groups those that agree.
// The largest group is last.
func byValue(used []setting) [][]setting {
	var variants []setting
	for _, own := range lists.GroupBy(used, func(s setting) string { return s.variant }) {
		values := lists.Collect(own, func(s setting) string { return s.value })
		slices.Sort(values)
		variants = append(variants, setting{variant: own[0].variant, value: strings.Join(values, " or ")})
	}
	groups := lists.GroupBy(variants, func(s setting) string { return s.value })
	slices.SortStableFunc(groups, func(a, b []setting) int { return len(a) - len(b) })
	return groups
}

// whoHasWhich words the groups. It does not list the members of the largest if they are many.
func (e *Experiment) whoHasWhich(groups [][]setting) string {
	var parts []string
	for k, g := range groups {
		if k > 0 && k == len(groups)-1 && len(g) > 2 {
			parts = append(parts, "otherwise "+g[0].value)
			continue
		}
		labels := lists.Collect(g, func(s setting) string { return e.Spec.VariantNamed(s.variant).Label })
		parts = append(parts, g[0].value+" for "+Enumerate(labels))
	}
	return strings.Join(parts, "; ")
}
