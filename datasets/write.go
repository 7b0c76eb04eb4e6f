package datasets

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/vrbench/vrbench/internal/support/atomicfile"
)

// WriteFile writes d in the format and with the compression (.gz, .xz or .zst) that
// path's name implies. The default is LIBSVM text, or an edge list for a graph.
func WriteFile(path string, d *Dataset) error {
	format := FormatOf(path)
	if format == "" {
		format = LIBSVM
		if d.Vertices > 0 {
			format = Edges
		}
	}
	return atomicfile.Write(path, func(w io.Writer) (err error) {
		var compressor io.WriteCloser
		switch strings.ToLower(filepath.Ext(path)) {
		case ".gz":
			compressor = gzip.NewWriter(w)
		case ".xz":
			compressor, err = xz.NewWriter(w)
		case ".zst":
			compressor, err = zstd.NewWriter(w)
		case ".bz2":
			err = errors.New("bzip2 can be read but not written; use .gz, .xz or .zst")
		default:
			return Write(w, d, format)
		}
		if err != nil {
			return err
		}
		// Close writes the end of the stream, so its error matters.
		return errors.Join(Write(compressor, d, format), compressor.Close())
	})
}

// Write writes d as LIBSVM, CSV, TSV or an edge list, with every digit that reading it back needs.
// CSV and TSV get a header. A graph is then its edge list, which leaves out vertices that have no arc.
func Write(w io.Writer, d *Dataset, format Format) error {
	// The separator is 0 for a format that has none.
	separator := map[Format]byte{CSV: ',', TSV: '\t', Edges: ' '}[format]

	var appendRow func(line []byte, i int) []byte
	switch {
	case format == LIBSVM:
		appendRow = d.appendLIBSVM
	case separator != 0 && d.Vertices > 0:
		appendRow = func(line []byte, i int) []byte {
			ends, _ := d.X.Row(i) // An arc's two vertices come first, the lower before the higher.
			return fmt.Appendf(line, "%d%c%d", ends[0], separator, ends[1])
		}
	case format == CSV || format == TSV:
		appendRow = func(line []byte, i int) []byte {
			line = appendNumber(line, d.Labels[i])
			// A table has a cell for every zero. Only one row is made dense at a time.
			for _, v := range d.X.Slice(i, i+1).ToDense().values {
				line = appendNumber(append(line, separator), v)
			}
			return line
		}
	default:
		return fmt.Errorf("this data cannot be written as %s", format)
	}

	var line []byte
	if format == CSV || format == TSV {
		line = append(d.header(separator), '\n')
	}
	for i := range d.Labels {
		line = append(appendRow(line, i), '\n')
		if _, err := w.Write(line); err != nil {
			return err
		}
		line = line[:0]
	}
	return nil
}

// header names the columns so that a reader needs no option.
func (d *Dataset) header(separator byte) []byte {
	if d.Vertices > 0 {
		return fmt.Appendf(nil, "source%ctarget", separator)
	}
	line := []byte("label")
	for j := range d.X.cols {
		line = fmt.Appendf(line, "%cx%d", separator, j+1)
	}
	return line
}

// appendLIBSVM appends row i with one-based indices, and no line end.
func (d *Dataset) appendLIBSVM(line []byte, i int) []byte {
	line = appendNumber(line, d.Labels[i])
	last := 0
	d.X.entries(i, func(j int32, v float64) {
		last = int(j) + 1
		line = strconv.AppendInt(append(line, ' '), int64(last), 10)
		line = appendNumber(append(line, ':'), v)
	})
	// The format has no header, so an explicit zero keeps the width when the last feature is unused.
	if i == 0 && last < d.X.cols && !d.X.usesLastColumn() {
		line = fmt.Appendf(line, " %d:0", d.X.cols)
	}
	return line
}

// usesLastColumn reports whether the last feature is nonzero in any row.
func (m *Matrix) usesLastColumn() bool {
	used := false
	for i := 0; i < m.rows && !used; i++ {
		m.entries(i, func(j int32, _ float64) { used = int(j) == m.cols-1 }) // The last entry decides.
	}
	return used
}

// appendNumber appends the shortest text that reads back as exactly v.
func appendNumber(line []byte, v float64) []byte { return strconv.AppendFloat(line, v, 'g', -1, 64) }
