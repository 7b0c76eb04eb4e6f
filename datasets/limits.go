package datasets

import (
	"bytes"
	"fmt"
	"os"

	"github.com/vrbench/vrbench/internal/data/textfile"
	"github.com/vrbench/vrbench/internal/machine"
)

// wideLines counts the cells of a table's first lines, which are split in several ways to guess the layout.
type wideLines struct{ cells int }

// fit refuses the line with which that would not fit in memory.
func (w *wideLines) fit(line []byte) error {
	const short, bytesPerCell = 1 << 16, 160
	if len(line) <= short {
		return nil
	}
	for _, delimiter := range []byte(delimiters + " ") {
		w.cells += bytes.Count(line, []byte{delimiter})
	}
	return machine.Fit(fmt.Sprintf("splitting the first %d cells", w.cells), bytesPerCell*float64(w.cells))
}

// readSmallFile is os.ReadFile for a file that is held to the limit of one line.
func readSmallFile(path string) ([]byte, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if err := textfile.CheckLength(path, int(info.Size())); err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}
