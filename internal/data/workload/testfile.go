package workload

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/vrbench/vrbench/datasets"
)

// This file reads a file of test rows, and gives it the training file's features and classes.

// CheckTest finds, without reading it, why a file cannot have the origin's test rows. An empty path is no fault.
func (o Origin) CheckTest(path string) error {
	if path == "" {
		return nil
	}
	switch info, err := os.Stat(path); {
	case err != nil:
		return fmt.Errorf("the test rows: %w", err)
	case info.IsDir():
		return fmt.Errorf("%s is a folder, not a file of test rows", path)
	case o.Files == nil:
		return fmt.Errorf("%s cannot test %s, which is generated here; hold some of its rows out instead",
			path, o.Entry.Name)
	}
	return nil
}

// readTest reads a file as the training rows' source was read.
func (l *Loader) readTest(path string, source Source, training *Data) (*testRows, error) {
	defer l.Progress.Begin("loading " + filepath.Base(path)).End()
	trained := training.Summary
	o := source.Read
	o.Features = 0 // It may have more.
	origin := Origin{Kind: File, Files: []string{path}}
	o.Match = func(header []string, width int) (int, []int, error) {
		columns, err := matchColumns(header, width, trained)
		if err != nil {
			return 0, nil, err
		}
		return columns[0], columns[1:], nil
	}
	origin.matched = fmt.Sprintf("%q %d %d", trained.Header, trained.Width, trained.Columns)
	if trained.Header != nil && !slices.ContainsFunc(trained.Header, isWord) {
		o.Header = datasets.WithHeader // One of numbers alone looks like a row.
	}
	data, about, err := l.alone().readOwnFile(Source{Name: path, Read: o}, &origin)
	if err != nil {
		return nil, err
	}

	own := about.Summary
	if own.Classes != nil {
		own.Notes = own.Notes[:len(own.Notes)-1] // The last gives the signs that they would have had.
	}
	for _, note := range own.Notes {
		l.Notef("%s: %s", path, note)
	}
	switch {
	case (own.Columns == nil) != (trained.Columns == nil) || data.Vertices > 0:
		err = fmt.Errorf("it is read as %s, and the training file as %s", own.Format, trained.Format)
	case own.Base == datasets.ZeroBased && trained.Base == datasets.OneBased:
		err = errors.New("it uses index 0 and the training file does not, so their features may be numbered " +
			"differently; if both count from 0, give --index-base 0")
	default:
		err = matchClasses(data.Labels, own.Classes, trained.Classes)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	shift := int32(0)
	if own.Base != trained.Base {
		shift = 1 // It counts from 0 too, and happens not to use that index.
	}
	test, err := renumber(data, shift, width(training.Dataset))
	if err == nil && slices.Max(test.beyond) > 0 {
		l.Notef("%s has features that %s lacks; their weights are 0", path, training.Facts.Name)
	}
	return test, err
}

func isWord(name string) bool {
	_, err := strconv.ParseFloat(name, 64)
	return err != nil
}

// matchColumns returns the columns of a test file that hold the training file's label, and then its features.
func matchColumns(header []string, width int, trained datasets.Summary) ([]int, error) {
	switch {
	case trained.Columns == nil:
		return nil, fmt.Errorf("it is a table, and the training file is read as %s", trained.Format)
	case header != nil && trained.Header != nil:
		return matchNames(header, trained)
	case width == trained.Width-1:
		return nil, fmt.Errorf("it has %d columns and the training file %d, so it has no labels or lacks another; "+
			"only a header in both can tell", width, trained.Width)
	case width != trained.Width:
		return nil, fmt.Errorf("without a header in both, its columns must be those of the training file, "+
			"but it has %d, and that has %d", width, trained.Width)
	}
	return slices.Clone(trained.Columns), nil
}

// A columnName tells columns of one name apart by their order.
type columnName struct {
	name    string
	earlier int
}

// columnNames folds the names' case, unless that is all that tells two of the known ones apart.
func columnNames(header, known []string) []columnName {
	spelling, exact := map[string]string{}, map[string]bool{}
	for _, name := range known {
		folded := datasets.Fold(name)
		other, seen := spelling[folded]
		spelling[folded], exact[folded] = name, exact[folded] || seen && other != name
	}
	names, seen := make([]columnName, len(header)), map[string]int{}
	for column, name := range header {
		if folded := datasets.Fold(name); !exact[folded] {
			name = folded
		}
		names[column] = columnName{name, seen[name]}
		seen[name]++
	}
	return names
}

// matchNames is matchColumns for two tables with headers.
func matchNames(header []string, trained datasets.Summary) ([]int, error) {
	own := map[columnName]int{}
	for column, name := range columnNames(header, trained.Header) {
		own[name] = column
	}
	theirs := columnNames(trained.Header, trained.Header)
	var columns []int
	for k, wanted := range trained.Columns {
		column, found := own[theirs[wanted]]
		switch name := trained.Header[wanted]; {
		case !found && k == 0:
			return nil, fmt.Errorf("it has no labels: the training file's are in column %q, which it lacks", name)
		case !found:
			return nil, fmt.Errorf("column %q is a feature of the training file, and not of this one", name)
		}
		columns = append(columns, column)
	}
	return columns, nil
}

// ignoredInTraining returns the columns to ignore, less those that only the test file has.
// One that neither file has stays, to be refused.
func ignoredInTraining(training Origin, test string, o datasets.ReadOptions) []string {
	if len(o.IgnoreColumns) == 0 || test == "" {
		return o.IgnoreColumns
	}
	trained, tested := foldedHeader(training.Files[0], o), foldedHeader(test, o)
	return slices.DeleteFunc(slices.Clone(o.IgnoreColumns), func(name string) bool {
		name = datasets.Fold(strings.TrimSpace(name))
		return trained != nil && isWord(name) && name != "last" &&
			!slices.Contains(trained, name) && slices.Contains(tested, name)
	})
}

// foldedHeader returns a table's names, or nil if it has none or can be read only once.
func foldedHeader(path string, o datasets.ReadOptions) (names []string) {
	o.Match = func(header []string, _ int) (int, []int, error) {
		for _, name := range header {
			names = append(names, datasets.Fold(name))
		}
		return 0, nil, errors.New("the header is enough")
	}
	if isRegular(path) {
		_, _, _ = datasets.ReadFile(path, o) // The reading of its rows reports any fault.
	}
	return names
}

// matchClasses gives labels that are words the signs that those words have in the training file.
func matchClasses(labels []float64, test, trained []string) error {
	if (test == nil) != (trained == nil) {
		return errors.New("its labels and the training file's must both be words, or both be numbers")
	}
	signs := []float64{1, -1}
	signOf := map[float64]float64{}
	for own, word := range test {
		theirs := slices.IndexFunc(trained, func(class string) bool {
			return datasets.Fold(class) == datasets.Fold(word)
		})
		if theirs < 0 {
			return fmt.Errorf("class %q is not among the training file's, which are %q", word, trained)
		}
		signOf[signs[own]] = signs[theirs]
	}
	for i := 0; test != nil && i < len(labels); i++ {
		labels[i] = signOf[labels[i]]
	}
	return nil
}

// renumber returns the rows with each feature moved up by shift, among so many.
func renumber(data *datasets.Dataset, shift int32, features int) (*testRows, error) {
	test := &testRows{&datasets.Dataset{Labels: data.Labels}, make([]float64, len(data.Labels))}
	offsets := []int64{0}
	var indices []int32
	var values []float64
	x := data.X.ToCSR()
	for i := range data.Labels {
		own, entries := x.Row(i)
		for k, j := range own {
			if int(j+shift) < features {
				indices, values = append(indices, j+shift), append(values, entries[k])
			} else {
				test.beyond[i] = math.Hypot(test.beyond[i], entries[k])
			}
		}
		offsets = append(offsets, int64(len(values)))
	}
	var err error
	test.X, err = datasets.NewCSR(features, offsets, indices, values)
	return test, err
}
