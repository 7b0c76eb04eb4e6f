package diskcache

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"

	"github.com/vrbench/vrbench/datasets"
)

// Writer takes the rows of a copy in pieces, and holds none but the first.
type Writer struct {
	rows, index *bufio.Writer
	header      header
	pieces      int
	only        *datasets.Dataset // The piece, while there is just one.
	nonzeros    int
	err         error // The first failure to write.
}

// denseShare is the share of nonzeros from which the readers store a file dense.
const denseShare = 0.3

// Append adds a piece's rows. The copy is as wide as its widest piece.
func (w *Writer) Append(piece *datasets.Dataset) error {
	h := &w.header
	rows, cols := piece.X.Dims()
	var content []byte
	var positions []int32
	var nonzero []float64
	for i := 0; i < rows && w.err == nil; i++ {
		indices, values := piece.X.Row(i)
		if piece.X.IsDense() {
			positions, nonzero = positions[:0], nonzero[:0]
			for j, v := range values {
				if v != 0 {
					positions, nonzero = append(positions, int32(j)), append(nonzero, v)
				}
			}
			indices, values = positions, nonzero
		}
		e := entry{start: h.Index, nonzeros: uint32(len(values))}
		content = binary.NativeEndian.AppendUint64(content[:0], math.Float64bits(piece.Labels[i]))
		content = append(content, asBytes(values)...)
		if n := len(indices); n > 0 && int(indices[n-1]) != n-1 {
			e.nonzeros |= indexed
			content = append(content, asBytes(indices)...)
		}
		e.sum = rowSum(h.Rows, content)

		_, rowErr := w.rows.Write(content)
		_, indexErr := w.index.Write(append(content[:0], asBytes([]entry{e})...))
		w.err = cmp.Or(rowErr, indexErr)
		h.Index = e.end()
		h.Rows++
		w.nonzeros += len(values)
	}

	// Several pieces are stored as a reader would have stored them together.
	w.pieces++
	h.Cols, h.Vertices = max(h.Cols, cols), piece.Vertices
	h.Dense = piece.X.IsDense()
	w.only = piece
	if w.pieces > 1 {
		w.only = nil
		h.Dense = h.Cols > 0 && float64(w.nonzeros) >= denseShare*float64(h.Rows)*float64(h.Cols)
	}
	return w.err
}

// writeCopy replaces the copy at path. Another process sees either the old file or the whole new one.
// It tells fill's own failure from the cache's.
func (d Dir) writeCopy(path string, from source, fill func(*Writer) (About, error)) (fillErr, err error) {
	// The index follows the rows, so it waits in a file of its own.
	index, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path))
	if err != nil {
		return nil, err
	}
	defer index.Close()
	_ = os.Remove(index.Name()) // Where an open file keeps its name, `data clean` finds it.

	err = d.write(path, func(out io.Writer) error {
		w := &Writer{
			rows: bufio.NewWriterSize(out, 1<<20), index: bufio.NewWriterSize(index, 1<<16),
			header: header{Arch: runtime.GOARCH, Source: from, Index: int64(len(magic))},
		}
		_, _ = w.rows.WriteString(magic) // It fits in the buffer.
		about, err := fill(w)
		if w.err == nil {
			fillErr = err
		}
		if err := cmp.Or(w.err, err, w.rows.Flush(), w.index.Flush()); err != nil {
			return err
		}
		if _, err := io.Copy(out, io.NewSectionReader(index, 0, math.MaxInt64)); err != nil {
			return err
		}
		w.header.About = about
		return w.header.write(out)
	})
	return fillErr, err
}
