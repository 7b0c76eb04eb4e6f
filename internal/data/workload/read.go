package workload

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/data/catalog"
	"github.com/vrbench/vrbench/internal/data/diskcache"
	"github.com/vrbench/vrbench/internal/data/verbatim"
	"github.com/vrbench/vrbench/internal/machine"
)

// read loads the origin's files. It turns a Real origin into a File if the file is not the published one.
func (l *Loader) read(s Source, origin *Origin) (*datasets.Dataset, diskcache.About, error) {
	read := l.readOwnFile
	if origin.Kind == Real {
		// The catalogue's files are known by their names.
		s.Read.Format, s.Read.Labelled, s.Read.Regression = "", false, false
		read = l.readSoundForm
	}
	data, about, err := read(s, origin)
	if err != nil {
		return nil, about, err
	}
	summary := about.Summary
	for _, note := range summary.Notes {
		l.Notef("%s: %s", origin.Files[0], note)
	}

	// A file is found by its name alone, so its shape decides whether it may be called real.
	published := origin.Entry.Shape
	if origin.Kind == Real && !hasShape(origin.Entry, summary.Rows+summary.Skipped, about.Width) {
		l.Notef("%s is %d × %d and the published %s is %d × %d, so it is used as a file of your own",
			origin.Files[0], summary.Rows, about.Width, origin.Entry.Name, published.Rows, published.Features)
		origin.Kind = File
	}
	if last := origin.Entry.LastNegative; last > 0 && summary.ThirdLabelLine > 0 {
		for i, class := range data.Labels {
			data.Labels[i] = math.Copysign(1, class-last-0.5)
		}
		about.Summary.ThirdLabelLine = 0
	}
	return data, about, nil
}

// readOwnFile reads a file of the user's. The loss matters only if the file would be taken for an edge list, or its
// label be guessed. So that is tried first, and all commands and losses share one cached copy of any other file.
func (l *Loader) readOwnFile(s Source, origin *Origin) (*datasets.Dataset, diskcache.About, error) {
	if catalog.HasTable(origin.Files[0]) {
		s.Read.Regression = false // Its classes are its label, whatever the loss.
	}
	if s.Read.Labelled && isRegular(origin.Files[0]) { // A pipe can be read only once.
		shared := s
		shared.Read.Labelled, shared.Read.Regression = false, false
		data, about, err := l.readFiles(shared, origin)
		if about.Summary.Format != datasets.Edges && (!about.Summary.LabelGuessed || !s.Read.Regression) {
			return data, about, err
		}
	}
	return l.readFiles(s, origin)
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

// readSoundForm reads the first of a real data set's forms that has no fault, and says why any was passed over.
func (l *Loader) readSoundForm(s Source, origin *Origin) (*datasets.Dataset, diskcache.About, error) {
	forms := origin.Entry.Present(l.DataDir, l.Cache.Downloads())
	fault := fmt.Errorf("the files of %s are gone", origin.Entry.Name)
	for k, form := range forms {
		if k > 0 {
			l.Notef("using %s in place of a faulty file: %v", form.Files[0], fault)
		}
		// Finding a fault can take minutes, so it is found once.
		key := fmt.Sprint(form.Files, s.Read)
		if known, ok := l.faults.Load(key); ok {
			fault, _ = known.(error)
			continue
		}
		origin.Files = form.Files
		source := s
		if datasets.FormatOf(form.Files[0]) == datasets.CSV {
			source.Read.LabelColumn = cmp.Or(s.Read.LabelColumn, "1")
		}
		data, about, err := l.readFiles(source, origin)
		if _, faulty := errors.AsType[*datasets.ParseError](err); !faulty || tooLarge(err) {
			for _, other := range forms[k+1:] {
				if other.Flaw != "" {
					l.Notef("passing over %s for %s: %s", other.Files[0], form.Files[0], other.Flaw)
				}
			}
			return data, about, err
		}
		fault = err
		if form.Flaw != "" {
			fault = fmt.Errorf("%w; %s, and `vrbench data fetch %s` gets a sound file",
				err, form.Flaw, origin.Entry.Name)
		}
		l.faults.Store(key, fault)
	}
	return nil, diskcache.About{}, fault
}

func tooLarge(err error) bool {
	_, ok := errors.AsType[*machine.MemoryError](err)
	return ok
}

// readFiles loads this process's share of the source's subset, narrowed if the source asks for that.
func (l *Loader) readFiles(s Source, origin *Origin) (*datasets.Dataset, diskcache.About, error) {
	if s.MaxFeatures == 0 {
		return l.readRows(s, *origin, l.holds)
	}

	// The features are chosen from all rows of the subset, so that all ranks keep the same.
	narrowed := func() (*datasets.Dataset, diskcache.About, error) {
		data, about, err := l.readRows(s, *origin, everyRow)
		if err == nil {
			data, err = narrow(data, s.MaxFeatures)
		}
		return data, about, err
	}
	// The result is far smaller than the rows that it comes from, so it has a copy of its own.
	shard := func(total int) []int32 { return Source{}.choose(total, l.holds) }
	variant := Source{Rows: s.Rows, Seed: s.Seed * uint64(min(s.Rows, 1)), MaxFeatures: s.MaxFeatures, Read: s.Read}
	data, about, err := l.cached(variant, *origin, shard, whole(narrowed))
	if !errors.Is(err, diskcache.ErrNoCopy) {
		return data, about, err
	}
	data, about, err = narrowed()
	if err == nil && l.World != nil {
		data, err = takeRows(data, shard(len(data.Labels)))
	}
	return data, about, err
}

// readRows loads the rows of the subset that holds accepts, from the one copy of the whole if it can be had.
func (l *Loader) readRows(s Source, origin Origin, holds func(int) bool) (*datasets.Dataset, diskcache.About, error) {
	choose := func(total int) []int32 { return s.choose(total, holds) }
	var unfit error // Set if the copy could not be made for want of memory.
	atOnce := whole(func() (*datasets.Dataset, diskcache.About, error) {
		data, about, err := l.parse(origin, s.Read)
		if tooLarge(err) {
			unfit = err
		}
		return data, about, err
	})
	inPieces := func(w *diskcache.Writer) (diskcache.About, error) { return l.parsePieces(origin, s.Read, w) }

	data, about, err := l.cached(Source{Read: s.Read}, origin, choose, inPieces)
	if errors.Is(err, errInseparable) {
		data, about, err = l.cached(Source{Read: s.Read}, origin, choose, atOnce)
	}
	part := s.Rows > 0 || l.World != nil
	if errors.Is(err, diskcache.ErrNoCopy) || unfit != nil && part {
		return l.parseSubset(s, origin, holds)
	}
	return data, about, err
}

// A filler writes a cached copy.
type filler = func(*diskcache.Writer) (diskcache.About, error)

// whole returns a filler that writes what load returns.
func whole(load func() (*datasets.Dataset, diskcache.About, error)) filler {
	return func(w *diskcache.Writer) (diskcache.About, error) {
		data, about, err := load()
		if err != nil {
			return about, err
		}
		return about, w.Append(data)
	}
}

// cached loads rows from the copy of the origin's files that variant describes.
func (l *Loader) cached(
	variant Source, origin Origin, choose diskcache.Chooser, fill filler,
) (*datasets.Dataset, diskcache.About, error) {
	key, err := verbatim.Marshal(variant)
	if err != nil {
		return nil, diskcache.About{}, err
	}
	reading := diskcache.Reading{
		Files: origin.opens(variant.Read), Variant: string(key) + origin.matched, Reader: l.Code.Readers,
	}
	var filled diskcache.About
	watched := func(w *diskcache.Writer) (_ diskcache.About, err error) {
		filled, err = fill(w)
		return filled, err
	}
	data, about, err := l.Cache.Parsed(reading, choose, l.Notef, watched)
	if err != nil {
		about = filled // It tells in which format the reading failed.
	}
	return data, about, err
}

func isBVGraph(origin Origin, o datasets.ReadOptions) bool {
	return cmp.Or(o.Format, datasets.FormatOf(origin.Files[0])) == datasets.BVGraph
}

// width returns the number of features, or of a graph's vertices.
func width(data *datasets.Dataset) int {
	_, cols := data.X.Dims()
	return cmp.Or(data.Vertices, cols)
}
