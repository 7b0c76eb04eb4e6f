package datasets

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/vrbench/vrbench/internal/support/suggest"
)

// lastColumn stands for a table's last column that is not left out, unless a column has that name.
const lastColumn = "last"

// assignColumns settles which column is the label, and which are left out.
func (l *csvLayout) assignColumns(rows sample, o ReadOptions, summary *Summary) error {
	l.ignored = make([]bool, l.columns)
	var ignored []int
	for _, name := range o.IgnoreColumns {
		column, err := l.findColumn("ignored column", strings.TrimSpace(name), summary)
		if err != nil {
			return err
		}
		ignored = append(ignored, column)
	}
	for _, column := range ignored {
		l.ignored[column] = true
	}
	if len(l.used()) < 2 {
		return errors.New("the ignored columns do not leave a label and a feature")
	}

	// A label that is chosen by its place is found once the row names are out of the way.
	l.label = -1
	byPlace := o.LabelColumn == "" || o.LabelColumn == lastColumn && !slices.Contains(l.names, lastColumn)
	if !byPlace {
		column, err := l.findColumn("label column", o.LabelColumn, summary)
		if err != nil {
			return err
		}
		if l.ignored[column] {
			return fmt.Errorf("column %s is both the label and ignored", l.title(column))
		}
		if column == 0 && l.names != nil && l.names[0] == "" && l.columns > 2 {
			return errors.New("label column 1 is not one of the data columns: it holds the rows' names")
		}
		l.label = column
	}
	l.dropIndexColumns(rows, summary)
	used := l.used()
	if o.LabelColumn == "" {
		l.label = used[0]
	} else if byPlace {
		l.label = used[len(used)-1]
	}

	l.wordLabels = areWords(rows.column(l.label))
	return l.advise(rows, o, summary)
}

// areWords reports whether a column holds words, and not numbers with a few faults among them.
func areWords(cells []string) bool {
	return most(slices.DeleteFunc(slices.Clone(cells), isMissing), func(cell string) bool {
		return isText(cell) && strings.Trim(cell, "0123456789+-., ") != ""
	})
}

// used returns the columns of the label and the features.
func (l *csvLayout) used() []int {
	var used []int
	for column, ignored := range l.ignored {
		if !ignored {
			used = append(used, column)
		}
	}
	return used
}

// title returns a column's name for a message, or its number if it has none.
func (l *csvLayout) title(column int) string {
	if l.names == nil || l.names[column] == "" {
		return strconv.Itoa(column + 1)
	}
	return quote([]byte(l.names[column]))
}

// findColumn returns the column, from 0, that an option gives by a number from 1, by name, or as the last.
func (l *csvLayout) findColumn(what, name string, summary *Summary) (int, error) {
	column := slices.Index(l.names, name)
	number, err := strconv.Atoi(name)
	switch {
	case err == nil && number >= 1 && number <= l.columns:
		if column >= 0 && column != number-1 {
			summary.notef("%s %d is counted from 1, and is not the column of that name", what, number)
		}
		return number - 1, nil
	case column >= 0 && slices.Contains(l.names[column+1:], name):
		return 0, fmt.Errorf("two columns are named %q; give the %s's number", name, what)
	case column >= 0:
		if name == lastColumn {
			summary.notef("the %s is the one named %q, which is number %d of %d", what, name, column+1, l.columns)
		}
		return column, nil
	case name == lastColumn:
		return l.columns - 1, nil
	case err == nil:
		return 0, fmt.Errorf("%s %d is not one of the data columns, which are numbered from 1 to %d",
			what, number, l.columns)
	case l.names == nil:
		return 0, fmt.Errorf("%s %q is named, but the file has no header", what, name)
	default:
		return 0, suggest.Unknown(what, name, l.names[:min(len(l.names), 50)])
	}
}

// indexNames are the names, as plainName gives them, under which tools write the rows' names or numbers.
var indexNames = []string{
	"id", "idx", "index", "level0", "row", "rowid", "rowname", "rownames", "rownum", "rownumber", "uuid",
}

// dropIndexColumns leaves out the columns that only identify the rows, and notes those that might.
func (l *csvLayout) dropIndexColumns(rows sample, summary *Summary) {
	const fewestToCount = 5 // Fewer rows may count up by chance.
	left := len(l.used())
	for column, name := range l.names {
		if l.ignored[column] || column == l.label {
			continue
		}
		cells, plain := rows.column(column), plainName(name)
		unnamed := column == 0 && (name == "" || name == "...1") || strings.HasPrefix(plain, "unnamed0")
		endsInID := strings.HasSuffix(name, "Id") || strings.HasSuffix(name, "ID") || strings.HasSuffix(name, "_id")
		named := endsInID || slices.Contains(indexNames, plain)
		isKey := func(cell string) bool { return isWhole(cell) || isText(cell) }
		identifies := named && every(cells, isKey) && distinct(cells) == len(cells)
		switch {
		case left > 2 && unnamed && name == "":
			summary.notef("the unnamed first column is taken as row names")
		case left > 2 && (unnamed || identifies):
			summary.notef("column %s is taken as row names and left out; to use it, rename it", l.title(column))
		case named || unnamed && name != "" || len(cells) >= fewestToCount && countsUp(cells):
			summary.notef("column %s is read as data; if it only identifies the rows, use --ignore-columns",
				l.title(column))
			continue
		default:
			continue
		}
		l.ignored[column] = true
		left--
	}
}

// advise says what to do about a label that seems to be in another column, and about columns of words.
func (l *csvLayout) advise(rows sample, o ReadOptions, summary *Summary) error {
	classes := func(column int) int {
		cells := slices.DeleteFunc(rows.column(column), isMissing)
		for k, cell := range cells {
			cells[k] = strings.ToLower(cell)
		}
		return distinct(cells)
	}
	used := l.used()
	last := used[len(used)-1]
	l.advice = make([]string, l.columns)
	for _, column := range used {
		if column != l.label && areWords(rows.column(column)) {
			advice := fmt.Sprintf("leave the column out with --ignore-columns %d", column+1)
			if o.LabelColumn == "" && classes(column) <= 2 {
				place := strconv.Itoa(column + 1)
				if column == last {
					place = lastColumn
				}
				advice = "make it the label with --label-column " + place + ", or " + advice
			}
			l.advice[column] = "; " + advice
		}
	}
	if o.LabelColumn != "" || classes(l.label) == 2 || classes(last) != 2 {
		return nil
	}
	const hint = "the last column has two values: if it is the label, use --label-column last"
	if l.wordLabels && classes(l.label) > 2 && distinct(rows.column(l.label)) == len(rows) {
		return fmt.Errorf("column %s holds names and not two classes; leave it out with --ignore-columns %d; %s",
			l.title(l.label), l.label+1, hint)
	}
	summary.notef("column %s is the label and does not have two classes; %s", l.title(l.label), hint)
	return nil
}
