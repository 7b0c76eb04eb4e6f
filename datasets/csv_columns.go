package datasets

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
)

// assignColumns settles which column is the label, and which are features.
func (t *table) assignColumns(o ReadOptions, summary *Summary) (err error) {
	if o.Match != nil {
		t.label, t.features, err = o.Match(t.names, t.columns)
	} else {
		err = t.keepColumns(o, summary)
	}
	if err != nil {
		return err
	}
	if t.hashIsData = t.label != 0 && !slices.Contains(t.features, 0); !t.hashIsData {
		t.rows = t.rows.withoutHashRows()
	}
	switch {
	case o.NoLabel:
		t.features = slices.DeleteFunc(t.features, t.holdsWords)
	case t.label < 0:
		if t.label, err = t.findLabel(o, summary); err != nil {
			return err
		}
		summary.notef("column %s is taken as the label", t.title(t.label))
	}
	t.features = slices.DeleteFunc(t.features, func(column int) bool { return column == t.label })

	labels := t.rows.column(t.label)
	if len(labels) > 0 && every(labels, isMissing) && !o.SkipBadRows {
		return fmt.Errorf("it has no labels: column %s has no value in the first rows", t.title(t.label))
	}
	t.wordLabels = areWords(labels)
	for _, column := range t.features {
		cells := t.rows.column(column)
		if o.Match == nil && (idName.MatchString(t.name(column)) || len(cells) >= fewestToCount && countsUp(cells)) {
			summary.notef("column %s is a feature; if it only identifies the rows, use --ignore-columns %d",
				t.title(column), column+1)
		}
		switch {
		case !t.holdsWords(column):
		case summary.LabelGuessed: // This column may be the one that was meant.
			t.advice[column] = "; give the label with --label-column COLUMN, and then any other words can be left out"
		default:
			t.advice[column] = fmt.Sprintf("; leave the column out with --ignore-columns %d", column+1)
		}
	}
	return nil
}

// holdsWords reports whether a column cannot be a feature.
func (t *table) holdsWords(column int) bool {
	cells := t.rows.column(column)
	return areWords(cells) && !most(cells, isTruth)
}

// keepColumns lists as features all columns that are not ignored, padding or row names.
// It sets the label only if the options give it.
func (t *table) keepColumns(o ReadOptions, summary *Summary) error {
	ignored, kept, err := t.chosenColumns(o, summary)
	if err != nil {
		return err
	}
	for column := range t.columns {
		switch {
		case slices.Contains(ignored, column):
		case len(t.rows) > 0 && t.rows.isEmpty(column) && !labelName.MatchString(t.name(column)):
			t.padding = append(t.padding, column)
		default:
			t.features = append(t.features, column)
		}
	}
	if len(t.features) < 2 {
		return errors.New("the columns that are neither ignored nor empty do not make a label and a feature")
	}

	switch {
	case o.LabelColumn == "":
		t.label = -1
	case o.LabelColumn == lastColumn && !slices.Contains(t.names, lastColumn):
		t.label = t.features[len(t.features)-1]
	default:
		if t.label, err = t.findColumn("label column", o.LabelColumn, summary); err != nil {
			return err
		}
		if slices.Contains(ignored, t.label) {
			return fmt.Errorf("column %s is both the label and ignored", t.title(t.label))
		}
	}
	for _, column := range slices.Clone(t.features) {
		if column != t.label && !slices.Contains(kept, column) && len(t.features) > 2 && t.namesRows(column) {
			summary.notef("column %s is taken as row names and left out; --keep-columns %d uses it",
				t.title(column), column+1)
			t.features = slices.DeleteFunc(t.features, func(other int) bool { return other == column })
		}
	}
	return nil
}

// These match the names of columns that identify the rows.
var (
	// What pandas and readr call a column that had no name.
	unnamedName = regexp.MustCompile(`^(?i:unnamed[ :._]*0.*|\.\.\.1)$`)
	// "id" must be a word, and not the end of PAID.
	idName = regexp.MustCompile(`^(?i:id|uuid|row[ _.-]?(id|names?|num|number))$|(?i:[ _.-]id)$|[a-z0-9]I[dD]$`)
	// A measurement may have such a name too, as a price index does.
	counterName = regexp.MustCompile(`^(?i:idx|index|level_?0|row)$`)
)

// namesRows reports whether a column only identifies the rows.
func (t *table) namesRows(column int) bool {
	name, cells := t.name(column), t.rows.column(column)
	if counterName.MatchString(name) {
		return countsUp(cells) || areKeys(cells) && every(cells, isText)
	}
	return t.names != nil && column == 0 && name == "" || unnamedName.MatchString(name) ||
		idName.MatchString(name) && areKeys(cells)
}
