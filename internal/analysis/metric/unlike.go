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

// UnlikeSettings is [Experiment.UnlikeAmong] for a whole table or figure. It compares the cells that stand side by
// side: those on the same data, and on as many threads or workers of the same kind.
func (e *Experiment) UnlikeSettings(cells []*Cell) string {
	return e.UnlikeAmong(e.sideBySide(cells)...)
}

// UnlikeInBrief is like [Experiment.UnlikeSettings], but for a caption. It names only the settings that all methods
// have, and says who has which only for sampling.
func (e *Experiment) UnlikeInBrief(cells []*Cell) string {
	const long = 70
	keys, used := e.unlike(e.sideBySide(cells))
	keys = slices.DeleteFunc(keys, func(key string) bool {
		return key != "step" && !slices.Contains(commonSettings, key)
	})
	if len(keys) == 0 {
		return ""
	}
	if who := whoHasWhich(e.groupByValue(used[keys[0]])); keys[0] == "sampling" && len(who) <= long {
		if len(keys) == 1 {
			return "Sampling: " + who + "."
		}
		keys[0] += " (" + who + ")"
	}
	return "The variants differ in " + Enumerate(keys) + "."
}

// commonSettings shape the steps of any method that samples rows.
var commonSettings = []string{"sampling", "update", "writes", "epoch"}

func (e *Experiment) sideBySide(cells []*Cell) [][]*Cell {
	type place struct {
		mode          spec.Mode
		machine, data string
		threads       int
	}
	groups := map[place][]*Cell{}
	for _, c := range cells {
		at := place{c.Mode, e.machineOf(c), c.Data, c.Threads}
		groups[at] = append(groups[at], c)
	}
	return slices.Collect(maps.Values(groups))
}

// UnlikeAmong says in one sentence where the variants of a group differ in a setting that one of them left to its
// default, or returns "". Sampling is named even if all chose theirs, since labels seldom show it.
func (e *Experiment) UnlikeAmong(groups ...[]*Cell) string {
	keys, used := e.unlike(groups)
	if keys == nil {
		return ""
	}

	// To stay short, the sentence stops naming variants once it is long.
	const long = 180
	length := 0
	for k, key := range keys {
		words := whoHasWhich(e.groupByValue(used[key]))
		if k > 0 && length+len(words) > long {
			words = either(used[key])
		}
		keys[k] += " (" + words + ")"
		length += len(keys[k])
	}
	return "The variants differ in " + Enumerate(keys) + "."
}

// unlike returns the keys in which a group differs, and the settings of all groups by key.
// Sampling matters most, and comes first.
func (e *Experiment) unlike(groups [][]*Cell) (keys []string, overall map[string][]setting) {
	overall = map[string][]setting{}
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
			if unsaid && len(e.groupByValue(used)) > 1 {
				keys = lists.AppendNew(keys, key)
			}
		}
	}
	slices.Sort(keys)
	if k := slices.Index(keys, "sampling"); k > 0 {
		keys = slices.Concat(keys[k:k+1], keys[:k], keys[k+1:])
	}
	return keys, overall
}

// either words the distinct values.
func either(used []setting) string {
	var values []string
	for _, s := range used {
		values = lists.AppendNew(values, s.value)
	}
	slices.Sort(values)
	return strings.Join(values, " or ")
}

// A valueGroup is the variants that agree on a setting.
type valueGroup struct {
	value  string
	labels []string
}

// groupByValue groups the variants by their values of one setting, the largest group last.
func (e *Experiment) groupByValue(used []setting) []valueGroup {
	byVariant := map[string][]setting{}
	for _, s := range used {
		byVariant[s.variant] = append(byVariant[s.variant], s)
	}
	var groups []valueGroup
	for k := range e.Spec.Variants {
		v := &e.Spec.Variants[k]
		if value := either(byVariant[v.Name]); value != "" {
			g := lists.FindOrAdd(&groups, valueGroup{value: value}, func(g valueGroup) bool { return g.value == value })
			g.labels = append(g.labels, v.Label)
		}
	}
	slices.SortStableFunc(groups, func(a, b valueGroup) int { return len(a.labels) - len(b.labels) })
	return groups
}

// whoHasWhich words the groups. It does not list the members of the largest if they are many.
func whoHasWhich(groups []valueGroup) string {
	var parts []string
	for k, g := range groups {
		if k > 0 && k == len(groups)-1 && len(g.labels) > 2 {
			parts = append(parts, "otherwise "+g.value)
		} else {
			parts = append(parts, g.value+" for "+Enumerate(g.labels))
		}
	}
	return strings.Join(parts, "; ")
}
