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
	parsedFormat = 1
	pieceSize    = 4 << 20
	smallestFile = 1 << 18 // Anything smaller parses in no time.
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

type header struct {
	Format                        int
	Arch                          string
	Stamp                         string // Of the source files and of the code that read them.
	Summary                       datasets.Summary
	Rows, Cols, Entries, Vertices int
	Dense                         bool
	Sums                          []uint32 // Of each piece.
}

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
	stamp += reader
	path := d.path("parsed", names+variant)
	data, summary, err := readParsed(path, stamp)
	if _, tooLarge := errors.AsType[*machine.MemoryError](err); err == nil || tooLarge {
		return data, summary, err
	}
	if !errors.Is(err, fs.ErrNotExist) {
		notef("rebuilding the cached copy of %s: %v", files[0], err)
	}
	data, summary, err = parse()
	if err == nil {
		if err := writeParsed(path, stamp, data, summary); err != nil {
			notef("not caching %s: %v", files[0], err)
		}
	}
	return data, summary, err
}

// stampFiles returns a size of 0 unless all are regular files.
func stampFiles(files []string) (names, stamp string, size int64) {
	for _, file := range files {
		info, err := os.Stat(file)
		absolute, absErr := filepath.Abs(file)
		if err != nil || absErr != nil || !info.Mode().IsRegular() {
			return "", "", 0
		}
		names, size = names+absolute+"\n", size+info.Size()
		stamp += fmt.Sprintln(info.Size(), info.ModTime().UnixNano(), changeTime(file))
	}
	return names, stamp, size
}

func asBytes[T int32 | int64 | float64](s []T) []byte {
	var element T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(element)))
}

func pieces(labels []float64, offsets []int64, indices []int32, values []float64) [][]byte {
	var all [][]byte
	for _, array := range [][]byte{asBytes(labels), asBytes(offsets), asBytes(indices), asBytes(values)} {
		all = slices.AppendSeq(all, slices.Chunk(array, pieceSize))
	}
	return all
}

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

func sumLine(text []byte) []byte { return fmt.Appendf(nil, "%08x\n", crc32.Checksum(text, castagnoli)) }

var errDamaged = errors.New("it is damaged")

func readHeader(r io.Reader, stamp string) (h header, length int64, err error) {
	lines := bufio.NewReader(io.LimitReader(r, 1<<24))
	sum, _ := lines.ReadString('\n') // A short read fails the checksum.
	text, _ := lines.ReadBytes('\n')
	switch {
	case sum != string(sumLine(text)) || json.Unmarshal(text, &h) != nil:
		err = errDamaged
	case h.Format != parsedFormat || h.Arch != runtime.GOARCH:
		err = errors.New("another version wrote it")
	case h.Stamp != stamp:
		err = errStale
	default:
		err = machine.Fit(fmt.Sprintf("%d rows × %d features", h.Rows, h.Cols), 8*float64(h.Entries)+16*float64(h.Rows)+80*float64(h.Cols))
	}
	return h, int64(len(sum) + len(text)), err
}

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
	var readers errgroup.Group
	readers.SetLimit(runtime.GOMAXPROCS(0))
	for k, piece := range pieces(data.Labels, offsets, indices, values) {
		at := position
		position += int64(len(piece))
		readers.Go(func() error {
			if _, err := file.ReadAt(piece, at); err != nil || k >= len(h.Sums) || crc32.Checksum(piece, castagnoli) != h.Sums[k] {
				return errDamaged
			}
			return nil
		})
	}
	if err := readers.Wait(); err != nil {
		return nil, h.Summary, err
	}
	if h.Dense {
		data.X, err = datasets.NewDense(h.Rows, h.Cols, values)
	} else {
		data.X, err = datasets.NewCSR(h.Cols, offsets, indices, values)
	}
	return data, h.Summary, err
}
