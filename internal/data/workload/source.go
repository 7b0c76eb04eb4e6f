// Package workload turns a description of data and a problem into one that is ready to solve,
// in this process or divided among MPI ranks.
package workload

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/data/catalog"
	"github.com/vrbench/vrbench/internal/data/synth"
	"github.com/vrbench/vrbench/internal/support/suggest"
)

// Source names data, and the part or size of it that is wanted.
type Source struct {
	Name string `json:"name"` // A catalogue name or a path.

	// Rows is the number to generate, or the most to take from a file, at random.
	Rows int `json:"rows,omitempty"`

	// These shape generated data, and leave a file as it is.
	Features int      `json:"features,omitempty"`
	Nonzeros float64  `json:"nonzeros,omitempty"`
	Skew     *float64 `json:"skew,omitempty"`

	Seed uint64               `json:"seed,omitempty"`
	Read datasets.ReadOptions `json:"read,omitzero"`
}

// Kind is where data comes from.
type Kind string

// The kinds of data.
const (
	Real      Kind = "real"      // A paper's data set, or a random subset of it.
	StandIn   Kind = "stand-in"  // Generated in the shape of one.
	Synthetic Kind = "synthetic" // Generated as a paper describes.
	File      Kind = "file"      // The user's own.
)

// Origin is where a Source's data would come from on this machine.
type Origin struct {
	Kind  Kind
	Files []string
	Entry catalog.Entry // Zero for the user's file.

	// Shape is the size of the data. For the user's file it is zero until the file is read.
	Shape synth.Shape

	// Missing is set if a stand-in is used for want of the real data.
	Missing bool
}

// Resolve looks a source up without reading it. A file wins over a catalogue name.
func (l *Loader) Resolve(s Source) (Origin, error) {
	entry, standIn, listed := catalog.Lookup(s.Name)
	info, err := os.Stat(s.Name)
	if err == nil && !info.IsDir() && (!listed || l.FilesFirst) {
		return Origin{Kind: File, Files: []string{s.Name}}, nil
	}
	if !listed {
		return Origin{}, notFound(s.Name, err)
	}
	origin := Origin{Kind: Synthetic, Entry: entry, Shape: entry.Shape}
	if entry.Real() && !standIn {
		origin.Files = entry.Find(l.DataDir, l.Cache.Downloads())
		if origin.Files != nil {
			origin.Kind = Real
			origin.Shape.Rows = min(cmp.Or(s.Rows, entry.Shape.Rows), entry.Shape.Rows)
			return origin, nil
		}
		origin.Missing = true
	}
	if entry.Real() {
		origin.Kind = StandIn
	}
	if _, skews := entry.Model.(synth.Sparse); s.Skew != nil && !skews || s.Nonzeros != 0 && (entry.Shape.Nonzeros == 0 || entry.Graph) {
		return origin, fmt.Errorf("%s has no skew or row length to set", entry.Name)
	}
	origin.Shape = synth.Shape{
		Rows: cmp.Or(s.Rows, entry.Shape.Rows), Features: cmp.Or(s.Features, entry.Shape.Features), Nonzeros: cmp.Or(s.Nonzeros, entry.Shape.Nonzeros),
	}
	return origin, nil
}

func notFound(name string, err error) error {
	switch {
	case err == nil:
		return fmt.Errorf("%s is a folder, not a data file", name)
	case !errors.Is(err, fs.ErrNotExist):
		return err
	}
	hint := ""
	if closest := suggest.Closest(name, catalog.Names()); closest != "" {
		hint = fmt.Sprintf("; did you mean %q?", closest)
	}
	return fmt.Errorf("%s: no such file, and no such name in `vrbench data list`%s", name, hint)
}

// Advice says how to get the data that is Missing.
func (o Origin) Advice() string {
	return fmt.Sprintf("%s is not here, so a stand-in is used; `vrbench data fetch %[1]s` downloads it", o.Entry.Name)
}

// Cols returns the number of features that the origin's problem has.
func (o Origin) Cols() int {
	if o.Entry.Graph {
		return o.Shape.Features + o.Shape.Rows
	}
	return o.Shape.Features
}

// Bytes estimates the memory that loading the data takes.
func (o Origin) Bytes() float64 {
	rows := float64(o.Shape.Rows)
	if o.Shape.Nonzeros == 0 {
		return 8 * rows * float64(o.Shape.Features)
	}
	if _, text := o.Entry.Model.(synth.Text); text && o.Files == nil {
		return rows * (16*o.Shape.Nonzeros + 8) // With room for repeated words.
	}
	return rows * (12*o.Shape.Nonzeros + 8)
}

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
	Storage  string `json:"storage"`
	Bytes    int    `json:"bytes"`

	// PublishedRows is the size of the catalogue's data set.
	PublishedRows int `json:"published_rows,omitempty"`
	SkippedRows   int `json:"skipped_rows,omitempty"`
}

// Qualify returns a name for the data that cannot be mistaken for the whole real data set unless it is that.
func (f Facts) Qualify(name string) string {
	switch {
	case f.Kind == StandIn:
		return name + " (stand-in)"
	case f.Kind == Real && f.Rows < f.PublishedRows:
		return name + " (real, subset)"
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
		f.PublishedRows *= f.Rows / rowsPerWorker
	}
	return f
}

// Scale words the data's size, and what it is a reduction of.
func (f Facts) Scale() string {
	scale := humanize.Comma(int64(f.Rows)) + " × " + humanize.Comma(int64(f.Features))
	if f.PublishedRows > f.Rows {
		// Two digits, but a part is never called 100%.
		percent := 100 * float64(f.Rows) / float64(f.PublishedRows)
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(percent, 'g', 2, 64), 64)
		scale += ", " + strconv.FormatFloat(min(rounded, 99), 'f', -1, 64) + "% of the rows"
	}
	return scale
}

func describe(origin Origin, data *datasets.Dataset, summary datasets.Summary) Facts {
	f := Facts{
		Name: origin.Entry.Name, Kind: origin.Kind, Credit: origin.Entry.Credit, PublishedRows: origin.Entry.Shape.Rows,
		Nonzeros: data.X.Nonzeros(), Vertices: data.Vertices, Digest: data.Digest(), Storage: "csr", Bytes: data.X.Bytes(),
		SkippedRows: summary.Skipped,
	}
	f.Rows, f.Features = data.X.Dims()
	if data.X.IsDense() {
		f.Storage = "dense"
	}
	if origin.Entry.Unpublished {
		f.PublishedRows = 0
	}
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
