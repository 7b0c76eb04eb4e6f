package workload

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/datasets"
)

// This file reads a file of test rows, and gives it the training file's features and classes.
// Each file's own guesses may differ, so they are undone here.

// These stand for a feature of the test file that has no number in the training file.
const (
	neverSeen = -1
	leftOut   = -2 // The training file has the column, and does not use it.
)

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

// readTest reads a file with the options of the training rows' source.
func (l *Loader) readTest(path string, source Source, training *Data) (*testRows, error) {
	defer l.Progress.Begin("loading " + filepath.Base(path)).End()
	source.Read.Features = 0 // It may have more.
	origin := Origin{Kind: File, Files: []string{path}}
	data, about, err := l.alone().readOwnFile(Source{Name: path, Read: source.Read}, &origin)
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
	numbers, err := matchFeatures(own, width(data), training)
	if err == nil {
		err = matchClasses(data.Labels, own.Classes, training.Summary.Classes)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	test, err := renumber(data, numbers, width(training.Dataset))
	if err == nil && slices.Max(test.beyond) > 0 {
		l.Notef("%s has features that %s lacks; their weights are 0", path, training.Facts.Name)
	}
	return test, err
}

// matchFeatures returns the training rows' number for each of so many features of a test file.
func matchFeatures(test datasets.Summary, features int, training *Data) ([]int, error) {
	trained := training.Summary
	numbers := make([]int, features)
	switch {
	case test.Base != "" && trained.Base != "":
		base := map[datasets.Base]int{datasets.ZeroBased: 0, datasets.OneBased: 1}
		for j := range numbers {
			numbers[j] = j + base[test.Base] - base[trained.Base] // Index 0 may give neverSeen.
			if numbers[j] >= width(training.Dataset) {
				numbers[j] = neverSeen
			}
		}
	case test.Columns == nil || trained.Columns == nil:
		return nil, fmt.Errorf("it is read as %s, and the training file as %s", test.Format, trained.Format)
	case test.Header != nil && trained.Header != nil:
		return matchNames(test, trained)
	case !slices.Equal(test.Columns, trained.Columns):
		return nil, fmt.Errorf("without a header in both, its columns must be those of the training file, "+
			"but it has %s, and that has %s", describeColumns(test), describeColumns(trained))
	default:
		for j := range numbers {
			numbers[j] = j
		}
	}
	return numbers, nil
}

func describeColumns(s datasets.Summary) string {
	return fmt.Sprintf("the label in column %d and %d features", s.Columns[0]+1, len(s.Columns)-1)
}

// A columnName tells columns of one name apart by their order.
type columnName struct {
	name    string
	earlier int
}

func columnNames(header []string) []columnName {
	names, seen := make([]columnName, len(header)), map[string]int{}
	for column, name := range header {
		names[column] = columnName{name, seen[name]}
		seen[name]++
	}
	return names
}

// matchNames is matchFeatures for two tables with headers.
func matchNames(test, trained datasets.Summary) ([]int, error) {
	own, theirs := columnNames(test.Header), columnNames(trained.Header)
	if label, want := own[test.Columns[0]], theirs[trained.Columns[0]]; label != want {
		return nil, fmt.Errorf("its label is column %q, and the training file's is %q; name it with --label-column",
			label.name, want.name)
	}
	numberOf := map[columnName]int{}
	for _, name := range theirs {
		numberOf[name] = leftOut
	}
	for j, column := range trained.Columns[1:] {
		numberOf[theirs[column]] = j
	}

	var numbers []int
	for _, column := range test.Columns[1:] {
		number, known := numberOf[own[column]]
		if !known {
			number = neverSeen
		}
		numbers = append(numbers, number)
		delete(numberOf, own[column])
	}
	for _, column := range trained.Columns[1:] {
		feature := theirs[column]
		if _, unmatched := numberOf[feature]; unmatched {
			return nil, fmt.Errorf("column %q is a feature of the training file, and not of this one", feature.name)
		}
	}
	return numbers, nil
}

// matchClasses gives labels that are words the signs that those words have in the training file.
func matchClasses(labels []float64, test, trained []string) error {
	if (test == nil) != (trained == nil) {
		return errors.New("its labels and the training file's must both be words, or both be numbers")
	}
	signs := []float64{1, -1}
	signOf := map[float64]float64{}
	for own, word := range test {
		theirs := slices.IndexFunc(trained, func(class string) bool { return strings.EqualFold(class, word) })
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

// renumber returns the rows with each feature under its new number, among so many.
func renumber(data *datasets.Dataset, numbers []int, features int) (*testRows, error) {
	type entry struct {
		j int32
		v float64
	}
	test := &testRows{&datasets.Dataset{Labels: data.Labels}, make([]float64, len(data.Labels))}
	offsets := []int64{0}
	var indices []int32
	var values []float64
	var row []entry
	x := data.X.ToCSR()
	for i := range data.Labels {
		row = row[:0]
		own, entries := x.Row(i)
		for k, j := range own {
			switch number := numbers[j]; number {
			case leftOut:
			case neverSeen:
				test.beyond[i] = math.Hypot(test.beyond[i], entries[k])
			default:
				row = append(row, entry{int32(number), entries[k]})
			}
		}
		slices.SortFunc(row, func(a, b entry) int { return cmp.Compare(a.j, b.j) })
		for _, e := range row {
			indices, values = append(indices, e.j), append(values, e.v)
		}
		offsets = append(offsets, int64(len(values)))
	}
	var err error
	test.X, err = datasets.NewCSR(features, offsets, indices, values)
	return test, err
}
