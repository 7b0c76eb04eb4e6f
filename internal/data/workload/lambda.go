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
	weight, ok := parseWeight(text)
	if !ok || weight.value == 0 {
		return fmt.Errorf(
			"lambda must be a positive number such as 1e-4, or one over the rows such as 1/n, not %q", text)
	}
	*l = weight
	return nil
}

// parseWeight reads a finite number that is not negative, perhaps over n.
func parseWeight(text []byte) (Lambda, bool) {
	number, overRows := strings.CutSuffix(strings.ReplaceAll(string(text), " ", ""), "/n")
	value, err := strconv.ParseFloat(number, 64)
	return Lambda{value, overRows}, err == nil && value >= 0 && !math.IsInf(value, 0)
}

// L1 is the weight of the L1 term. It is spelled as Lambda is, but its zero value is 0.
type L1 Lambda

// For returns the weight for n rows.
func (l L1) For(n int) float64 {
	if l.value == 0 {
		return 0
	}
	return Lambda(l).For(n)
}

// Shrunk returns the weight that leaves about as many features in use, if a problem of n rows is cut to fewer.
func (l L1) Shrunk(n, fewer int) L1 {
	return L1{value: l.For(n) * math.Sqrt(float64(n)/float64(fewer))}
}

// String returns the weight as UnmarshalText reads it.
func (l L1) String() string {
	if l.value == 0 {
		return "0"
	}
	return Lambda(l).String()
}

// MarshalText implements encoding.TextMarshaler.
func (l L1) MarshalText() ([]byte, error) { return []byte(l.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (l *L1) UnmarshalText(text []byte) error {
	weight, ok := parseWeight(text)
	if !ok {
		return fmt.Errorf(
			"l1 must be 0, a positive number such as 1e-4, or one over the rows such as 1/n, not %q", text)
	}
	*l = L1{}
	if weight.value > 0 {
		*l = L1(weight)
	}
	return nil
}
