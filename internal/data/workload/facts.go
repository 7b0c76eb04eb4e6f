package workload

import (
	"cmp"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/data/catalog"
)

// Facts describes loaded data. It holds no path, so that records can be published.
type Facts struct {
	Name     string `json:"name"` // Of the catalogue's entry, or the file's.
	Kind     Kind   `json:"kind"`
	Credit   string `json:"credit,omitempty"`
	Rows     int    `json:"rows"`
	Features int    `json:"features"`
	Nonzeros int    `json:"nonzeros"`
	Vertices int    `json:"vertices,omitempty"`
	Digest   string `json:"digest"`
	Storage  string `json:"storage"` // "csr" or "dense".
	Bytes    int    `json:"bytes"`   // Of the matrix in memory.

	// PublishedRows is the size of the catalogue's data set.
	PublishedRows int `json:"published_rows,omitempty"`
	SkippedRows   int `json:"skipped_rows,omitempty"`

	// SubsetOf is the number of rows in a user's file of which only some were taken.
	SubsetOf int `json:"subset_of,omitempty"`

	// NarrowedFrom is the number of features, or of a graph's vertices, of a file that max_features has cut.
	NarrowedFrom int `json:"narrowed_from,omitempty"`

	// Constants is the number of features that standardising leaves alone, since they are constant and not 0.
	Constants int `json:"constant_features,omitempty"`

	// Test describes the rows to predict, which are no part of the rest.
	Test TestFacts `json:"test,omitzero"`
}

// TestFacts describes test rows. It is zero if there are none.
type TestFacts struct {
	File    string `json:"file,omitempty"` // Its name, unless the rows were held out of the data.
	Rows    int    `json:"rows"`
	Digest  string `json:"digest"`
	Classes bool   `json:"classes"` // The loss has two, so the rows have an error as well as a loss.
}

// String says how many the rows are, and where they come from.
func (t TestFacts) String() string {
	if t.File == "" {
		return humanize.Comma(int64(t.Rows)) + " rows held out at random"
	}
	return humanize.Comma(int64(t.Rows)) + " rows of " + t.File
}

// HeldOut returns how many of the rows were taken out of the data.
func (t TestFacts) HeldOut() int {
	if t.File != "" {
		return 0
	}
	return t.Rows
}

// Qualify returns a name for the data that cannot be mistaken for the whole real data set unless it is that.
func (f Facts) Qualify(name string) string {
	switch {
	case f.Kind == StandIn:
		return name + " (stand-in)"
	case f.Kind == Real && f.NarrowedFrom > 0:
		return name + " (narrowed from real)"
	case f.NarrowedFrom > 0:
		return name + " (narrowed)"
	case f.Kind == Real && f.Rows < f.PublishedRows:
		return name + " (real, subset)"
	case f.SubsetOf > 0:
		return name + " (subset)"
	case f.Kind == Real:
		return name + " (real)"
	case f.Kind == Synthetic && !strings.Contains(strings.ToLower(name), "synthetic"):
		return name + " (synthetic)"
	default:
		return name
	}
}

// GrownFrom returns the facts of data that has so many rows for each worker. A toy set's
// published size is then a worker's, so the whole is as many times larger as there are workers.
func (f Facts) GrownFrom(rowsPerWorker int) Facts {
	entry, _, _ := catalog.Lookup(f.Name)
	if rowsPerWorker > 0 && f.Kind == Synthetic && entry.PerWorker {
		f.PublishedRows = entry.Shape.Rows * (f.Rows / rowsPerWorker)
	}
	return f
}

// Scale words the data's size, and what it is a reduction of.
func (f Facts) Scale() string {
	scale := humanize.Comma(int64(f.Rows)) + " × " + humanize.Comma(int64(f.Features))
	if whole := cmp.Or(f.SubsetOf, f.PublishedRows); whole > f.Rows {
		// Two digits, but a part is never called 100%.
		percent := 100 * float64(f.Rows) / float64(whole)
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(percent, 'g', 2, 64), 64)
		scale += ", " + strconv.FormatFloat(min(rounded, 99), 'f', -1, 64) + "% of the rows"
	}
	switch from := humanize.Comma(int64(f.NarrowedFrom)); {
	case f.NarrowedFrom > 0 && f.Vertices > 0:
		scale += ", merged from " + from + " vertices"
	case f.NarrowedFrom > 0:
		scale += ", the most frequent of " + from + " features"
	}
	return scale
}

// measure fills in what follows from the rows themselves.
func (f *Facts) measure(data *datasets.Dataset) {
	f.Rows, f.Features = data.X.Dims()
	f.Nonzeros, f.Vertices, f.Digest = data.X.Nonzeros(), data.Vertices, data.Digest()
	f.Storage, f.Bytes = "csr", data.X.Bytes()
	if data.X.IsDense() {
		f.Storage = "dense"
	}
}

// describe returns the facts of data as it was loaded, before any scaling.
func describe(origin Origin, data *datasets.Dataset, summary datasets.Summary) Facts {
	f := Facts{
		Name: origin.Entry.Name, Kind: origin.Kind, Credit: origin.Entry.Credit,
		PublishedRows: origin.Entry.Shape.Rows, SkippedRows: summary.Skipped,
	}
	f.measure(data)
	if origin.Entry.Unpublished {
		f.PublishedRows = 0
	}

	// The user's file may have an entry's name, but gets none of its credit.
	// A real file's own row count is the whole, since the catalogue's may be approximate.
	switch origin.Kind {
	case File:
		f.Name = filepath.Base(origin.Files[0])
		f.Credit = ""
		f.PublishedRows = 0
	case Real:
		f.PublishedRows = summary.Rows
	case StandIn:
		f.Credit = "generated in the shape of the set by " + f.Credit
	}
	return f
}
