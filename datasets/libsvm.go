package datasets

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"sort"
)

func readLIBSVM(r io.Reader, o ReadOptions, summary *Summary) (*Dataset, error) {
	b := &builder{options: o, summary: summary}
	parser := libsvmParser{largest: MaxDim}
	if o.Base == OneBased {
		parser.smallest = 1
	}
	if o.Features > 0 {
		parser.largest = o.Features
	}
	if o.Base == ZeroBased {
		parser.largest--
	}
	if err := scan(r, 1, parser.parseLine, b); err != nil {
		return nil, err
	}
	base := 1
	if b.usesZero || o.Base == ZeroBased {
		base = 0
	}
	if b.usesZero && o.Base == "" {
		summary.notef("index 0 appears, so the file is read as zero-based")
	}
	cols := max(b.end-base, 0)
	if o.Features > 0 {
		if cols > o.Features {
			return nil, &ParseError{Line: b.endLine, Err: fmt.Errorf("index %d is beyond %d zero-based features", b.end-1, o.Features)}
		}
		cols = o.Features
	}
	return b.finish(base, cols)
}

// libsvmParser parses "label [qid:N] index:value ... [# comment]".
type libsvmParser struct {
	smallest, largest int // The indices allowed.
}

func (p libsvmParser) parseLine(line []byte, c *chunk) error {
	i := skipSpace(line, 0)
	if endsRow(line, i) {
		return nil
	}
	label, end, ok := scanNumber(line, i)
	if !ok || !endsToken(line, end) {
		return badLabel(token(line, i))
	}
	i = skipSpace(line, end)
	if bytes.HasPrefix(line[i:], []byte("qid:")) {
		qid := token(line, i)
		if _, ok := parseNumber(qid[len("qid:"):]); !ok {
			return notANumber("query id", qid)
		}
		i = skipSpace(line, i+len(qid))
	}

	indices, values := c.indices, c.values
	first, previous, tidy := len(values), -1, true
	for !endsRow(line, i) {
		start, index := i, 0
		for ; i < len(line) && isDigit(line[i]) && index <= MaxDim; i++ {
			index = 10*index + int(line[i]-'0')
		}
		if i == start || i == len(line) || line[i] != ':' || index < p.smallest || index > p.largest {
			return p.badIndex(token(line, start))
		}
		value, end, ok := scanNumber(line, i+1)
		if !ok || !endsToken(line, end) {
			return badValue(token(line, start))
		}
		if index <= previous || value == 0 {
			tidy = false
		}
		indices = append(indices, int32(index))
		values = append(values, value)
		previous = index
		i = skipSpace(line, end)
	}

	row := entries{indices[first:], values[first:]}
	if !tidy {
		if err := row.sort(); err != nil {
			return err
		}
	}
	if row.Len() > 0 {
		c.row.usesZero = row.indices[0] == 0
		c.row.end = int(row.indices[row.Len()-1]) + 1
	}
	if !tidy {
		kept := first + row.dropZeros()
		indices, values = indices[:kept], values[:kept]
	}
	c.indices, c.values, c.labels = indices, values, append(c.labels, label)
	return nil
}

func skipSpace(line []byte, i int) int {
	for i < len(line) && isSpace(line[i]) {
		i++
	}
	return i
}

func endsRow(line []byte, i int) bool { return i == len(line) || line[i] == '#' }

func endsToken(line []byte, i int) bool { return endsRow(line, i) || isSpace(line[i]) }

func token(line []byte, start int) []byte {
	end := start
	for !endsToken(line, end) {
		end++
	}
	return line[start:end]
}

func badLabel(label []byte) error {
	switch {
	case bytes.ContainsRune(label, ':'):
		return fmt.Errorf("the row starts with the entry %s and has no label", quote(label))
	case bytes.ContainsRune(label, ','):
		return fmt.Errorf("label %s has a comma; multi-label data and decimal commas are not supported", quote(label))
	default:
		return notANumber("label", label)
	}
}

func (p libsvmParser) badIndex(entry []byte) error {
	digits, _, found := bytes.Cut(entry, []byte(":"))
	switch {
	case !found:
		return fmt.Errorf("entry %s is not index:value (is the file cut short, or in another format?)", quote(entry))
	case len(digits) == 0 || len(bytes.Trim(digits, "0123456789")) > 0:
		return fmt.Errorf("the index of entry %s is not a whole number of 0 or more", quote(entry))
	case len(bytes.Trim(digits, "0")) == 0:
		return errors.New("index 0 in a file that was declared one-based")
	default:
		return fmt.Errorf("the index of entry %s is too large: the limit is %d", quote(entry), p.largest)
	}
}

func badValue(entry []byte) error {
	index, value, _ := bytes.Cut(entry, []byte(":"))
	switch {
	case len(value) == 0:
		return fmt.Errorf("entry %s has no value (is the file truncated?)", quote(entry))
	case bytes.ContainsRune(value, ':'):
		return fmt.Errorf("entry %s has two colons: two entries are fused by a missing space", quote(entry))
	default:
		return fmt.Errorf("index %s: %w", index, notANumber("value", value))
	}
}

// entries is one row, sortable by index.
type entries struct {
	indices []int32
	values  []float64
}

func (e entries) Len() int           { return len(e.indices) }
func (e entries) Less(a, b int) bool { return e.indices[a] < e.indices[b] }
func (e entries) Swap(a, b int) {
	e.indices[a], e.indices[b] = e.indices[b], e.indices[a]
	e.values[a], e.values[b] = e.values[b], e.values[a]
}

func (e entries) sort() error {
	sort.Sort(e)
	for k := 1; k < e.Len(); k++ {
		if e.indices[k] == e.indices[k-1] {
			return fmt.Errorf("duplicate index: %d appears twice", e.indices[k])
		}
	}
	return nil
}

// dropZeros moves the nonzeros to the front and counts them.
func (e entries) dropZeros() int {
	kept := 0
	for k, v := range e.values {
		if v != 0 {
			e.indices[kept], e.values[kept] = e.indices[k], v
			kept++
		}
	}
	return kept
}
