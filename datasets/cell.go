package datasets

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// This file tells what a cell of delimited text holds.

// missingValues are the spellings, in upper case, of a cell that has no value.
var missingValues = []string{"", "NA", "N/A", "NULL", "?", "NAN", "<NA>"}

func isMissing(cell string) bool {
	return slices.ContainsFunc(missingValues, func(missing string) bool { return strings.EqualFold(cell, missing) }) ||
		strings.HasPrefix(cell, "#") && spreadsheetError.MatchString(cell)
}

// isText reports whether a cell is a word: neither a number, with a point or a comma, nor a missing value.
func isText(cell string) bool {
	_, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	return errors.Is(err, strconv.ErrSyntax) && !isMissing(cell)
}

// truthValue reads True, False, yes or no, in any case, as 1 or 0.
func truthValue(cell string) (value float64, ok bool) {
	if strings.EqualFold(cell, "true") || strings.EqualFold(cell, "yes") {
		return 1, true
	}
	return 0, strings.EqualFold(cell, "false") || strings.EqualFold(cell, "no")
}

func isTruth(cell string) bool {
	_, ok := truthValue(cell)
	return ok
}

// commaNumber matches a number with a decimal comma, or with commas between its thousands.
var commaNumber = regexp.MustCompile(`^[-+]?(\d*,\d+([eE][-+]?\d+)?|\d{1,3}(,\d{3})+(\.\d+)?)$`)

// isNumber reports whether a cell is a number in any of the usual spellings.
func isNumber(cell string) bool {
	_, ok := parseNumber([]byte(cell))
	return ok || strings.Contains(cell, ",") && commaNumber.MatchString(cell)
}

// wholeNumber also reads 7.0e+00, as NumPy writes ids by default.
func wholeNumber(field string) (int64, bool) {
	if number, err := strconv.ParseInt(field, 10, 64); err == nil {
		return number, true
	}
	value, ok := parseNumber([]byte(field))
	return int64(value), ok && value == math.Trunc(value) && math.Abs(value) < 1<<53
}

func isWhole(field string) bool {
	_, ok := wholeNumber(field)
	return ok
}

// areWholeIDs reports whether a row starts with two whole numbers.
func areWholeIDs(row []string) bool { return len(row) > 1 && isWhole(row[0]) && isWhole(row[1]) }

// areKeys reports whether a column could name the rows.
func areKeys(cells []string) bool {
	isKey := func(cell string) bool { return isWhole(cell) || isText(cell) }
	return every(cells, isKey) && distinct(cells) == len(cells)
}

// areWords reports whether a column holds words, and not numbers with a few faults among them.
func areWords(cells []string) bool {
	return most(slices.DeleteFunc(slices.Clone(cells), isMissing), func(cell string) bool {
		return cell == "+" || cell == "-" || strings.Trim(cell, "0123456789+-., ") != "" && isText(cell)
	})
}

// fewestToCount is the number of rows from which a column is unlikely to count up by chance.
const fewestToCount = 5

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
