package diskcache

import (
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/machine"
)

// Rows that lie close together are fetched by one read.
const (
	longestGap  = 4 << 10
	longestRead = 1 << 20
)

// openCopy opens the copy at path if it is current. It returns fs.ErrNotExist if there is none to open.
func openCopy(path string, want source) (*os.File, *header, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, fs.ErrNotExist // Whatever is in the way will be reported by the write.
	}
	h, err := readHeader(file)
	if err == nil && (h.Source.Stamp != want.Stamp || h.Source.Reader != want.Reader) {
		err = errStale
	}
	if err != nil {
		_ = file.Close() // The first error is the one to report.
		return nil, nil, err
	}
	return file, h, nil
}

func isCurrent(path string, want source) bool {
	file, _, err := openCopy(path, want)
	return err == nil && file.Close() == nil
}

// readCopy loads the chosen rows of the copy at path.
func readCopy(path string, want source, choose Chooser) (*datasets.Dataset, About, error) {
	file, h, err := openCopy(path, want)
	if err != nil {
		return nil, About{}, err
	}
	defer file.Close()
	s := &selection{file: file, header: h, rows: choose(h.Rows)}
	if err := s.locate(); err != nil {
		return nil, About{}, err
	}
	data, err := s.load()
	return data, h.About, err
}

// selection is some rows of a copy on their way into memory.
type selection struct {
	file *os.File
	*header
	rows    []int32
	entries []entry // One for each of rows.

	labels, values []float64
	offsets        []int64 // Nil if dense.
	indices        []int32
}

// eachRun reads the byte ranges of items lo to hi-1, which must ascend, and hands each to use.
func (s *selection) eachRun(lo, hi int, span func(k int) (start, end int64), use func(k int, b []byte) error) error {
	var buffer []byte
	for lo < hi {
		first, last := span(lo)
		next := lo + 1
		for ; next < hi; next++ {
			start, end := span(next)
			if start-last > longestGap || end-first > longestRead {
				break
			}
			last = end
		}
		buffer = slices.Grow(buffer[:0], int(last-first))[:last-first]
		if _, err := s.file.ReadAt(buffer, first); err != nil {
			return errDamaged
		}
		for ; lo < next; lo++ {
			start, end := span(lo)
			if err := use(lo, buffer[start-first:end-first]); err != nil {
				return err
			}
		}
	}
	return nil
}

// locate reads the rows' entries, and checks that they are in order and within the file.
func (s *selection) locate() error {
	s.entries = make([]entry, len(s.rows))
	span := func(k int) (int64, int64) {
		start := s.Index + entrySize*int64(s.rows[k])
		return start, start + entrySize
	}
	var reached int64
	return s.eachRun(0, len(s.rows), span, func(k int, content []byte) error {
		copy(asBytes(s.entries[k:k+1]), content)
		e := s.entries[k]
		if e.start < reached || e.start > s.Index || e.end() > s.Index || e.count() > s.Cols {
			return errDamaged
		}
		reached = e.end()
		return nil
	})
}

// allocate makes the arrays, if they fit in memory with a solve's ten vectors.
func (s *selection) allocate() error {
	rows, cols := len(s.rows), s.Cols
	if s.Vertices > 0 {
		cols = s.Vertices + rows
	}
	stored, valueSize := rows*cols, 8.0
	if !s.Dense {
		s.offsets = make([]int64, rows+1)
		for k, e := range s.entries {
			s.offsets[k+1] = s.offsets[k] + int64(e.count())
		}
		stored, valueSize = int(s.offsets[rows]), 12
	}
	need := valueSize*float64(stored) + 16*float64(rows) + 80*float64(cols)
	if err := machine.Fit(fmt.Sprintf("%d rows × %d features", rows, cols), need); err != nil {
		return err
	}
	s.labels, s.values = make([]float64, rows), machine.Alloc[float64](stored)
	if !s.Dense {
		s.indices = machine.Alloc[int32](stored)
	}
	return nil
}

func (s *selection) load() (*datasets.Dataset, error) {
	if err := s.allocate(); err != nil {
		return nil, err
	}
	rows, parts := len(s.rows), runtime.GOMAXPROCS(0)
	var readers errgroup.Group
	for part := range parts {
		readers.Go(func() error { return s.loadRows(rows*part/parts, rows*(part+1)/parts) })
	}
	err := readers.Wait()
	if err != nil {
		return nil, err
	}

	// The constructors check every index again, since the solvers do not.
	data := &datasets.Dataset{Labels: s.labels, Vertices: s.Vertices}
	switch {
	case s.Dense:
		data.X, err = datasets.NewDense(rows, s.Cols, s.values)
	case s.Vertices > 0:
		// An arc's last entry is its slack, which is numbered by the arc's place among those taken.
		for k, end := range s.offsets[1:] {
			s.indices[end-1] = int32(s.Vertices + k)
		}
		data.X, err = datasets.NewCSR(s.Vertices+rows, s.offsets, s.indices, s.values)
	default:
		data.X, err = datasets.NewCSR(s.Cols, s.offsets, s.indices, s.values)
	}
	return data, err
}

// loadRows checks the selection's rows lo to hi-1, and puts them in their places in the arrays.
func (s *selection) loadRows(lo, hi int) error {
	var indices []int32
	var values []float64
	span := func(k int) (int64, int64) { return s.entries[k].start, s.entries[k].end() }
	return s.eachRun(lo, hi, span, func(k int, content []byte) error {
		e := s.entries[k]
		if rowSum(int(s.rows[k]), content) != e.sum {
			return errDamaged
		}
		content = content[copy(asBytes(s.labels[k:k+1]), content):]
		n := e.count()
		switch {
		case !s.Dense:
			indices, values = s.indices[s.offsets[k]:][:n], s.values[s.offsets[k]:][:n]
		case e.nonzeros&indexed == 0:
			copy(asBytes(s.values[k*s.Cols:][:n]), content)
			return nil
		default:
			indices, values = slices.Grow(indices[:0], n)[:n], slices.Grow(values[:0], n)[:n]
		}
		content = content[copy(asBytes(values), content):]
		if copy(asBytes(indices), content) == 0 {
			for j := range indices {
				indices[j] = int32(j)
			}
		}
		if s.Dense {
			for at, j := range indices {
				if j < 0 || int(j) >= s.Cols {
					return errDamaged
				}
				s.values[k*s.Cols+int(j)] = values[at]
			}
		}
		return nil
	})
}
