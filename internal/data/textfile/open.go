package textfile

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"io"
	"os"
)

// smallestParallel is the size in bytes below which a file is not worth several cores. Tests shrink it.
var smallestParallel int64 = 1 << 18

// Open opens a file for Decode. If it is bzip2, or xz in several blocks, it comes already decompressed, by all
// cores. The file's own bytes are written to progress as they are used, by one goroutine at a time.
func Open(path string, progress io.Writer) (io.ReadCloser, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err != nil {
		_ = file.Close() // The first error is the one to report.
		return nil, err
	}
	if !info.Mode().IsRegular() || info.Size() < smallestParallel {
		return opened{io.TeeReader(file, progress), file, func() {}}, nil
	}

	head := make([]byte, len(xzMagic))
	_, _ = file.ReadAt(head, 0) // A read error comes back with the next read.
	if bytes.HasPrefix(head, []byte(bzip2Magic)) {
		cutter := &bzip2Cutter{file: bufio.NewReaderSize(file, Window)}
		r := &blockReader{next: cutter.next, progress: progress}
		// Only the serial decoder can tell damage from a mark that the data holds by chance.
		serial := func() io.Reader { return bzip2.NewReader(io.NewSectionReader(file, 0, info.Size())) }
		return opened{&compressed{codec: "bzip2", r: &fallback{fast: r, slow: serial}}, file, r.decoders.Wait}, nil
	}
	if string(head) == xzMagic {
		if blocks := listXZBlocks(file, info.Size()); len(blocks) > 1 {
			r := &blockReader{next: nextXZBlock(file, blocks), progress: progress}
			return opened{&compressed{codec: "xz", r: r}, file, r.decoders.Wait}, nil
		}
	}
	return opened{io.TeeReader(file, progress), file, func() {}}, nil
}

// opened is a file with whatever decompresses it.
type opened struct {
	io.Reader
	file *os.File
	stop func() // Ends the goroutines that read the file.
}

func (o opened) Close() error {
	o.stop()
	return o.file.Close()
}
