package datasets

import (
	"bytes"
	"errors"
	"regexp"
	"strings"

	"github.com/vrbench/vrbench/internal/data/textfile"
)

// delimiters is in order of precedence: beside a tab or a semicolon, a comma is a decimal mark.
const delimiters = "\t;|,"

// spaces stands for a delimiter that is any run of spaces and tabs.
const spaces = ' '

// A dialect cuts the lines of a table or an edge list into cells.
//
// A quote opens a cell only at its start, so an inch mark is plain text. The cell may then hold delimiters,
// line breaks and doubled quotes. encoding/csv is strict about inch marks, or else lets a stray quote swallow
// the rest of the file, and it cannot split at runs of spaces.
type dialect struct {
	delimiter byte
	graph     bool // % starts a comment too, and NetworkX's attributes may end a line.
	remarks   bool // A comment may follow the cells.
}

// lineKind is what a line's start says about it.
type lineKind int

const (
	dataLine lineKind = iota
	blankLine
	commentLine
	hashLine // It starts like #1001, which is a name or a comment.
)

// spreadsheetError matches what a spreadsheet writes for a formula that failed.
var spreadsheetError = regexp.MustCompile(`^#(N/A|DIV/0!|(VALUE|REF|NUM|NULL)!|NAME\?)`)

// kind classifies a line. One that has only empty cells is blank.
func (d dialect) kind(line []byte) lineKind {
	if len(line) > 0 && isDigit(line[0]) {
		return dataLine
	}
	text := bytes.TrimLeft(line, " \r\n"+delimiters)
	switch {
	case len(text) == 0:
		return blankLine
	case text[0] == '%' && d.graph:
		return commentLine
	case text[0] != '#' || spreadsheetError.Match(text):
		return dataLine
	case standsAlone(text):
		return commentLine
	}
	return hashLine
}

// standsAlone reports whether a space, or nothing, follows the comment marks that start the text.
func standsAlone(text []byte) bool {
	text = bytes.TrimLeft(text, "#%")
	return len(text) == 0 || isSpace(text[0])
}

// separates reports whether a byte ends a cell.
func (d dialect) separates(c byte) bool {
	return c == d.delimiter || c == '\n' || d.delimiter == spaces && isSpace(c)
}

// pads reports whether a byte is white space around a cell.
func (d dialect) pads(c byte) bool { return isSpace(c) && !d.separates(c) }

var errOpenQuote = errors.New(`a cell starts with a quote (") that is not closed`)

// split appends a line's cells, trimmed and unquoted. They share the line's memory.
func (d dialect) split(cells [][]byte, line []byte) ([][]byte, error) {
	if d.graph {
		line = d.cutExtras(line)
	}
	if d.delimiter == spaces {
		line = bytes.TrimSpace(line)
	} else {
		line = bytes.TrimRight(line, "\r\n")
	}
	for start := 0; start <= len(line); {
		for start < len(line) && isSpace(line[start]) && (d.delimiter == spaces || line[start] != d.delimiter) {
			start++
		}
		end, quoted := start, false
		if start < len(line) && line[start] == '"' {
			if end, quoted = d.closingQuote(line, start); end == len(line) {
				return nil, errOpenQuote
			}
		}
		if quoted {
			cells = append(cells, unquote(line[start+1:end]))
			end = d.cellEnd(line, end)
		} else {
			end = d.cellEnd(line, start)
			cells = append(cells, bytes.TrimSpace(line[start:end]))
		}
		start = end + 1
	}
	return cells, nil
}

// cellEnd returns the position of the first delimiter from i, or the line's length.
func (d dialect) cellEnd(line []byte, i int) int {
	if d.delimiter == spaces {
		for i < len(line) && !isSpace(line[i]) {
			i++
		}
		return i
	}
	if k := bytes.IndexByte(line[i:], d.delimiter); k >= 0 {
		return i + k
	}
	return len(line)
}

// startsCell reports whether only padding precedes text[i] in its cell.
func (d dialect) startsCell(text []byte, i int) bool {
	for i > 0 && d.pads(text[i-1]) {
		i--
	}
	return i == 0 || d.separates(text[i-1]) || bytes.HasSuffix(text[:i], []byte(textfile.BOM))
}

// closingQuote returns the position of the quote that matches text[open], or the text's length.
// It also reports whether the cell ends there. One that goes on, as in `"Big" Joe`, is plain text.
func (d dialect) closingQuote(text []byte, open int) (end int, endsCell bool) {
	backslashes := false // The cell escapes its quotes as R's write.table does.
	for end = open + 1; end < len(text); end++ {
		if text[end] != '"' || backslashes && text[end-1] == '\\' {
			continue
		}
		next := end + 1
		if next < len(text) && text[next] == '"' {
			end++
			continue
		}
		for next < len(text) && d.pads(text[next]) {
			next++
		}
		endsCell = next == len(text) || d.separates(text[next])
		if endsCell || text[end-1] != '\\' {
			return end, endsCell
		}
		backslashes = true
	}
	return len(text), false
}

func unquote(cell []byte) []byte {
	if bytes.IndexByte(cell, '"') >= 0 || bytes.IndexByte(cell, quotedBreak) >= 0 {
		cell = []byte(unescaper.Replace(string(cell)))
	}
	return bytes.TrimSpace(cell)
}

var unescaper = strings.NewReplacer(`""`, `"`, "\r"+string(quotedBreak), "\n", string(quotedBreak), "\n")

// quotedBreak stands for a line break inside quotes, so that every row is one line to the parsers.
const quotedBreak = '\x1e'

// longestQuote bounds, in bytes, how far the match of a quote is sought beyond its line.
const longestQuote = 1 << 22

// joinLines overwrites the line breaks inside quoted cells with quotedBreak. The text is whole lines.
// It returns the length of the rows that are known to be complete, given whether more text follows.
func (d dialect) joinLines(text []byte, more bool) int {
	start, searched := 0, 0 // The row starts after the last line break before text[searched].
	for i := 0; ; {
		k := bytes.IndexByte(text[i:], '"')
		if k < 0 {
			return len(text)
		}
		open := i + k
		i = open + 1
		if !d.startsCell(text, open) {
			continue
		}
		end, quoted := d.closingQuote(text, open)
		cell := text[open:end]
		if bytes.IndexByte(cell, '\n') >= 0 {
			if k := bytes.LastIndexByte(text[searched:open], '\n'); k >= 0 {
				start = searched + k + 1
			}
			searched = open
			if len(cell) > longestQuote || d.kind(text[start:open+1]) == commentLine {
				continue
			}
			if end == len(text) && more {
				return start
			}
			if quoted {
				copy(cell, bytes.ReplaceAll(cell, []byte{'\n'}, []byte{quotedBreak}))
			}
		}
		if quoted {
			i = end + 1
		}
	}
}

// attributes matches the Python dictionary with which NetworkX ends an arc.
var attributes = regexp.MustCompile(`^\{(['"].*)?\}\s*(#.*\s*)?$`)

// cutExtras returns an arc without the attributes or the comment after it.
func (d dialect) cutExtras(line []byte) []byte {
	const longestIDs = 256 // So much of a line shows whether two ids precede a mark.
	sawBrace := false
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case c == '"' && d.startsCell(line, i):
			i, _ = d.closingQuote(line, i)
		case c == '{' && !sawBrace && i > 0 && (isSpace(line[i-1]) || line[i-1] == d.delimiter):
			if attributes.Match(line[i:]) {
				return line[:i]
			}
			sawBrace = true // Matching at every brace would take quadratic time.
		case (c == '#' || c == '%') && d.remarks && i > 0 && isSpace(line[i-1]):
			// Where a vertex's name may stand, #go is one.
			before := looseFields(line[:min(i, longestIDs)])
			if standsAlone(line[i:]) || areWholeIDs(before) || len(before) > 1 && d.delimiter == spaces {
				return line[:i]
			}
		}
	}
	return line
}

// looseFields splits at any delimiter, space or quote, which is safe only for a line of numbers.
func looseFields(line []byte) []string {
	return strings.FieldsFunc(string(line), func(r rune) bool { return strings.ContainsRune(delimiters+" \"\r\n", r) })
}
