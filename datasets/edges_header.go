package datasets

import (
	"errors"
	"slices"
	"strings"
)

// findEnds settles which two columns hold an arc's vertices, and whether those are numbers.
func (e *edgeReader) findEnds() error {
	if e.headerLine > 0 {
		e.summary.notef("line %d is taken as a header; --header no reads it as an arc", e.headerLine)
	}
	isEmpty := func(cell string) bool { return cell == "" }
	e.aligned = e.delimiter == '\t' && (e.names == nil || e.names[0] != "" && len(e.names)-count(e.names, isEmpty) == 2)
	if e.aligned {
		e.names = slices.DeleteFunc(e.names, isEmpty)
		for k, row := range e.rows {
			e.rows[k] = slices.DeleteFunc(row, isEmpty)
		}
	}
	// A header may name fewer columns than there are, or be a title.
	if len(e.rows) > 0 && !fits(e.rows[0], len(e.names)) {
		e.columns = len(e.rows[0])
	}
	// A column of free text may hold a # anywhere.
	e.remarks = len(e.names) <= 2 || e.delimiter == spaces

	ignored, kept, err := e.chosenColumns(e.options, e.summary)
	if err != nil {
		return err
	}
	var left []int
	var names []string
	for column := range max(e.columns, 2) {
		rowNames := column == 0 && len(e.names) > 2 && e.names[0] == ""
		if !rowNames && !slices.Contains(ignored, column) {
			left = append(left, column)
			if column < len(e.names) {
				names = append(names, e.names[column])
			}
		}
	}
	ends := slices.Compact(slices.Sorted(slices.Values(kept)))
	e.chosen = len(kept) > 0 || len(ignored) > 0 && len(left) <= 4
	if len(kept) == 0 {
		ends = left[:min(len(left), 2)]
		if named := namedEnds(names); named != nil && !e.areDates(left[named[0]], names[named[0]]) {
			ends, e.chosen = []int{left[named[0]], left[named[1]]}, true
		}
	}
	if len(ends) != 2 {
		return errors.New("an arc has two ends, so two columns must be kept")
	}
	e.ends = [2]int(ends)

	rows := e.rows
	if ends[0] == 0 {
		rows = rows.withoutHashRows()
	}
	e.numbered = most(rows, func(row []string) bool {
		return len(row) > ends[1] && isWhole(row[ends[0]]) && isWhole(row[ends[1]])
	})
	e.hashIsData = !e.numbered || ends[0] > 0
	return nil
}

// areDates reports whether a later column named "from" starts the span of an arc that the first two columns give.
func (e *edgeReader) areDates(column int, name string) bool {
	if column < 2 || plainName(name) != "from" || idName.MatchString(e.names[0]) {
		return false
	}
	sources := e.rows.column(0)
	isDate := func(cell string) bool { return date.MatchString(cell) }
	return most(e.rows.column(column), isDate) || slices.ContainsFunc(e.rows.column(1), func(id string) bool {
		return slices.Contains(sources, id)
	})
}

// namedEnds returns the two columns whose names say that they are the ends of an arc, or nil.
// Names that merely make a pair, as user1 and user2 do, count only after a column of ids.
func namedEnds(names []string) []int {
	const widest = 100 // Every pair is tried.
	names = names[:min(len(names), widest)]
	isPair := func(row []string) bool {
		return len(row) > 1 && (sharedStem(row) != "" || slices.Contains([]string{"u v", "i j"}, pairName(row)))
	}
	for to := range names {
		for from := range to {
			pair := []string{names[from], names[to]}
			if slices.Contains(usualHeaders, pairName(pair)) || slices.Contains(vertexStems, sharedStem(pair)) {
				return []int{from, to}
			}
		}
		if to == 1 && isPair(names) {
			return nil
		}
	}
	if len(names) > 2 && isPair(names[1:]) && isRowID(names[0]) {
		return []int{1, 2}
	}
	return nil
}

// isRowID reports whether a name suggests a column that identifies the rows.
func isRowID(name string) bool {
	return name == "" || unnamedName.MatchString(name) || idName.MatchString(name) || idSuffix.MatchString(name) ||
		counterName.MatchString(name)
}

func pairName(row []string) string { return plainName(row[0]) + " " + plainName(row[1]) }

// hasEdgeHeader guesses whether an edge list's first row, on the given line, names the columns.
// Above numeric ids that is any line of words; above other ids, only one that reads as column names.
func hasEdgeHeader(first []string, below sample, line int, summary *Summary) bool {
	if len(first) < 2 {
		return false
	}
	if len(first) > 2 && first[0] == "" && !areWholeIDs(first[1:]) || countsUp(first[1:]) && first[0] == "" ||
		headsNumbers(first, below) || !isWhole(first[0]) && namesColumns(first, below) {
		return true
	}
	if isText(first[0]) && !recurs(first, below) || first[0] == "0" && countsUp(first) && len(below) > 0 {
		summary.notef("line %d is taken as an arc; if it is a header, use --header yes", line)
	}
	return false
}

// headsNumbers reports whether a row of words stands above arcs between whole numbers.
func headsNumbers(row []string, below sample) bool {
	isWords := !isWhole(row[0]) && (len(row) != 2 || !isWhole(row[1]))
	return isWords && len(below) > 0 && areWholeIDs(below[0]) && most(below, areWholeIDs)
}

// namesColumns reports whether the first row of a list whose ids are words is a header.
func namesColumns(first []string, below sample) bool {
	namesWeights := len(first) > 2 && isText(first[2]) &&
		most(below.column(2), func(cell string) bool { return !isText(cell) })
	ends := namedEnds(first)
	if namesWeights || ends != nil && (len(below) == 0 || ends[1] > 1 || sharedStem(first) == "") {
		return true
	}

	// Ids such as user1 and user2 look like column names, but then so do the ids below them.
	stem := sharedStem(first)
	hasStem := func(id string) bool { return strings.HasPrefix(plainName(id), stem) }
	return stem != "" && len(below) > 0 && !recurs(first, below) &&
		!most(slices.Concat(below.column(0), below.column(1)), hasStem)
}

// recurs reports whether either of a row's ids is also one in the rows below.
func recurs(first []string, below sample) bool {
	ids := slices.Concat(below.column(0), below.column(1))
	return slices.Contains(ids, first[0]) || slices.Contains(ids, first[1])
}

// usualHeaders are the pairs of column names, as plainName gives them, that are not taken for vertex ids.
var usualHeaders = []string{
	"from to", "source target", "src dst", "src dest", "src tgt", "src trg", "source destination", "source dest",
	"origin destination", "origin dest", "sender receiver", "sender recipient", "parent child",
	"head tail", "follower followee",
}

// sharedStem returns what two names such as node_1 and node_2, or from_id and to_id, have in common, or "".
func sharedStem(row []string) string {
	from, to := plainName(row[0]), plainName(row[1])
	for _, marks := range slices.Concat(usualHeaders, []string{"1 2", "2 1", "0 1", "a b", "start end"}) {
		fromMark, toMark, _ := strings.Cut(marks, " ")
		for _, cut := range []func(string, string) (string, bool){strings.CutSuffix, strings.CutPrefix} {
			fromStem, fromMarked := cut(from, fromMark)
			toStem, toMarked := cut(to, toMark)
			if fromMarked && toMarked && fromStem == toStem {
				return fromStem
			}
		}
	}
	return ""
}

// vertexStems are the stems that only an edge list's columns have.
var vertexStems = []string{"node", "nodeid", "vertex", "id"}

// plainName returns a column's name in lower case and without punctuation.
func plainName(name string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(" _-.:#", r) {
			return -1
		}
		return r
	}, strings.ToLower(name))
}
