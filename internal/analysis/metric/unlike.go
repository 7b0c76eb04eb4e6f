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
			ran[p.Name] = cmp.Or(ran[p.Name], "its default")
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

// UnlikeSettings is [Experiment.UnlikeAmong] for a whole table or figure. It compares the cells that stand side by
// side: those on the same data, and on as many threads or workers of the same kind.
func (e *Experiment) UnlikeSettings(cells []*Cell) string {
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
	return e.UnlikeAmong(slices.Collect(maps.Values(groups))...)
}

// UnlikeAmong says in one sentence where the variants of a group differ in a setting that one of them left to its
// default, or returns "". Sampling is named even if all chose theirs, since labels seldom show it.
func (e *Experiment) UnlikeAmong(groups ...[]*Cell) string {
	overall := map[string]usage{}
	unlike := map[string]bool{}
	for _, cells := range groups {
		local := map[string]usage{}
		unsaid := map[string]bool{"sampling": true}
		for _, c := range cells {
			for key, s := range c.settings() {
				local[key] = local[key].with(c.Variant, s.value)
				overall[key] = overall[key].with(c.Variant, s.value)
				unsaid[key] = unsaid[key] || s.byDefault
			}
		}
		for key, used := range local {
			if unsaid[key] && len(e.camps(used)) > 1 {
				unlike[key] = true
			}
		}
	}
	if len(unlike) == 0 {
		return ""
	}

	// To stay short, the sentence stops naming variants once it is long. Sampling matters most, and comes first.
	const long = 200
	keys := slices.Sorted(maps.Keys(unlike))
	if k := slices.Index(keys, "sampling"); k > 0 {
		keys = slices.Concat(keys[k:k+1], keys[:k], keys[k+1:])
	}
	sentence := "The variants differ in "
	for k, key := range keys {
		words := whoHasWhich(e.camps(overall[key]))
		if k > 0 && len(sentence)+len(words) > long {
			words = either(slices.Concat(slices.Collect(maps.Values(overall[key]))...))
		}
		if k > 0 && k == len(keys)-1 {
			sentence += " and "
		} else if k > 0 {
			sentence += ", "
		}
		sentence += key + " (" + words + ")"
	}
	return sentence + "."
}

// A usage has the values that one setting took, by variant.
type usage map[string][]string

func (u usage) with(variant, value string) usage {
	if u == nil {
		u = usage{}
	}
	u[variant] = append(u[variant], value)
	return u
}

// either words the distinct values.
func either(values []string) string {
	return strings.Join(slices.Compact(slices.Sorted(slices.Values(values))), " or ")
}

// A camp is the variants that agree on a setting.
type camp struct {
	value  string
	labels []string
}

// camps sorts the variants of a usage into camps, the largest last.
func (e *Experiment) camps(u usage) []camp {
	var camps []camp
	for _, v := range e.Spec.Variants {
		value := either(u[v.Name])
		if k := slices.IndexFunc(camps, func(c camp) bool { return c.value == value }); k >= 0 {
			camps[k].labels = append(camps[k].labels, v.Label)
		} else if value != "" {
			camps = append(camps, camp{value, []string{v.Label}})
		}
	}
	slices.SortStableFunc(camps, func(a, b camp) int { return len(a.labels) - len(b.labels) })
	return camps
}

// whoHasWhich words the camps. It does not list the members of the largest if they are many.
func whoHasWhich(camps []camp) string {
	var parts []string
	for k, c := range camps {
		if k > 0 && k == len(camps)-1 && len(c.labels) > 2 {
			parts = append(parts, "otherwise "+c.value)
		} else {
			parts = append(parts, c.value+" for "+strings.Join(c.labels, " and "))
		}
	}
	return strings.Join(parts, "; ")
}
