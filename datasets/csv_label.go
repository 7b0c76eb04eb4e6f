package datasets

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// LabelError says that a table does not show which column is its label.
type LabelError struct {
	message string

	// Column, if not 0, is the label's number from 1. Only the whole file showed it, so that must be read again.
	Column int
}

func (e *LabelError) Error() string { return e.message }

// askForLabel names the candidates and the option for each: the columns that are named like a label, or else the ends.
func (t *table) askForLabel(cause string, ends ...int) *LabelError {
	if len(t.named) > 1 {
		cause, ends = "several are named like one", t.named[:min(len(t.named), 5)]
	}
	var choices []string
	for _, column := range ends {
		choice := fmt.Sprint("--label-column ", column+1)
		if t.name(column) != "" {
			choice += " for " + t.title(column)
		}
		choices = append(choices, choice)
	}
	return &LabelError{message: fmt.Sprintf("could not tell which column is the label: %s; give %s or another",
		cause, strings.Join(choices, ", "))}
}

var labelName = regexp.MustCompile(`^(?i:label|target|class|outcome|y)$`)

const notOneEnd = "none is named label or target, and both or neither of the first and the last have two classes"

// findLabel picks the label from the columns that are kept: by its name, or else as the one end with two classes.
// The first rows can only suggest such an end, so confirmLabel must follow.
func (t *table) findLabel(o ReadOptions, summary *Summary) (int, error) {
	ends := []int{t.features[0], t.features[len(t.features)-1]}
	t.named = slices.DeleteFunc(slices.Clone(t.features), func(column int) bool {
		if Fold(t.name(column)) == "y" {
			return !slices.Contains(ends, column) || t.isCoordinate(column)
		}
		return !labelName.MatchString(t.name(column))
	})
	if len(t.named) == 1 {
		return t.named[0], nil
	}

	// A label of many classes cannot be told by having two. But words are no feature.
	if o.Positive != nil {
		if count(ends, t.holdsWords) == 1 && len(t.named) == 0 && areWords(o.Positive) {
			return ends[slices.IndexFunc(ends, t.holdsWords)], nil
		}
		return 0, t.askForLabel("none is named label or target", ends...)
	}
	summary.LabelGuessed = true
	if o.Regression {
		return 0, t.askForLabel("none is named label or target", ends...)
	}
	// Later rows may add a class but take none away. Words, which can be no feature, settle a tie.
	label, other := ends[0], ends[1]
	a, b := t.countClasses(label), t.countClasses(other)
	if a > 2 || a < b && b == 2 || a == b && t.holdsWords(other) {
		label, other = other, label
	}
	if min(a, b) > 2 || a == b && t.holdsWords(other) {
		return 0, t.askForLabel(notOneEnd, ends...)
	}
	return label, nil
}

// isCoordinate reports whether a column y stands beside an x, in a table that has something else to predict.
func (t *table) isCoordinate(y int) bool {
	isX := func(column int) bool { return Fold(t.name(column)) == "x" }
	return (isX(y-1) || isX(y+1)) && len(t.features)-count(t.features, isX) > 1
}

// countClasses counts a column's values in the first rows, up to three.
func (t *table) countClasses(column int) int {
	cells := slices.DeleteFunc(t.rows.column(column), isMissing)
	if areWords(cells) {
		for k, cell := range cells {
			cells[k] = Fold(cell)
		}
		return min(distinct(cells), 3)
	}
	var classes classSet
	for _, cell := range cells {
		if value, err := t.parseCell([]byte(cell)); err == nil {
			classes.add(value)
		}
	}
	return classes.count()
}

// rival returns the feature at the other end from a guessed label.
func (t *table) rival() int {
	if t.label < t.features[0] {
		return len(t.features) - 1
	}
	return 0
}

// confirmLabel judges a guessed label, given how many classes it and its rival have in the whole file.
func (t *table) confirmLabel(own, rivals int) error {
	label, rival := t.label, t.features[t.rival()]
	if rivals == 2 {
		label, rival = rival, label
	}
	err := t.askForLabel(notOneEnd, min(label, rival), max(label, rival))
	switch {
	case (own == 2) == (rivals == 2), len(t.named) > 1 && !slices.Contains(t.named, label):
		return err
	case label != t.label:
		err = t.askForLabel("the first rows suggest another than the whole file does", label)
		err.Column = label + 1
		return err
	}
	return nil
}
