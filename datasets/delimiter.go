package datasets

import (
	"bytes"
	"regexp"
)

// excelSeparator matches the line with which Excel declares the delimiter.
var excelSeparator = regexp.MustCompile(`^sep=([` + delimiters + `])`)

// chooseDialect goes by the format, and failing that by the head's rows.
func chooseDialect(head []byte, graph bool, o ReadOptions) dialect {
	with := func(delimiter byte) dialect { return dialect{delimiter: delimiter, graph: graph, remarks: graph} }
	switch declared := excelSeparator.FindSubmatch(head); {
	case o.Format == TSV:
		return with('\t')
	case o.Format == Table:
		return with(spaces)
	case declared != nil:
		return with(declared[1][0])
	}

	// The first delimiter that most rows have is taken, unless a later one is plainly better.
	var best *trial
	for _, delimiter := range []byte(delimiters + string(spaces)) {
		if t := try(with(delimiter), head); t != nil && (best == nil || t.beats(best)) {
			best = t
		}
	}
	if best == nil {
		return with(',')
	}
	return best.dialect
}

// trial tells how well a dialect splits the first rows.
type trial struct {
	dialect
	ragged  int  // Rows that lack the usual number of cells.
	gaps    bool // A column is empty.
	numbers int  // Cells that are numbers. Two in a row count, since more may come of cutting up a list.
}

// try returns nil if the delimiter is not in most rows, so that a title's punctuation does not decide.
func try(d dialect, head []byte) *trial {
	if d.delimiter != spaces && bytes.IndexByte(head, d.delimiter) < 0 {
		return nil
	}
	rows := cellsOf(plainRows(d.headRows(head)))
	isSplit := func(row []string) bool { return len(row) > 1 }
	if !most(rows, isSplit) && (len(rows) != 2 || !isSplit(rows[1])) {
		return nil
	}
	t := &trial{dialect: d, ragged: len(rows)}
	for column := range filled(rows[0]) {
		t.gaps = t.gaps || rows.isEmpty(column)
	}
	widths := map[int]int{}
	for _, row := range rows {
		widths[len(row)]++
		t.ragged = min(t.ragged, len(rows)-widths[len(row)])
		switch {
		case d.delimiter != spaces:
			t.numbers += min(2, count(row, isNumber))
		case isSplit(row) && every(row[:2], isNumber): // Elsewhere they may be part of a phrase.
			t.numbers += 2
		}
	}
	return t
}

// beats reports whether t is better in one way, and worse in none, than a delimiter that has precedence.
func (t *trial) beats(earlier *trial) bool {
	switch {
	case t.delimiter == spaces && earlier.delimiter == '\t': // The tabs may only line numbers up.
		return t.ragged == 0 && t.numbers > 0 && (earlier.ragged > 0 || earlier.gaps || t.numbers > earlier.numbers)
	case t.delimiter == spaces: // Phrases split evenly by chance.
		return t.numbers > earlier.numbers
	case t.numbers == earlier.numbers: // Tabs are seldom text, but often uneven.
		return earlier.delimiter != '\t' && t.ragged < earlier.ragged
	}
	return t.numbers > earlier.numbers && t.ragged <= earlier.ragged
}
