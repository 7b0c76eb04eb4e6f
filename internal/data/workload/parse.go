package workload

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/data/diskcache"
	"github.com/vrbench/vrbench/internal/data/textfile"
)

// parseSubset does without a cached copy. It keeps only the rows that are wanted, so that a subset of a large
// file takes little memory. Choosing them needs the row count: if that was not as expected, it reads again.
func (l *Loader) parseSubset(
	s Source, origin Origin, holds func(int) bool,
) (*datasets.Dataset, diskcache.About, error) {
	total := origin.Entry.Shape.Rows // 0 for the user's file, whose first reading only counts.
	for tries := 0; ; tries++ {
		options := s.Read
		if s.Rows > 0 || l.World != nil {
			options.Keep = s.sampler(total, holds)
		}
		data, about, err := l.parse(origin, options)
		if err != nil || s.Rows == 0 || about.Summary.Rows == total {
			return data, about, err
		}

		// The subset was drawn from the wrong total. A second wrong one means that the file is not holding still.
		total = about.Summary.Rows
		if tries > 0 {
			return nil, about, fmt.Errorf("%s changed while it was read", origin.Files[0])
		}
	}
}

// parse reads the origin's files in one go.
func (l *Loader) parse(origin Origin, o datasets.ReadOptions) (*datasets.Dataset, diskcache.About, error) {
	var data *datasets.Dataset
	var summary datasets.Summary
	var err error
	if isText(origin, o) {
		read := func(text io.Reader, name string) (err error) {
			data, summary, err = datasets.Read(text, name, o)
			return err
		}
		err = l.withText(origin.Files, read)
		if late, ok := errors.AsType[*datasets.LabelError](err); ok && late.Column > 0 {
			o.LabelColumn = strconv.Itoa(late.Column)
			err = l.withText(origin.Files, read)
			summary.LabelGuessed = true
			summary.Notes = append(summary.Notes, "column "+o.LabelColumn+" is taken as the label")
		}
	} else {
		data, summary, err = datasets.ReadFile(origin.Files[0], o) // A graph's reader finds its second file.
	}
	if err != nil {
		return nil, diskcache.About{Summary: summary}, err
	}
	return data, diskcache.About{Summary: summary, Width: width(data)}, nil
}

// isText reports whether the origin is regular files that make one text.
func isText(origin Origin, o datasets.ReadOptions) bool {
	return isRegular(origin.Files[0]) && !isBVGraph(origin, o)
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// withText gives read a data set's parts as one text, and shows how far it has come.
func (l *Loader) withText(files []string, read func(text io.Reader, name string) error) error {
	var parts []io.Reader
	for _, path := range files {
		progress := l.progressOf(path)
		defer progress.Close()
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		text, err := textfile.DecodeLines(io.TeeReader(file, progress))
		if err != nil {
			return &datasets.ParseError{Name: path, Err: err}
		}
		if parts != nil {
			parts = append(parts, strings.NewReader("\n")) // A part's last line may have no end.
		}
		parts = append(parts, text)
	}
	return read(io.MultiReader(parts...), strings.Join(files, " + "))
}

// progressOf returns the counter of a file's bytes.
func (l *Loader) progressOf(path string) io.WriteCloser {
	var size int64
	if info, err := os.Stat(path); err == nil {
		size = info.Size()
	}
	return l.Progress.Count("reading "+filepath.Base(path), 0, size)
}
