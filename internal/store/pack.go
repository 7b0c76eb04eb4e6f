package store

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/klauspost/compress/zstd"

	"github.com/vrbench/vrbench/internal/data/textfile"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/support/atomicfile"
)

// A compressed file may expand to packRatio times its size, or else to packAllowance bytes. docs/results.md says so.
const (
	packRatio     = 200
	packAllowance = 64 << 20
)

// Pack replaces a folder's closed logs by one compressed file, and returns their number and the paths of those that
// are still open. The pack is whole before any log goes, so it may be interrupted, or run beside any other command.
func Pack(dir string) (packed int, open []string, err error) {
	paths, err := list(dir, journal, journalName)
	if err != nil {
		return 0, nil, err
	}
	var closed []string
	var all []byte
	for _, path := range paths {
		if strings.HasSuffix(path, openEnding) {
			open = append(open, path)
		}
		if !strings.HasSuffix(path, logEnding) {
			continue
		}
		text, err := readText(path)
		if errors.Is(err, fs.ErrNotExist) { // It is in another's pack.
			continue
		}
		if err != nil {
			return 0, nil, err
		}
		closed = append(closed, path)
		for text := range bytes.Lines(withoutTornLine(text)) {
			all = fmt.Appendf(all, "%s\n", bytes.TrimSuffix(text, []byte("\n")))
		}
	}
	if len(closed) == 0 {
		return 0, open, nil
	}

	if err := writePack(newPath(dir)+packEnding, all); err != nil {
		return 0, nil, err
	}
	for _, path := range closed {
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return 0, nil, err
		}
	}
	return len(closed), open, nil
}

// writePack refuses to write what readText would refuse to read.
func writePack(path string, text []byte) error {
	encoder, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedBestCompression))
	if err != nil {
		return err
	}
	pack := encoder.EncodeAll(text, nil)
	if err := checkExpansion(int64(len(pack)), int64(len(text))); err != nil {
		return fmt.Errorf("the logs stay as they are, since their pack would be refused: %w", err)
	}
	return atomicfile.WriteBytes(path, pack)
}

// checkExpansion refuses so many bytes of JSON from a file of that size. They need room for what they decode to.
func checkExpansion(size, expanded int64) error {
	if expanded > max(packRatio*size, packAllowance) {
		return fmt.Errorf("it expands past the limit for records, which is %d times its size, or %d MiB",
			packRatio, packAllowance>>20)
	}
	err := machine.Fit("", 5*float64(expanded))
	if full, ok := errors.AsType[*machine.MemoryError](err); ok { // How much it needs in all is not known.
		return fmt.Errorf("it expands past what fits in memory, of which %s is available", machine.Bytes(full.Have))
	}
	return err
}

// A streamError is damage to a compressed file. Unlike other errors, it leaves a part to go on with.
type streamError struct{ error }

// readText returns a file's text, decompressed. After a streamError it returns the part before it too.
func readText(path string) ([]byte, error) {
	stored, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	decoded, err := textfile.Decode(bytes.NewReader(stored))
	var text bytes.Buffer
	for err == nil {
		if _, err = io.CopyN(&text, decoded, 1<<20); err != nil {
			break
		}
		if err := checkExpansion(int64(len(stored)), int64(text.Len())); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	if !errors.Is(err, io.EOF) {
		return text.Bytes(), streamError{err}
	}
	return text.Bytes(), nil
}
