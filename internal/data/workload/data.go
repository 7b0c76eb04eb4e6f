package workload

import (
	"errors"
	"fmt"
	"path/filepath"
	"sync"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/data/diskcache"
	"github.com/vrbench/vrbench/internal/data/meter"
	"github.com/vrbench/vrbench/internal/data/synth"
	"github.com/vrbench/vrbench/internal/engine/cluster"
	"github.com/vrbench/vrbench/internal/engine/mpi"
	"github.com/vrbench/vrbench/internal/machine"
)

// Code identifies the code on which the cache's entries depend, so that none outlives a change of it.
type Code struct {
	Readers string // From files to a matrix.
	All     string // That, and all else up to an optimum.
}

// Loader loads data and problems.
type Loader struct {
	DataDir string // Searched for the catalogue's files before the cache's downloads.
	Cache   diskcache.Dir
	Code    Code

	// Notef tells the user what was guessed about a file, and of trouble with the cache.
	Notef func(format string, args ...any)

	// Progress, if not nil, is told of generating, reading and certifying, and of the caller's own work.
	Progress *meter.Meter

	// FilesFirst lets a file in the working folder hide a catalogue name, as a user who types it expects.
	FilesFirst bool

	// World, if not nil, divides the rows among its ranks above 0, which must be in Serve.
	World *mpi.World

	faults sync.Map // The errors of the catalogue's files that could not be read.
}

// Data is a loaded source: under MPI, this rank's shard of it.
type Data struct {
	*datasets.Dataset
	Facts   Facts
	Summary datasets.Summary // Zero for generated data.
}

// Data loads a source.
func (l *Loader) Data(s Source) (*Data, error) {
	origin, err := l.Resolve(s)
	if err != nil {
		return nil, err
	}
	if origin.Absent() {
		return nil, errors.New(origin.Advice())
	}
	d := &Data{}
	var about diskcache.About
	if origin.Files == nil {
		defer l.Progress.Begin("generating " + s.Name).End()
		d.Dataset, err = l.generate(s, origin)
	} else {
		defer l.Progress.Begin("loading " + filepath.Base(s.Name)).End()
		d.Dataset, about, err = l.read(s, &origin)
	}
	if err != nil {
		return nil, err
	}
	if s.Read.Positive != nil && (d.Vertices > 0 || about.Summary.Format == datasets.MatrixMarket) {
		return nil, fmt.Errorf("%s has no classes, so none can be positive", s.Name)
	}
	d.Summary = about.Summary
	d.Facts = describe(origin, d.Dataset, d.Summary)
	if origin.Kind == File && 0 < s.Rows && s.Rows < d.Summary.Rows {
		d.Facts.SubsetOf = d.Summary.Rows
	}
	if about.Width > width(d.Dataset) {
		d.Facts.NarrowedFrom = about.Width
	}
	return d, nil
}

// Survey is Data for a caller that only describes the rows. If a table does not show which column is its label,
// it is read without one, and unsure says why.
func (l *Loader) Survey(s Source) (data *Data, unsure *datasets.LabelError, err error) {
	data, err = l.Data(s)
	unsure, _ = errors.AsType[*datasets.LabelError](err)
	if unsure != nil && isRegular(s.Name) { // A pipe can be read only once.
		s.Read.NoLabel = true
		data, err = l.Data(s)
	}
	return data, unsure, err
}

// holds reports whether this process keeps the row. Under MPI, rank k+1 is worker k, and rank 0 keeps none.
func (l *Loader) holds(row int) bool {
	return l.World == nil || cluster.Owner(row, l.World.Size-1) == l.World.Rank-1
}

// generate draws this process's rows of a synthetic set or a stand-in, if they fit in memory.
func (l *Loader) generate(s Source, origin Origin) (*datasets.Dataset, error) {
	shape := origin.Shape
	share := 1.0 // Of the rows, for this process.
	if l.World != nil {
		share = 1 / float64(l.World.Size-1)
	}
	what := fmt.Sprintf("%s at %d rows × %d features", origin.Entry.Name, shape.Rows, origin.Cols())
	rowBytes := origin.Bytes() + 24*float64(shape.Rows)
	vectorBytes := 80 * float64(origin.Cols()) // A solve holds about ten vectors, whole on every rank.
	if err := machine.Fit(what, share*rowBytes+vectorBytes); err != nil {
		return nil, err
	}

	rows := make([]int, 0, int(share*float64(shape.Rows))+1)
	for row := range shape.Rows {
		if l.holds(row) {
			rows = append(rows, row)
		}
	}

	model := origin.Entry.Model
	// The model is a copy, so the catalogue keeps its own skew.
	if sparse, ok := model.(synth.Sparse); ok && s.Skew != nil {
		sparse.Skew = *s.Skew
		model = sparse
	}
	data, err := model.Generate(shape, s.Seed, rows)
	if err != nil {
		return nil, fmt.Errorf("generating %s: %w", s.Name, err)
	}
	return data, nil
}
