package datasets

import (
	"slices"
	"strings"
)

// findPreamble returns the number of the last title or header line, or 0, and sets e.numbered and e.rowNames.
// Above numeric ids that is any line of words; above other ids, only one that reads as column names.
func (e *edgeReader) findPreamble(head []byte) int {
	rows, numbers := firstArcs(head)
	if len(rows) == 0 {
		return 0
	}
	hasNumbers := func(row []string) bool { return len(row) > 1 && isWhole(row[0]) && isWhole(row[1]) }
	if e.options.Header == WithoutHeader {
		e.numbered = most(rows, hasNumbers)
		return 0
	}

	// pandas and R put the rows' names in front, under an empty name or none.
	first, below := rows[0], rows[1:]
	shorter := namesEnds(first) && below.hasRowNames(len(first)) && countsUp(below.column(0))
	if shorter || len(first) > 2 && first[0] == "" {
		e.rowNames = true
		e.numbered = most(below, func(row []string) bool { return hasNumbers(row[1:]) })
		e.summary.notef("the unnamed first column is taken as row names")
		return numbers[0]
	}

	// At most two rows of words can lead: a title and a header.
	isWords := func(row []string) bool { return !isWhole(row[0]) && (len(row) != 2 || !isWhole(row[1])) }
	words := 0
	for words < min(2, len(rows)) && isWords(rows[words]) {
		words++
	}
	e.numbered = most(rows[words:], hasNumbers)

	switch {
	case words > 0 && e.numbered:
		return numbers[words-1]
	case words == 2 && namesEnds(below[0]) && isEdgeHeader(below[0], below[1:]):
		return numbers[1]
	case e.options.Header == WithHeader, words > 0 && isEdgeHeader(first, below):
		return numbers[0]
	}
	mayBeNames := words > 0 && len(first) > 1 && !recurs(first, below)
	mayBePandas := strings.HasPrefix(string(head[:min(len(head), 3)]), "0,1") && countsUp(first)
	if mayBeNames || mayBePandas {
		e.summary.notef("line %d is taken as an arc; if it is a header, use --header yes", numbers[0])
	}
	return 0
}

// isEdgeHeader reports whether the first row of a list whose ids are words is a header.
func isEdgeHeader(first []string, below sample) bool {
	if len(first) < 2 {
		return false
	}
	namesWeights := len(first) > 2 && isText(first[2]) &&
		most(below.column(2), func(cell string) bool { return !isText(cell) })
	pair := plainName(first[0]) + " " + plainName(first[1])
	if namesWeights || len(below) == 0 && namesEnds(first) || slices.Contains(usualHeaders, pair) {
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
	"origin destination", "sender receiver", "sender recipient", "parent child", "head tail", "follower followee",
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

// namesEnds reports whether a row starts with names that only an edge list's columns have.
func namesEnds(row []string) bool {
	return len(row) > 1 && (slices.Contains(usualHeaders[:3], plainName(row[0])+" "+plainName(row[1])) ||
		slices.Contains([]string{"node", "nodeid", "vertex", "id"}, sharedStem(row)))
}

// plainName returns a column's name in lower case and without punctuation.
func plainName(name string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(" _-.:#", r) {
			return -1
		}
		return r
	}, strings.ToLower(name))
}
