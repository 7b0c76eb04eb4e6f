package datasets

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"slices"
	"sort"

	"github.com/vrbench/vrbench/internal/data/textfile"
)

// readLIBSVM parses the indices as they are written, and settles their base once it has seen them all.
func readLIBSVM(r *bufio.Reader, o ReadOptions, summary *Summary) (*Dataset, error) {
	b := &builder{options: o, summary: summary}

	// Until the base is known, the parser allows the indices that either base would.
	parser := libsvmParser{largest: MaxDim, wordLabels: hasWordLabels(r)}
	if o.Base == OneBased {
		parser.smallest = 1
	}
	if o.Features > 0 {
		parser.largest = o.Features
	}
	if o.Base == ZeroBased {
		parser.largest--
	}
	if err := scan(&lineReader{r: r, line: 1}, parser.parseLine, b); err != nil {
		return nil, err
	}

	base := 1
	summary.Base = OneBased
	if b.usesZero || o.Base == ZeroBased {
		base, summary.Base = 0, ZeroBased
	}
	if b.usesZero && o.Base == "" {
		summary.notef("index 0 appears, so the file is read as zero-based")
	}
	cols := max(b.end-base, 0)
	if o.Features > 0 {
		// The parser let index Features through, which is one too many if the file turns out zero-based.
		if cols > o.Features {
			fault := fmt.Errorf("index %d is beyond %d zero-based features", b.end-1, o.Features)
			return nil, &ParseError{Line: b.endLine, Err: fault}
		}
		cols = o.Features
	}
	return b.finish(base, cols)
}

// hasWordLabels reports whether the classes of the first rows are words.
func hasWordLabels(r *bufio.Reader) bool {
	head, _ := r.Peek(textfile.Window) // A read error comes back with the next read.
	var labels []string
	for line := range bytes.Lines(head) {
		if start := skipSpace(line, 0); !endsRow(line, start) {
			labels = append(labels, string(token(line, start)))
		}
	}
	return areWords(labels)
}

// libsvmParser parses "label [qid:N] index:value ... [# comment]".
type libsvmParser struct {
	smallest, largest int // The indices allowed.
	wordLabels        bool
}

// parseLine is the lineParser of LIBSVM text. It is the hot loop of reading, so it only detects a fault,
// and leaves it to badLabel, badIndex and badValue to work out what is wrong.
func (p libsvmParser) parseLine(line []byte, c *chunk) error {
	i := skipSpace(line, 0)
	if endsRow(line, i) {
		return nil
	}
	label, end, ok := scanNumber(line, i)
	var word []byte
	if p.wordLabels {
		word = token(line, i)
		end, ok = i+len(word), !bytes.ContainsAny(word, ":,\x00") && !isMissing(string(word))
	}
	if !ok || !endsToken(line, end) {
		return badLabel(token(line, i))
	}
	i = skipSpace(line, end)

	// A query id groups rows for ranking. It is checked and dropped.
	if bytes.HasPrefix(line[i:], []byte("qid:")) {
		qid := token(line, i)
		if _, ok := parseNumber(qid[len("qid:"):]); !ok {
			return notANumber("query id", qid)
		}
		i = skipSpace(line, i+len(qid))
	}

	// The entries go to local slices, so that a bad line leaves the chunk's rows as they were.
	indices, values := c.indices, c.values
	first := len(values)
	previous := -1
	tidy := true // The indices ascend and no value is zero.
	for !endsRow(line, i) {
		start, index := i, 0
		// The bound on index stops a long run of digits before it overflows.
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
	kept, err := row.settle(tidy, &c.row)
	if err != nil {
		return err
	}
	c.indices, c.values = indices[:first+kept], values[:first+kept]
	c.labels = append(c.labels, label)
	if p.wordLabels {
		c.words = append(c.words, string(word))
	}
	return nil
}

// skipSpace returns the first position from i that is not white space, or the line's length.
func skipSpace(line []byte, i int) int {
	for i < len(line) && isSpace(line[i]) {
		i++
	}
	return i
}

// endsRow reports whether the line ends at i, or a comment starts there.
func endsRow(line []byte, i int) bool { return i == len(line) || line[i] == '#' }

func endsToken(line []byte, i int) bool { return endsRow(line, i) || isSpace(line[i]) }

// token returns the text from start to the next space or comment.
func token(line []byte, start int) []byte {
	end := start
	for !endsToken(line, end) {
		end++
	}
	return line[start:end]
}

// badLabel explains a first token that is not a number.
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

// badIndex explains an entry that does not start with an allowed index and a colon.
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

// badValue explains an entry whose index is good and whose value is not.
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

// at returns the value of a feature in a row that is in order.
func (e entries) at(feature int) float64 {
	if k, found := slices.BinarySearch(e.indices, int32(feature)); found {
		return e.values[k]
	}
	return 0
}

// settle puts a parsed row in the form that a Matrix needs, unless it is tidy already, and returns its length.
// An explicit zero counts towards the width and the base, so the row's extent is noted before zeros are dropped.
func (e entries) settle(tidy bool, span *extent) (int, error) {
	if !tidy {
		if err := e.sort(); err != nil {
			return 0, err
		}
	}
	if e.Len() > 0 {
		span.usesZero = e.indices[0] == 0
		span.end = int(e.indices[e.Len()-1]) + 1
	}
	if tidy {
		return e.Len(), nil
	}
	return e.dropZeros(), nil
}

// sort orders the row by index, and refuses an index that appears twice.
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
