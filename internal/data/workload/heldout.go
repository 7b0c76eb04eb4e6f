package workload

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"

	"github.com/zeebo/xxh3"
	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/datasets"
)

// testRows are rows to predict, with the training rows' features.
type testRows struct {
	*datasets.Dataset

	// beyond has, for each row, the length of its entries in other features. Those have no weight.
	beyond []float64
}

// normalize gives each row unit length, with the entries beyond the training rows' features.
func (t *testRows) normalize() {
	for i, beyond := range t.beyond {
		_, values := t.X.Row(i)
		length := math.Hypot(floats.Norm(values, 2), beyond)
		for k := 0; length > 0 && k < len(values); k++ {
			values[k] /= length
		}
	}
}

func (t *testRows) digest() string {
	return fmt.Sprintf("%x", xxh3.HashString128(fmt.Sprint(t.Digest(), t.beyond)).Bytes())
}

// dataAndTest loads a problem's training rows, and its test rows if it has any. Every MPI rank gets all of those.
func (l *Loader) dataAndTest(p Recipe) (*Data, *testRows, error) {
	p.Source.Read.Regression = p.Source.Read.Labelled && !p.Loss.HasClasses()
	if p.Test == "" && p.Holdout == 0 {
		data, err := l.Data(p.Source)
		return data, nil, err
	}

	origin, err := l.Resolve(p.Source)
	if err = cmp.Or(err, origin.CheckTest(p.Test)); err != nil {
		return nil, nil, err
	}

	// The rows to hold out, and then the features to keep, are chosen from all rows. So a rank's shard comes last.
	from, source := l, p.Source
	source.MaxFeatures = 0
	if p.Holdout > 0 || p.Source.MaxFeatures > 0 {
		from = l.alone()
	}
	source.Read.IgnoreColumns = ignoredInTraining(origin, p.Test, source.Read)
	data, err := from.Data(source)
	if err != nil {
		return nil, nil, err
	}
	var test *testRows
	switch {
	case data.Vertices > 0:
		err = fmt.Errorf("%s is a graph, which has no rows to predict", source.Name)
	case p.Test != "":
		test, err = l.readTest(p.Test, source, data)
	default:
		test, err = data.holdOut(p.Holdout, source.Seed, !source.Read.Regression)
	}
	if most := p.Source.MaxFeatures; err == nil && origin.Files != nil && most > 0 && most < width(data.Dataset) {
		err = data.narrowWith(test, most)
	}
	if err == nil && from.World != l.World {
		data.Dataset, err = takeRows(data.Dataset, Source{}.choose(len(data.Labels), l.holds))
	}
	if err != nil {
		return nil, nil, err
	}

	data.Facts.measure(data.Dataset)
	data.Facts.Test = TestFacts{Rows: len(test.Labels), Digest: test.digest()}
	if p.Test != "" {
		data.Facts.Test.File = filepath.Base(p.Test)
	}
	return data, test, nil
}

// alone returns a loader that keeps all rows, also under MPI.
func (l *Loader) alone() *Loader {
	if l.World == nil {
		return l
	}
	return &Loader{
		DataDir: l.DataDir, Cache: l.Cache, Code: l.Code,
		Notef: l.Notef, Progress: l.Progress, FilesFirst: l.FilesFirst,
	}
}

// holdOut takes a share of the rows out of d, at random. If the labels are classes, it must leave some of each.
func (d *Data) holdOut(share float64, seed uint64, classes bool) (*testRows, error) {
	const stream = 1 // A subset of the rows is drawn from stream 0.
	rows := len(d.Labels)
	count := int(math.Round(share * float64(rows)))
	if count == 0 || count == rows {
		return nil, fmt.Errorf("%s: a holdout of %v takes %d of its %d rows, but must take some and leave some",
			d.Facts.Name, share, count, rows)
	}
	order := make([]int32, rows)
	for k, row := range rand.New(rand.NewPCG(seed, stream)).Perm(rows) {
		order[k] = int32(row)
	}
	slices.Sort(order[:count])
	slices.Sort(order[count:])

	test, err := takeRows(d.Dataset, order[:count])
	if err != nil {
		return nil, err
	}
	if d.Dataset, err = takeRows(d.Dataset, order[count:]); err != nil {
		return nil, err
	}
	isOther := func(label float64) bool { return label != d.Labels[0] }
	if classes && !slices.ContainsFunc(d.Labels, isOther) && slices.ContainsFunc(test.Labels, isOther) {
		return nil, fmt.Errorf("%s: a holdout of %v took all rows of one class; hold out less, or use another seed",
			d.Facts.Name, share)
	}
	return &testRows{test, make([]float64, count)}, nil
}

// narrowWith keeps the features that are most frequent in d's rows, there and in the test rows.
// Both then lack all others, also in their lengths.
func (d *Data) narrowWith(test *testRows, most int) (err error) {
	kept := mostFrequent(d.Dataset, most)
	d.Facts.NarrowedFrom = width(d.Dataset)
	if d.Dataset, err = takeFeatures(d.Dataset, kept); err != nil {
		return err
	}
	clear(test.beyond)
	test.Dataset, err = takeFeatures(test.Dataset, kept)
	return err
}
