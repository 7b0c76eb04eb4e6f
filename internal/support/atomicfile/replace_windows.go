package atomicfile

import (
	"bytes"
	"io"

	"github.com/google/renameio/v2/maybe"
)

// replace keeps the old content if fill fails. Windows has no atomic rename, and no modes.
func replace(path string, _ bool, fill func(io.Writer) error) error {
	var content bytes.Buffer
	if err := fill(&content); err != nil {
		return err
	}
	return maybe.WriteFile(path, content.Bytes(), 0o666)
}

// Abandon has no temporary files to remove.
func Abandon() {}
