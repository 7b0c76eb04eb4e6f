package datasets

import (
	"errors"
	"fmt"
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
		if named := namedEnds(names); named != nil {
			ends, e.chosen = []int{left[named[0]], left[named[1]]}, true
			// After two other columns, such names as from and to may as well describe an arc between those.
			from, to := names[named[0]], names[named[1]]
			if named[0] > 1 && !isRowID(names[0]) && (plainName(from) == "from" || !areCertainEnds(from, to)) {
				return fmt.Errorf("the ends of an arc could be the first two columns, or %s and %s; "+
					"give them with --keep-columns A,B", e.title(ends[0]), e.title(ends[1]))
			}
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

// namedEnds returns the first two columns whose names say that they are the ends of an arc, or nil.
// Names that merely make a pair, as user1 and user2 do, count only at the front or after a column of ids.
func namedEnds(names []string) []int {
	const widest = 32 // Every pair is tried.
	for to := range min(len(names), widest) {
		for from := range to {
			a, b := names[from], names[to]
			_, directed := sharedStem(a, b, directions)
			stem, _ := sharedStem(a, b, numberings)
			paired := stem != "" || slices.Contains([]string{"u v", "i j"}, plainName(a)+" "+plainName(b))
			if directed || areCertainEnds(a, b) || paired && (to == 1 || from == 1 && to == 2 && isRowID(names[0])) {
				return []int{from, to}
			}
		}
	}
	return nil
}

// areCertainEnds reports whether two names, in either order, are such as only an edge list's columns have.
func areCertainEnds(a, b string) bool {
	_, plain := sharedStem(a, b, directions[:4])
	stem, _ := sharedStem(a, b, slices.Concat(directions, numberings))
	return plain && stem == "" || slices.Contains([]string{"node", "nodeid", "vertex", "id"}, stem)
}

// isRowID reports whether a name suggests a column that identifies the rows.
func isRowID(name string) bool {
	return name == "" || unnamedName.MatchString(name) || idName.MatchString(name) || counterName.MatchString(name)
}

// hasEdgeHeader guesses whether an edge list's first row names the columns.
// Above numeric ids that is any line of words; above other ids, only one that reads as column names.
func (s *sheet) hasEdgeHeader(row headRow, below sample, o ReadOptions, summary *Summary) bool {
	first := row.cells
	if len(first) < 2 {
		return false
	}
	// pandas and R put the rows' names in front, under an empty name.
	aboveRowNames := len(first) > 2 && first[0] == "" && (!areWholeIDs(first[1:]) || countsUp(first[1:]))
	if aboveRowNames || headsNumbers(first, below) || !isWhole(first[0]) && namesColumns(first, below) {
		return true
	}
	mayBePandas := s.delimiter == ',' && first[0] == "0" && countsUp(first)
	if o.Header == "" && (mayBePandas || isText(first[0]) && !recurs(first, below)) {
		summary.notef("line %d is taken as an arc; if it is a header, use --header yes", row.number)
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
	ends := namedEnds(first)
	if ends == nil || len(first[ends[0]]) == 1 && ends[0] == 0 { // u and v are as likely to be vertices.
		return len(first) > 2 && isText(first[2]) && most(below.column(2), isNumber) && !recurs(first, below)
	}
	from, to := first[ends[0]], first[ends[1]]
	stem, _ := sharedStem(from, to, slices.Concat(directions, numberings))
	if areCertainEnds(from, to) && (stem == "" || len(below) == 0) {
		return true
	}

	// Ids such as user1 and user2 look like column names, but then so do the ids below them.
	ids := slices.Concat(below.column(ends[0]), below.column(ends[1]))
	hasStem := func(id string) bool { return stem != "" && strings.HasPrefix(plainName(id), stem) }
	return len(ids) > 0 && !slices.Contains(ids, from) && !slices.Contains(ids, to) && !most(ids, hasStem)
}

// recurs reports whether either of a row's ids is also one in the rows below.
func recurs(first []string, below sample) bool {
	ids := slices.Concat(below.column(0), below.column(1))
	return slices.Contains(ids, first[0]) || slices.Contains(ids, first[1])
}

// These are the marks, as plainName gives them, that tell the names of an arc's two ends apart.
var (
	directions = []string{
		"from to", "source target", "src dst", "source destination", "src dest", "src tgt", "src trg", "source dest",
		"origin destination", "origin dest", "sender receiver", "sender recipient", "parent child", "head tail",
		"follower followee",
	}
	numberings = []string{"1 2", "0 1", "a b", "start end"}
)

// sharedStem reports whether two names differ only by a pair of marks, in either order, as node_1 and node_2
// or from_id and to_id do. It returns what they have in common.
func sharedStem(a, b string, marks []string) (stem string, ok bool) {
	a, b = plainName(a), plainName(b)
	for _, pair := range marks {
		fromMark, toMark, _ := strings.Cut(pair, " ")
		for _, cut := range []func(string, string) (string, bool){strings.CutSuffix, strings.CutPrefix} {
			for _, names := range [][2]string{{a, b}, {b, a}} {
				fromStem, fromMarked := cut(names[0], fromMark)
				toStem, toMarked := cut(names[1], toMark)
				if fromMarked && toMarked && fromStem == toStem {
					return fromStem, true
				}
			}
		}
	}
	return "", false
}

// plainName returns a column's name in lower case and without punctuation.
func plainName(name string) string { return punctuation.Replace(Fold(name)) }

var punctuation = strings.NewReplacer(" ", "", "_", "", "-", "", ".", "", ":", "", "#", "")
