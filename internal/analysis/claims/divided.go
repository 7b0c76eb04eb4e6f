package claims

import (
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
)

// Divided returns the pairs of measured cells whose times an experiment divides by each other, and which must
// therefore be timed in the same blocks. The experiment may be only planned.
func Divided(e *metric.Experiment) (pairs [][2]spec.Cell) {
	for _, c := range e.Cells {
		if one := e.Serial(c); c.Mode == spec.Measured && c.Threads > 1 && one != nil {
			pairs = append(pairs, [2]spec.Cell{c.Cell, one.Cell})
		}
	}
	return pairs
}
