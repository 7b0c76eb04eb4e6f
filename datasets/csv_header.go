package datasets

import (
	"slices"
	"strconv"
)

// hasHeader decides whether a table's first row, on the given line, names the columns.
// Other text among numbers is a bad row, which must not vanish.
func hasHeader(cells []string, below sample, line int, o ReadOptions, summary *Summary) bool {
	if o.Header != "" {
		return o.Header == WithHeader
	}
	var numbers []string
	names, values := 0, 0 // Words that stand apart from the column below them, and words that belong to it.
	for k, cell := range cells {
		switch {
		case cell == "":
		case !isText(cell):
			numbers = append(numbers, cell)
		case belongs(cell, below.column(k)):
			values++
		case cell == o.LabelColumn || slices.Contains(o.IgnoreColumns, cell):
			return true
		default:
			names++
		}
	}
	if len(numbers) == 0 {
		return names > values || names > 0 && !slices.ContainsFunc(cells, isTruth)
	}

	// pandas numbers the columns that have no names, as in "label,0,1,2" and ",0,1,2".
	if len(numbers) < 2 || values > 0 || !countsUp(numbers) {
		return false
	}
	fromZero := numbers[0] == "0"
	if names > 0 {
		return (fromZero || len(numbers) > 2) && !hasOnlyClass(cells, below)
	}
	if !fromZero {
		return false
	}
	if cells[0] == "" {
		return true
	}

	// With no word at all, the line is a header if it is too long for chance, or unlike the rows below.
	unlike := !every(below, func(row []string) bool { return every(row, isWhole) })
	repeated := slices.ContainsFunc(below, func(row []string) bool { return slices.Equal(row, cells) })
	header := len(below) > 0 && !repeated && (len(cells) > 3 || len(cells) == 3 && unlike)
	if header {
		summary.notef("line %d counts up from 0, as pandas' default header does; if it is a row, use --header no", line)
	} else if !repeated {
		summary.notef("line %d is taken as a row; if it is pandas' default header, use --header yes", line)
	}
	return header
}

// belongs reports whether a word is of a kind with the cells below it.
func belongs(word string, column []string) bool {
	return slices.Contains(column, word) || isTruth(word) && most(column, isTruth)
}

// hasOnlyClass reports whether a word in the first row is needed as the second class of its column.
func hasOnlyClass(cells []string, below sample) bool {
	k := slices.IndexFunc(cells, isText)
	return most(below.column(k), isText) && distinct(below.column(k)) == 1
}

// countsUp reports whether the cells are consecutive whole numbers from 0 or 1.
func countsUp(cells []string) bool {
	start := 0
	if len(cells) > 0 && cells[0] == "1" {
		start = 1
	}
	for k, cell := range cells {
		if cell != strconv.Itoa(start+k) {
			return false
		}
	}
	return len(cells) > 0
}
