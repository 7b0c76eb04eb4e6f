package diskcache

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"unsafe"

	"golang.org/x/sync/errgroup"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/support/atomicfile"
	"github.com/vrbench/vrbench/internal/support/machine"
)

// A parsed file is a line with a header's checksum, a line with the header as JSON,
// and the arrays as they lie in memory.
const (
	parsedFormat  = 1
	pieceSize     = 4 << 20 // The bytes under one checksum. Pieces are read and checked in parallel.
	longestHeader = 1 << 24 // Bounds the search for a line end in a damaged file.
	smallestFile  = 1 << 18 // Anything smaller parses in no time.
)

// castagnoli selects CRC-32C, which amd64 and arm64 compute in hardware.
var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// header describes the arrays that follow it: labels, offsets, indices and values.
// Dense data has no offsets or indices.
type header struct {
	Format                        int
	Arch                          string // The arrays are in its byte order.
	Stamp                         string // Of the source files and of the code that read them.
	Summary                       datasets.Summary
	Rows, Cols, Entries, Vertices int
	Dense                         bool
	Sums                          []uint32 // Of each piece.
}

// errStale and errDamaged are worded to follow "rebuilding the cached copy of FILE:".
var errStale = errors.New("its source, or the code that reads it, has changed")

// Parsed returns what parse makes of the files, from the cache if neither they nor the
// reader, which identifies parse's code, have changed since. The variant tells apart different
// readings of the same files. A stale or damaged copy is rebuilt, and notef is told.
func (d Dir) Parsed(files []string, variant, reader string, notef func(string, ...any),
	parse func() (*datasets.Dataset, datasets.Summary, error),
) (*datasets.Dataset, datasets.Summary, error) {
	names, stamp, size := stampFiles(files)
	if d == "" || size < smallestFile {
		return parse()
	}

	// The stamp is in the file and not in its name, so a new copy replaces the stale one.
	stamp += reader
	path := d.path("parsed", names+variant)

	// A copy that is too large for the memory is not rebuilt, since parsing gives the same data.
	data, summary, err := readParsed(path, stamp)
	_, tooLarge := errors.AsType[*machine.MemoryError](err)
	if err == nil || tooLarge {
		return data, summary, err
	}
	if !errors.Is(err, fs.ErrNotExist) {
		notef("rebuilding the cached copy of %s: %v", files[0], err)
	}

	data, summary, err = parse()
	if err != nil {
		return data, summary, err
	}
	// The data is good without its copy, so a full or read-only cache is only worth a note.
	if err := writeParsed(path, stamp, data, summary); err != nil {
		notef("not caching %s: %v", files[0], err)
	}
	return data, summary, nil
}

// stampFiles returns the files' absolute names, a text that changes when any of them does, and their total size.
// The size is 0 unless all are regular files, so a pipe is never cached.
func stampFiles(files []string) (names, stamp string, size int64) {
	for _, file := range files {
		info, err := os.Stat(file)
		absolute, absErr := filepath.Abs(file)
		if err != nil || absErr != nil || !info.Mode().IsRegular() {
			return "", "", 0
		}
		names += absolute + "\n"
		size += info.Size()
		stamp += fmt.Sprintln(info.Size(), info.ModTime().UnixNano(), changeTime(file))
	}
	return names, stamp, size
}

// asBytes returns s's own memory, so that arrays are read and written without a copy.
func asBytes[T int32 | int64 | float64](s []T) []byte {
	var element T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(element)))
}

// pieces cuts the arrays into views of at most pieceSize bytes, in the file's order.
func pieces(labels []float64, offsets []int64, indices []int32, values []float64) [][]byte {
	var all [][]byte
	for _, array := range [][]byte{asBytes(labels), asBytes(offsets), asBytes(indices), asBytes(values)} {
		all = slices.AppendSeq(all, slices.Chunk(array, pieceSize))
	}
	return all
}

// writeParsed replaces the copy at path. Another process sees either the old file or the whole new one.
func writeParsed(path, stamp string, data *datasets.Dataset, summary datasets.Summary) error {
	offsets, indices, values := data.X.Raw()
	h := header{
		Format: parsedFormat, Arch: runtime.GOARCH, Stamp: stamp, Summary: summary,
		Entries: len(values), Vertices: data.Vertices, Dense: data.X.IsDense(),
	}
	h.Rows, h.Cols = data.X.Dims()
	content := pieces(data.Labels, offsets, indices, values)
	for _, piece := range content {
		h.Sums = append(h.Sums, crc32.Checksum(piece, castagnoli))
	}

	text, err := json.Marshal(h)
	if err != nil {
		return err
	}
	text = append(text, '\n')
	return atomicfile.Write(path, func(w io.Writer) error {
		for _, piece := range append([][]byte{sumLine(text), text}, content...) {
			if _, err := w.Write(piece); err != nil {
				return err
			}
		}
		return nil
	})
}

// sumLine returns the file's first line, given its second.
func sumLine(text []byte) []byte { return fmt.Appendf(nil, "%08x\n", crc32.Checksum(text, castagnoli)) }

var errDamaged = errors.New("it is damaged")

// readHeader returns the header and where the arrays start, if the copy is current and fits in memory.
func readHeader(r io.Reader, stamp string) (h header, length int64, err error) {
	lines := bufio.NewReader(io.LimitReader(r, longestHeader))
	sum, _ := lines.ReadString('\n') // A short read fails the checksum.
	text, _ := lines.ReadBytes('\n')
	if sum != string(sumLine(text)) {
		return h, 0, errDamaged
	}
	if err := json.Unmarshal(text, &h); err != nil {
		return h, 0, errDamaged
	}
	if h.Format != parsedFormat || h.Arch != runtime.GOARCH {
		return h, 0, errors.New("another version wrote it")
	}
	if h.Stamp != stamp {
		return h, 0, errStale
	}

	// The values, a label and an offset for each row, and a solve's ten vectors.
	need := 8*float64(h.Entries) + 16*float64(h.Rows) + 80*float64(h.Cols)
	what := fmt.Sprintf("%d rows × %d features", h.Rows, h.Cols)
	return h, int64(len(sum) + len(text)), machine.Fit(what, need)
}

// readParsed loads the copy at path. It returns fs.ErrNotExist if there is none to open.
func readParsed(path, stamp string) (*datasets.Dataset, datasets.Summary, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, datasets.Summary{}, fs.ErrNotExist // Whatever is in the way will be reported by the write.
	}
	defer file.Close()
	h, position, err := readHeader(file, stamp)
	if err != nil {
		return nil, h.Summary, err
	}

	data := &datasets.Dataset{Labels: make([]float64, h.Rows), Vertices: h.Vertices}
	var offsets []int64
	var indices []int32
	values := machine.Alloc[float64](h.Entries)
	if !h.Dense {
		offsets = make([]int64, h.Rows+1)
		indices = machine.Alloc[int32](h.Entries)
	}

	// Each piece is read straight into its place in the arrays.
	var readers errgroup.Group
	readers.SetLimit(runtime.GOMAXPROCS(0))
	for k, piece := range pieces(data.Labels, offsets, indices, values) {
		at := position
		position += int64(len(piece))
		readers.Go(func() error {
			if _, err := file.ReadAt(piece, at); err != nil {
				return errDamaged
			}
			if k >= len(h.Sums) || crc32.Checksum(piece, castagnoli) != h.Sums[k] {
				return errDamaged
			}
			return nil
		})
	}
	if err := readers.Wait(); err != nil {
		return nil, h.Summary, err
	}

	// The constructors check every index again, since the solvers do not.
	if h.Dense {
		data.X, err = datasets.NewDense(h.Rows, h.Cols, values)
	} else {
		data.X, err = datasets.NewCSR(h.Cols, offsets, indices, values)
	}
	return data, h.Summary, err
}
