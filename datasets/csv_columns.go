package datasets

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// assignColumns settles which column is the label, and which are left out.
func (t *table) assignColumns(o ReadOptions, summary *Summary) error {
	ignored, kept, err := t.chosenColumns(o, summary)
	if err != nil {
		return err
	}
	t.ignored = make([]bool, t.columns)
	for _, column := range ignored {
		t.ignored[column] = true
	}
	used := t.used()
	if len(used) < 2 {
		return errors.New("the ignored columns do not leave a label and a feature")
	}

	// A label that was asked for is settled before any guess. Otherwise it is the first column after the row names.
	switch {
	case o.LabelColumn == "":
		t.label = -1
	case o.LabelColumn == lastColumn && !slices.Contains(t.names, lastColumn):
		t.label = used[len(used)-1]
	default:
		if t.label, err = t.findColumn("label column", o.LabelColumn, summary); err != nil {
			return err
		}
		if t.ignored[t.label] {
			return fmt.Errorf("column %s is both the label and ignored", t.title(t.label))
		}
	}
	t.dropRowNames(append(kept, t.label), summary)
	if t.label < 0 {
		t.label = t.used()[0]
	}

	if t.hashIsData = t.ignored[0]; !t.hashIsData {
		t.rows = t.rows.withoutHashRows()
	}
	t.wordLabels = areWords(t.rows.column(t.label))
	return t.advise(o, summary)
}

// used returns the columns of the label and the features.
func (t *table) used() []int {
	var used []int
	for column, ignored := range t.ignored {
		if !ignored {
			used = append(used, column)
		}
	}
	return used
}

// These match the names of columns that identify the rows. "id" must be a word, and not the end of PAID.
var (
	// What pandas and readr call a column that had no name.
	unnamedName = regexp.MustCompile(`^(?i:unnamed[ :._]*0.*|\.\.\.1)$`)
	idName      = regexp.MustCompile(`^(?i:id|uuid|row[ _.-]?(id|names?|num|number))$`)
	idSuffix    = regexp.MustCompile(`(?i:[ _.-]id)$|[a-z0-9]I[dD]$`)
	// A measurement may have such a name too, as a price index does.
	counterName = regexp.MustCompile(`^(?i:idx|index|level_?0|row)$`)
)

// dropRowNames leaves out the columns that only identify the rows, and notes those that might.
func (t *table) dropRowNames(kept []int, summary *Summary) {
	left := len(t.used())
	for column, name := range t.names {
		if t.ignored[column] || slices.Contains(kept, column) {
			continue
		}
		cells := t.rows.column(column)
		var named, identifies bool
		switch {
		case column == 0 && name == "" || unnamedName.MatchString(name):
			named, identifies = true, true
		case idName.MatchString(name):
			named, identifies = true, areKeys(cells)
		case idSuffix.MatchString(name): // Two values may be the classes.
			named, identifies = true, areKeys(cells) && (len(cells) > 2 || every(cells, isText))
		case counterName.MatchString(name):
			named, identifies = true, countsUp(cells) || areKeys(cells) && every(cells, isText)
		}
		switch {
		case identifies && left > 2:
			summary.notef("column %s is taken as row names and left out; --keep-columns %d uses it",
				t.title(column), column+1)
			t.ignored[column] = true
			left--
		case named || len(cells) >= fewestToCount && countsUp(cells):
			summary.notef("column %s is read as data; if it only identifies the rows, use --ignore-columns %d",
				t.title(column), column+1)
		}
	}
}

// advise says what to do about a label that seems to be in another column, and about columns of words.
func (t *table) advise(o ReadOptions, summary *Summary) error {
	classes := func(column int) int {
		cells := slices.DeleteFunc(t.rows.column(column), isMissing)
		for k, cell := range cells {
			cells[k] = strings.ToLower(cell)
		}
		return distinct(cells)
	}
	used := t.used()
	last := used[len(used)-1]
	t.advice = make([]string, t.columns)
	for _, column := range used {
		if column != t.label && areWords(t.rows.column(column)) {
			advice := fmt.Sprintf("leave the column out with --ignore-columns %d", column+1)
			if o.LabelColumn == "" && classes(column) <= 2 {
				place := strconv.Itoa(column + 1)
				if column == last {
					place = lastColumn
				}
				advice = "make it the label with --label-column " + place + ", or " + advice
			}
			t.advice[column] = "; " + advice
		}
	}
	if o.LabelColumn != "" || classes(t.label) == 2 || classes(last) != 2 {
		return nil
	}
	const hint = "the last column has two values: if it is the label, use --label-column last"
	if t.wordLabels && classes(t.label) > 2 && distinct(t.rows.column(t.label)) == len(t.rows) {
		return fmt.Errorf("column %s holds names and not two classes; leave it out with --ignore-columns %d; %s",
			t.title(t.label), t.label+1, hint)
	}
	summary.notef("column %s is the label and does not have two classes; %s", t.title(t.label), hint)
	return nil
}
