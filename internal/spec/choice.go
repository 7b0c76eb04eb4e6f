package spec

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/vrbench/vrbench/solvers"
)

// Choice holds the settings that can be tuned besides the step.
type Choice struct {
	Decay       solvers.Decay `yaml:"decay" json:"decay,omitempty"`
	DecayScale  float64       `yaml:"decay_scale" json:"decay_scale,omitempty"`
	DecayFactor float64       `yaml:"decay_factor" json:"decay_factor,omitempty"`
	Period      int           `yaml:"period" json:"period,omitempty"`
	Momentum    float64       `yaml:"momentum" json:"momentum,omitempty"`

	// Parameters and Words have any others that methods declare. A spec gives each as
	// a key of its own, or under the key parameters if a spec has another use for its name.
	Parameters map[string]float64 `json:"parameters,omitempty"`
	Words      map[string]string  `json:"words,omitempty"`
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

// choice is promoted to every struct that embeds a Choice, so the decoder can tell where parameters may stand.
func (c *Choice) choice() *Choice { return c }

// Apply returns o with the settings that c has.
func (c Choice) Apply(o solvers.Options) solvers.Options {
	o.Decay = cmp.Or(c.Decay, o.Decay)
	o.DecayScale = cmp.Or(c.DecayScale, o.DecayScale)
	o.DecayFactor = cmp.Or(c.DecayFactor, o.DecayFactor)
	o.Period = cmp.Or(c.Period, o.Period)
	o.Momentum = cmp.Or(c.Momentum, o.Momentum)
	o.Parameters = merged(o.Parameters, c.Parameters)
	o.Words = merged(o.Words, c.Words)
	return o
}

// Numbers returns the choice's numeric settings, by their keys in a spec.
func (c Choice) Numbers() map[string]float64 {
	numbers := map[string]float64{
		"decay_scale": c.DecayScale, "decay_factor": c.DecayFactor, "period": float64(c.Period), "momentum": c.Momentum,
	}
	maps.DeleteFunc(numbers, func(_ string, value float64) bool { return value == 0 })
	maps.Copy(numbers, c.Parameters)
	return numbers
}

// AtEnds returns the keys of the settings in which the choice has the least or the greatest of a list's values.
// A setting with only one value there was not tuned.
func (c Choice) AtEnds(list []Choice) (keys []string) {
	for key, value := range c.Numbers() {
		var below, above bool
		for _, other := range list {
			if rival, given := other.Numbers()[key]; given {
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
func merged[V float64 | string](base, over map[string]V) map[string]V {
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
