// Package atomicfile replaces a file so that a crash or a full disk leaves either the old content or the new.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/vrbench/vrbench/internal/support/scratch"
)

// Write creates path's folder if need be, and replaces path with what fill writes.
// A path that is not a regular file, such as /dev/stdout, is written in place.
func Write(path string, fill func(io.Writer) error) error {
	if err := write(path, fill); err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	return nil
}

// WriteBytes is Write for content that is already in memory.
func WriteBytes(path string, content []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// write leaves no temporary file behind, unless the process is killed.
func write(path string, fill func(io.Writer) error) error {
	// A rename would replace a device, a pipe or a symbolic link itself.
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		f, err := os.Create(path)
		if err != nil {
			return err
		}
		return errors.Join(buffered(f, fill), f.Close())
	}

	// The temporary file is in the same folder, since a rename is atomic only within a file system.
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	f, err := scratch.CreateBeside(path)
	if err != nil {
		return err
	}
	defer scratch.Remove(f.Name()) //nolint:errcheck // The first error is the one to report.

	// The content must be on the disk before it has the name.
	err = buffered(f, fill)
	if err == nil {
		err = f.Sync()
	}
	if err := errors.Join(err, f.Close()); err != nil {
		return err
	}
	return os.Rename(f.Name(), path)
}

// buffered lets fill make many small writes cheaply.
func buffered(w io.Writer, fill func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(w, 1<<16)
	if err := fill(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}
