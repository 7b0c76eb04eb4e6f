// Package atomicfile replaces a file so that a crash or a full disk leaves either the old content or the new.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"syscall"
)

// Write creates path's folder if need be, and replaces path with what fill writes. A file keeps its mode, and a
// symbolic link its target. What is not a regular file, such as /dev/stdout, is written in place.
func Write(path string, fill func(io.Writer) error) error {
	if err := write(path, false, fill); err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	return nil
}

// WriteCached is Write for an entry of a cache. Only its owner may read it. It does not wait for the disk,
// so after a crash the entry's own checksums must show that it is damaged.
func WriteCached(path string, fill func(io.Writer) error) error {
	if err := write(path, true, fill); err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	return nil
}

// NotInput refuses an output that is one of the inputs, under any name or link.
func NotInput(output string, inputs ...string) error {
	target, err := os.Stat(output)
	if err != nil || !target.Mode().IsRegular() {
		return nil //nolint:nilerr // What is not there cannot be lost.
	}
	for _, input := range inputs {
		if source, err := os.Stat(input); err == nil && os.SameFile(source, target) {
			return fmt.Errorf("writing %s would overwrite the input %s; choose another name", output, input)
		}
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

func write(path string, cached bool, fill func(io.Writer) error) error {
	// A rename would replace a device or a pipe itself. The standard streams may be open on a regular file.
	if old, err := os.Stat(path); err == nil && (!old.Mode().IsRegular() || isStream(old)) {
		f, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil {
			return err
		}
		return errors.Join(buffered(f, fill), f.Close())
	}
	path, err := follow(path)
	if err != nil {
		return err
	}
	dir, name := filepath.Split(path)
	if err := os.MkdirAll(dir+".", 0o777); err != nil {
		return err
	}
	if dir, err = filepath.EvalSymlinks(dir + "."); err != nil {
		return err
	}
	return replace(filepath.Join(dir, name), cached, fill)
}

// isStream reports whether the process's output already goes to the file.
func isStream(file os.FileInfo) bool {
	return slices.ContainsFunc([]*os.File{os.Stdout, os.Stderr}, func(stream *os.File) bool {
		info, err := stream.Stat()
		return err == nil && os.SameFile(info, file)
	})
}

// follow returns where a chain of symbolic links ends. Unlike filepath.EvalSymlinks it needs no file there.
func follow(path string) (string, error) {
	const longestChain = 40 // As on Linux.
	for range longestChain {
		target, err := os.Readlink(path)
		if err != nil {
			return path, nil //nolint:nilerr // It is no link.
		}
		if !filepath.IsAbs(target) {
			dir, _ := filepath.Split(path)
			target = dir + target // Join would cancel a ".." against a folder that may be a link.
		}
		path = target
	}
	return "", syscall.ELOOP
}

// buffered lets fill make many small writes cheaply.
func buffered(w io.Writer, fill func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(w, 1<<16)
	if err := fill(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}
