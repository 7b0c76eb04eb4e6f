package spec

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/vrbench/vrbench/internal/data/workload"
)

// A Level is a value on an axis: a number, a number over n such as "0.1/n", or a word. Equal values have the same
// text. The empty level is the lack of one.
type Level string

// LevelOf returns a number as a level.
func LevelOf(number float64) Level { return Level(fmt.Sprint(number)) }

// Number returns the level's number, which for a word is 0.
func (l Level) Number() float64 {
	number, _ := strconv.ParseFloat(strings.TrimSuffix(string(l), "/n"), 64)
	return number
}

// OverRows reports whether the number is divided by n.
func (l Level) OverRows() bool { return strings.HasSuffix(string(l), "/n") }

// IsWord reports whether the level has no number.
func (l Level) IsWord() bool { return l != "" && l.Number() == 0 && l != "0" }

// For returns the level's value on data of so many rows.
func (l Level) For(rows int) float64 {
	if l.OverRows() {
		return l.Number() / float64(rows)
	}
	return l.Number()
}

func parseNumber(text string) (Level, error) {
	number, ok := positive(text)
	if zero, err := strconv.ParseFloat(text, 64); !ok && (err != nil || zero != 0) {
		return "", fmt.Errorf("expected a finite number of 0 or more, not %q", text)
	}
	return LevelOf(math.Abs(number)), nil
}

func parseLambda(text string) (Level, error) {
	var lambda workload.Lambda
	err := lambda.UnmarshalText([]byte(text))
	return Level(lambda.String()), err
}

func parseL1(text string) (Level, error) {
	var l1 workload.L1
	err := l1.UnmarshalText([]byte(text))
	return Level(l1.String()), err
}

// parseParameter takes any finite number, or a word that is safe in a benchmark's name. The method checks it later.
func parseParameter(text string) (Level, error) {
	number, err := strconv.ParseFloat(text, 64)
	switch {
	case err == nil && !math.IsNaN(number) && !math.IsInf(number, 0):
		return LevelOf(number + 0), nil // Adding 0 rids −0 of its sign.
	case err == nil || !plainName.MatchString(text) || Level(text).Number() != 0:
		return "", fmt.Errorf("expected a finite number, or a word of letters, digits and _.+-, not %q", text)
	default:
		return Level(text), nil
	}
}
