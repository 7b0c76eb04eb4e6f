package diskcache

import (
	"encoding/binary"
	"hash/crc32"
	"io"
	"os"
	"runtime"
	"unsafe"

	"github.com/vrbench/vrbench/internal/data/verbatim"
	"github.com/vrbench/vrbench/internal/machine"
)

// A copy is written in one pass and read by rows. It holds, in order:
//
//	magic
//	rows     each a label, the nonzero values and, unless they are 0, 1, 2 and so on, their indices
//	index    an entry for each row
//	header   as CBOR, and then its length and its checksum in 4 bytes each
const (
	magic      = "vrbench parsed copy 3\n"
	entrySize  = int64(unsafe.Sizeof(entry{}))
	footerSize = 8
)

// castagnoli selects CRC-32C, which amd64 and arm64 compute in hardware.
var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// source is what must be unchanged for a copy to be current.
type source struct {
	Files         []string
	Stamp, Reader string
}

type header struct {
	Arch                 string // The numbers are in its byte order.
	Source               source
	About                About
	Rows, Cols, Vertices int
	Dense                bool  // How the rows are to be held in memory.
	Index                int64 // Where it starts.
}

// entry locates a row.
type entry struct {
	start    int64
	nonzeros uint32 // With the bit indexed, if the row has indices.
	sum      uint32
}

const indexed = 1 << 31

func (e entry) count() int { return int(e.nonzeros &^ indexed) }

// end returns where the row's bytes end.
func (e entry) end() int64 {
	if e.nonzeros&indexed != 0 {
		return e.start + 8 + 12*int64(e.count())
	}
	return e.start + 8 + 8*int64(e.count())
}

// rowSum starts from the row's number, so that an entry in the wrong place is found too.
func rowSum(row int, content []byte) uint32 { return crc32.Update(uint32(row), castagnoli, content) }

// asBytes returns s's own memory, so that arrays are read and written without conversion.
func asBytes[T int32 | float64 | entry](s []T) []byte {
	var element T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(element)))
}

func (h *header) write(w io.Writer) error {
	text, err := verbatim.Marshal(h)
	if err != nil {
		return err
	}
	length, sum := uint32(len(text)), crc32.Checksum(text, castagnoli)
	_, err = w.Write(binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(text, length), sum))
	return err
}

func readHeader(file *os.File) (*header, error) {
	size, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return nil, errDamaged
	}
	footer := make([]byte, footerSize)
	_, err = file.ReadAt(footer, size-footerSize)
	length := int64(binary.LittleEndian.Uint32(footer))
	if err != nil || length > size || machine.Fit("", float64(length)) != nil {
		return nil, errDamaged
	}
	start := size - footerSize - length
	text := make([]byte, length)
	_, err = file.ReadAt(text, start)
	if err != nil || crc32.Checksum(text, castagnoli) != binary.LittleEndian.Uint32(footer[4:]) {
		return nil, errDamaged
	}
	h := &header{}
	if verbatim.Unmarshal(text, h) != nil || h.Index+entrySize*int64(h.Rows) != start {
		return nil, errDamaged
	}
	if h.Arch != runtime.GOARCH {
		return nil, errVersion
	}
	return h, nil
}
