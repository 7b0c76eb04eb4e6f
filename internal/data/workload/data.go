package workload

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"strings"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/data/catalog"
	"github.com/vrbench/vrbench/internal/data/diskcache"
	"github.com/vrbench/vrbench/internal/data/synth"
	"github.com/vrbench/vrbench/internal/data/textfile"
	"github.com/vrbench/vrbench/internal/engine/cluster"
	"github.com/vrbench/vrbench/internal/engine/mpi"
	"github.com/vrbench/vrbench/internal/support/machine"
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

	// FilesFirst lets a file in the working folder hide a catalogue name, as a user who types it expects.
	FilesFirst bool

	// World, if not nil, divides the rows among its ranks above 0, which must be in Serve.
	World *mpi.World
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
	d := &Data{}
	if origin.Files == nil {
		d.Dataset, err = l.generate(s, origin)
	} else {
		d.Dataset, d.Summary, err = l.read(s, &origin)
	}
	if err != nil {
		return nil, err
	}
	d.Facts = describe(origin, d.Dataset, d.Summary)
	return d, nil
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

// read loads the origin's files through the cache.
// It turns a Real origin into a File if the file is not the published one.
func (l *Loader) read(s Source, origin *Origin) (*datasets.Dataset, datasets.Summary, error) {
	files := origin.Files
	if origin.Kind == Real {
		s.Read.Format = "" // The catalogue's files are known by their names.
	} else if s.Read.Format == datasets.BVGraph || datasets.FormatOf(files[0]) == datasets.BVGraph {
		base := strings.TrimSuffix(strings.TrimSuffix(files[0], ".properties"), ".graph")
		files = []string{files[0], base + ".graph", base + ".properties"} // Either may change under the cache.
	}

	variant, err := l.variant(s)
	if err != nil {
		return nil, datasets.Summary{}, err
	}
	parse := func() (*datasets.Dataset, datasets.Summary, error) { return l.parse(s, *origin) }
	data, summary, err := l.Cache.Parsed(files, variant, l.Code.Readers, l.Notef, parse)
	if err != nil {
		return nil, summary, err
	}
	for _, note := range summary.Notes {
		l.Notef("%s: %s", files[0], note)
	}

	// A file is found by its name alone, so its shape decides whether it may be called real.
	published := origin.Entry.Shape
	_, cols := data.X.Dims()
	cols = cmp.Or(data.Vertices, cols) // A graph's published width is its vertices.
	if origin.Kind == Real && !hasShape(origin.Entry, summary.Rows+summary.Skipped, cols) {
		l.Notef("%s is %d × %d and the published %s is %d × %d, so it is used as a file of your own",
			files[0], summary.Rows, cols, origin.Entry.Name, published.Rows, published.Features)
		origin.Kind = File
	}
	return data, summary, nil
}

// variant returns the cache's key for this reading of a source's files: the subset, the options and the shard.
func (l *Loader) variant(s Source) (string, error) {
	// The seed only chooses a subset, so all seeds share one copy of the whole file.
	reading := Source{Rows: s.Rows, Seed: s.Seed * uint64(min(s.Rows, 1)), Read: s.Read}
	key, err := json.Marshal(struct {
		Source Source
		Shard  *mpi.World
	}{reading, l.World})
	return string(key), err
}

// hasShape reports whether a file has the entry's published size, to within 5% if that is approximate.
func hasShape(entry catalog.Entry, rows, cols int) bool {
	slack := 0.0
	if entry.Approximate {
		slack = 0.05
	}
	near := func(got, want int) bool { return math.Abs(float64(got-want)) <= slack*float64(want) }
	return near(rows, entry.Shape.Rows) && near(cols, entry.Shape.Features)
}

// parse keeps only the rows that are wanted, so that a subset of a large file takes little
// memory. Choosing them needs the row count: if that was not as expected, it reads again.
func (l *Loader) parse(s Source, origin Origin) (*datasets.Dataset, datasets.Summary, error) {
	total := origin.Entry.Shape.Rows // 0 for the user's file, whose first reading only counts.
	for tries := 0; ; tries++ {
		options := s.Read
		if s.Rows > 0 || l.World != nil {
			options.Keep = l.chooser(s, total)
		}
		data, summary, err := readFiles(origin, options)
		if err != nil || s.Rows == 0 || summary.Rows == total {
			return data, summary, err
		}

		// The subset was drawn from the wrong total. A second wrong one means that the file is not holding still.
		total = summary.Rows
		if tries > 0 {
			return nil, summary, fmt.Errorf("%s changed while it was read", origin.Files[0])
		}
	}
}

// chooser draws s.Rows of total rows by Knuth's selection sampling, and keeps this process's share of them.
// Every rank draws the same subset. The function serves one reading, and must see each row once, in order.
func (l *Loader) chooser(s Source, total int) func(row int) bool {
	rng := rand.New(rand.NewPCG(s.Seed, 0))
	taken := 0
	return func(row int) bool {
		if s.Rows > 0 {
			if row >= total {
				return false
			}
			// A row is taken with the probability of rows still wanted over rows left.
			draw := rng.IntN(total - row)
			if draw >= s.Rows-taken {
				return false
			}
		}
		taken++
		return l.holds(taken - 1)
	}
}

// readFiles reads a data set's parts as one text. A graph's reader finds its second file by itself.
func readFiles(origin Origin, options datasets.ReadOptions) (*datasets.Dataset, datasets.Summary, error) {
	if len(origin.Files) == 1 || origin.Entry.Graph {
		return datasets.ReadFile(origin.Files[0], options)
	}
	var parts []io.Reader
	for _, path := range origin.Files {
		file, err := os.Open(path)
		if err != nil {
			return nil, datasets.Summary{}, err
		}
		defer file.Close()
		text, err := textfile.Decode(file)
		if err != nil {
			return nil, datasets.Summary{}, fmt.Errorf("%s: %w", path, err)
		}
		parts = append(parts, text, strings.NewReader("\n")) // A part's last line may have no end.
	}
	return datasets.Read(io.MultiReader(parts...), strings.Join(origin.Files, " + "), options)
}
