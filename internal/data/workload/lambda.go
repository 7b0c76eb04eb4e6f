package workload

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Lambda is the regulariser's weight, such as 1e-4 or 2/n. Its zero value is 1/n.
type Lambda struct {
	value    float64
	overRows bool // The weight is value/n.
}

// Weight returns a λ that does not depend on the rows.
func Weight(value float64) Lambda { return Lambda{value: value} }

// WeightOverRows returns the λ value/n.
func WeightOverRows(value float64) Lambda { return Lambda{value: value, overRows: true} }

// For returns the weight for n rows.
func (l Lambda) For(n int) float64 {
	switch {
	case l.value == 0:
		return 1 / float64(n)
	case l.overRows:
		return l.value / float64(n)
	default:
		return l.value
	}
}

// String returns the weight as UnmarshalText reads it.
func (l Lambda) String() string {
	switch {
	case l.value == 0:
		return "1/n"
	case l.overRows:
		return fmt.Sprint(l.value, "/n")
	default:
		return fmt.Sprint(l.value)
	}
}

// MarshalText implements encoding.TextMarshaler.
func (l Lambda) MarshalText() ([]byte, error) { return []byte(l.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (l *Lambda) UnmarshalText(text []byte) error {
	number, overRows := strings.CutSuffix(strings.ReplaceAll(string(text), " ", ""), "/n")
	value, err := strconv.ParseFloat(number, 64)
	// The negated comparison refuses NaN too.
	if err != nil || !(value > 0) || math.IsInf(value, 0) {
		return fmt.Errorf(
			"lambda must be a positive number such as 1e-4, or one over the rows such as 1/n, not %q", text)
	}
	*l = Lambda{value, overRows}
	return nil
}
