package datasets

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/data/textfile"
)

// chooseFormat goes by the options, then by a banner in the file, then by its name, and last by its first lines.
// Where the text could be a table or an edge list, it also returns the doubt, for the user to hear.
func chooseFormat(name string, head []byte, o ReadOptions) (format Format, doubt string) {
	byName := FormatOf(name)
	// A caller that knows only that the file is a graph asks for Edges.
	isGraph := o.Format == "" || o.Format == Edges
	switch {
	case isGraph && matrixMarketBanner.Match(head):
		return MatrixMarket, ""
	case isGraph && konectKind(head) != "":
		return Edges, ""
	case isGraph && byName == MatrixMarket:
		return MatrixMarket, ""
	case o.Format != "":
		return o.Format, ""
	}

	if len(head) == textfile.Window { // Its last line is cut.
		head = head[:cmp.Or(bytes.LastIndexByte(head, '\n')+1, len(head))]
	}
	if format = byName; format == "" {
		format = guessFormat(head)
	}
	if format != CSV && format != TSV || o.LabelColumn != "" || len(o.IgnoreColumns)+len(o.KeepColumns) > 0 {
		return format, ""
	}
	sign, likely := signOfEdges(head, byName != "", o)
	switch {
	case sign == "":
		return format, ""
	case likely:
		return Edges, sign + ", so the file is read as an edge list; --label-column 1 reads it as a table"
	}
	return format, sign + ", but the file is read as a table; for a graph, use --loss vertex-cover or " +
		"--input-format edges"
}

// guessFormat tells LIBSVM text, which has index:value, from a table, whose reader finds its delimiter.
// The lines vote, since a title or a cell may hold a time of day, and LIBSVM text a bad row.
func guessFormat(head []byte) Format {
	const decisive = 20
	lead := 0 // Of the lines with entries over those with cells.
	for line := range bytes.Lines(head) {
		line = beforeComment(line)
		fields := bytes.Fields(line)
		switch {
		case len(fields) > 1 && most(fields[1:min(len(fields), 8)], entryStart.Match) && !datedCell.Match(line):
			lead++
		case len(fields) > 1 || bytes.ContainsAny(bytes.TrimSpace(line), delimiters):
			lead--
		}
		if lead == decisive || lead == -decisive {
			break
		}
	}
	if lead < 0 {
		return CSV
	}
	return LIBSVM
}

var (
	entryStart = regexp.MustCompile(`^(qid|-?\d+):`)
	// datedCell matches a line whose first colon is in a date and time.
	datedCell = regexp.MustCompile(`^[^:]*\d[-/.]\d\d?[-/.]\d+[ T]\d\d?:`)

	snapComment  = regexp.MustCompile(`(?im)^#\s*(FromNodeId|(un)?directed graph|Nodes:\s*\d+,?\s+Edges:)`)
	konectBanner = regexp.MustCompile(`(?i)^\s*(?:[#%].*\n\s*)*?%+[ \t]*(sym|asym|bip)(?:[ \t]+[\w-]+)?[ \t,;]*\r?\n`)
)

// konectKind returns sym, asym or bip if a comment above the arcs is KONECT's banner, and otherwise "".
func konectKind(head []byte) string {
	match := konectBanner.FindSubmatch(head)
	if match == nil {
		return ""
	}
	return strings.ToLower(string(match[1]))
}

// signOfEdges says why text that could be a table may be an edge list, or returns "".
// It also reports whether that outweighs the file's name and the caller's need of labels.
func signOfEdges(head []byte, namedAsTable bool, o ReadOptions) (sign string, likely bool) {
	if snapComment.Match(head) {
		return "its comments describe a graph", true
	}
	s := newSheet(head, true, o, &Summary{})
	if ends := namedEnds(s.names); ends != nil && looksLikeArcs(s, ends[0], ends[1]) {
		return "its header names the ends of an arc", !o.Labelled
	}
	if s.names != nil || len(s.rows) == 0 {
		return "", false
	}
	first := plainRows(s.headRows(head))[0].text
	if k := bytes.IndexByte(first, '{'); k > 0 && attributes.Match(first[k:]) && filled(s.rows[0]) == 2 {
		return "its lines end in NetworkX's attributes", true
	}
	isPair := func(row []string) bool { return len(row) == 2 && isID(row[0]) && isID(row[1]) }
	if rows := s.rows.withoutHashRows(); !namedAsTable && every(rows, isPair) && distinct(rows.column(0)) > 2 {
		// Tables of two columns are seldom saved with spaces, and graphs often are.
		return "each line is two whole numbers and the first is no class", s.delimiter == spaces && !o.Labelled
	}
	return "", false
}

// looksLikeArcs reports whether the columns that are named as an arc's ends could hardly be a table's:
// they hold words, or ids that stand where a table has its label, with few numbers after them.
func looksLikeArcs(s *sheet, from, to int) bool {
	ids := slices.Concat(s.rows.column(from), s.rows.column(to))
	areFirst := to == 1 || from == 1 && to == 2 && isRowID(s.names[0])
	hasWords := most(s.rows, func(row []string) bool { return slices.ContainsFunc(row, isText) })
	areIDs := every(ids, func(cell string) bool { return isWhole(cell) || !isNumber(cell) })
	return areCertainEnds(s.names[from], s.names[to]) &&
		(areWords(ids) || areFirst && areIDs && (len(s.names)-from <= 4 || hasWords))
}

func isID(field string) bool { return field != "" && strings.Trim(field, "0123456789") == "" }
