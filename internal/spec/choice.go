package spec

import (
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/vrbench/vrbench/solvers"
)

// Choice has values of a method's parameters. A spec gives each as a key of its own, or under the key parameters
// if a spec has another use for its name.
type Choice struct {
	Parameters map[string]float64
	Words      map[string]string
}

// Set gives a parameter a value, which is a number if it reads as one and otherwise a word.
func (c *Choice) Set(name, text string) {
	delete(c.Parameters, name)
	delete(c.Words, name)
	number, err := strconv.ParseFloat(text, 64)
	if err == nil && !math.IsNaN(number) && !math.IsInf(number, 0) {
		c.Parameters = merged(c.Parameters, map[string]float64{name: number})
	} else {
		c.Words = merged(c.Words, map[string]string{name: text})
	}
}

func (c Choice) sets(name string) bool {
	_, isNumber := c.Parameters[name]
	return isNumber || c.Words[name] != ""
}

// choice is promoted to every struct that embeds a Choice, so the decoder can tell where parameters may stand.
func (c *Choice) choice() *Choice { return c }

// Apply returns o with the settings that c has.
func (c Choice) Apply(o solvers.Options) solvers.Options {
	o.Parameters = merged(o.Parameters, c.Parameters)
	o.Words = merged(o.Words, c.Words)
	return o
}

// AtEnds returns the keys of the settings in which the choice has the least or the greatest of a list's values.
// A setting with only one value there was not tuned.
func (c Choice) AtEnds(list []Choice) (keys []string) {
	for key, value := range c.Parameters {
		var below, above bool
		for _, other := range list {
			if rival, given := other.Parameters[key]; given {
				below, above = below || rival < value, above || rival > value
			}
		}
		if below != above {
			keys = append(keys, key)
		}
	}
	slices.Sort(keys)
	return keys
}

// merged returns base with over laid on it, and changes neither.
func merged[V any](base, over map[string]V) map[string]V {
	if len(over) == 0 {
		return base
	}
	all := map[string]V{}
	maps.Copy(all, base)
	maps.Copy(all, over)
	return all
}

// parameterNames returns those that any registered method declares.
func parameterNames() []string {
	var names []string
	for _, m := range solvers.Methods() {
		for _, p := range m.Parameters {
			names = append(names, p.Name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}
