package datasets

import (
	"bytes"
	"slices"
)

// isTitle reports whether the first row is Excel's "sep=" line, or has text in its first cell alone.
// In an edge list, or where spaces separate the cells, a line of words above the header is a title too.
func (s *sheet) isTitle(rows []headRow, o ReadOptions) bool {
	cells, below := rows[0].cells, cellsOf(rows[1:min(len(rows), 5)])
	if bytes.HasPrefix(rows[0].text, []byte("sep=")) {
		return true
	}
	if !isText(cells[0]) {
		return false
	}
	if filled(cells) == 1 {
		return true
	}
	mayHaveHeader := o.Header != WithoutHeader
	if s.graph {
		next, ends := below[0], namedEnds(below[0])
		isNamed := ends != nil && (len(next) != len(cells) || areCertainEnds(next[ends[0]], next[ends[1]])) &&
			namesColumns(next, below[1:]) && !recurs(cells, below[1:])
		return mayHaveHeader && (isNamed || headsNumbers(next, below[1:]))
	}
	isName := func(cell string) bool { return isText(cell) && !isTruth(cell) }
	if s.delimiter != spaces || !most(cells, isName) {
		return false
	}
	asWide := slices.ContainsFunc(below, func(row []string) bool { return len(row) == len(cells) })
	aboveHeader := mayHaveHeader && len(below) > 1 && every(below[0], isName) && !every(below[1], isName)
	return aboveHeader || !asWide && !below.hasRowNames(len(cells))
}

// findStart returns the position in all of the header or else of the first row of data,
// given that of the first row which is neither a title nor a comment. It may lie before that, behind a #.
func (s *sheet) findStart(all []headRow, at int, o ReadOptions, summary *Summary) (start int, isHeader bool) {
	first, below := all[at], cellsOf(plainRows(all[at+1:]))
	options := slices.Concat(o.IgnoreColumns, o.KeepColumns, []string{o.LabelColumn})
	for k, name := range options {
		options[k] = Fold(name)
	}
	isChosen := func(cell string) bool {
		return isText(cell) && slices.Contains(options, Fold(cell)) &&
			!slices.ContainsFunc(below, func(row []string) bool { return slices.Contains(row, cell) })
	}
	if o.Header != WithoutHeader && (slices.ContainsFunc(first.cells, isChosen) ||
		s.graph && s.hasEdgeHeader(first, below, o, summary) || !s.graph && s.hasHeader(first.cells, below, o)) {
		return at, true
	}

	// A line such as #1001,1,2 is a row if it is like those below it.
	start = at
	for start > 0 && all[start-1].kind == hashLine && fits(all[start-1].cells, len(first.cells)) &&
		resembles(all[start-1].cells, append(below, first.cells)) {
		start--
	}

	// NumPy writes its header as a comment. That is taken only if an option asks for it.
	if start > 0 && all[start-1].kind != dataLine && o.Header != WithoutHeader {
		above := &all[start-1]
		names := above.cells
		if !isChosen(names[0]) {
			cells, _ := s.split(nil, bytes.TrimLeft(above.text, "#% "))
			names = toStrings(cells)
		}
		asked := o.Header == WithHeader && slices.ContainsFunc(first.cells, isNumber) && most(names, isText)
		if len(names) == len(first.cells) && (asked || slices.ContainsFunc(names, isChosen)) {
			above.cells = names
			return start - 1, true
		}
	}
	if o.Header == WithHeader {
		return at, true
	}
	return start, false
}

// resembles reports whether a row has a number where the others do, or a vertex of theirs.
func resembles(row []string, others sample) bool {
	for k, cell := range row {
		if isNumber(cell) && most(others.column(k), isNumber) {
			return true
		}
	}
	return recurs(row, others)
}

// lacksFirstName reports whether the header is as R writes it, with no name above the rows' own.
func (s *sheet) lacksFirstName(rows []headRow) bool {
	below := cellsOf(rows)
	if !below.hasRowNames(s.columns) {
		return false
	}
	// An edge list's header may rather leave out the weight.
	return !s.graph || namedEnds(s.names) != nil && (rows[0].text[0] == '"' && isWhole(below[0][0]) ||
		countsUp(below.column(0)) && (len(rows) >= fewestToCount || most(below.column(s.columns), isText)))
}

// hasRowNames reports whether the rows are one cell longer than the header, with a name in front.
func (s sample) hasRowNames(header int) bool {
	return most(s, func(row []string) bool { return filled(row) == header+1 }) && areKeys(s.column(0))
}

// hasHeader guesses whether a table's first row names the columns.
// Other text among numbers is a bad row, which must not vanish.
func (s *sheet) hasHeader(cells []string, below sample, o ReadOptions) bool {
	var numbers []string
	names, values := 0, 0 // Words that stand apart from the column below them, and words that belong to it.
	for k, cell := range cells {
		switch {
		case cell == "":
		case !isText(cell):
			numbers = append(numbers, cell)
		case belongs(cell, below.column(k)):
			values++
		default:
			names++
		}
	}
	if len(numbers) == 0 {
		return names > values || names > 0 && !slices.ContainsFunc(cells, isTruth)
	}

	// pandas numbers the columns that have no names, as in "label,0,1,2" and ",0,1,2". Others count from 1.
	fromZero := numbers[0] == "0"
	repeated := slices.ContainsFunc(below, func(row []string) bool { return slices.Equal(row, cells) })
	if values > 0 || repeated || !countsUp(numbers) || len(numbers) < 2 || len(numbers) == 2 && !fromZero {
		return false
	}
	switch {
	case names > 0: // "ann,0,1" above other words may be a row.
		s.mayBeHeader = len(numbers) == 2 && areWords(below.column(slices.IndexFunc(cells, isText)))
	case cells[0] == "" && fromZero: // Above pandas' index.
	case o.Match != nil: // The caller knows whether the other file has such a header.
		return false
	default: // pandas' is too long for chance, or unlike the rows below.
		unlike := !every(below, func(row []string) bool { return every(row, isWhole) })
		s.mayBeHeader = !fromZero || len(numbers) == 2 || len(numbers) == 3 && !unlike
	}
	return !s.mayBeHeader
}

// belongs reports whether a word is of a kind with the cells below it.
func belongs(word string, column []string) bool {
	return slices.Contains(column, word) || isTruth(word) && most(column, isTruth)
}
