package workload

import (
	"cmp"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/vrbench/vrbench/datasets"
)

func everyRow(int) bool { return true }

// sampler draws s.Rows of total rows by Knuth's selection sampling, and keeps those whose place among them
// holds accepts. Every rank draws the same subset. The function must see the rows in order, and starts over at 0.
func (s Source) sampler(total int, holds func(int) bool) func(row int) bool {
	var rng *rand.Rand
	var taken int
	return func(row int) bool {
		if row == 0 {
			rng, taken = rand.New(rand.NewPCG(s.Seed, 0)), 0
		}
		// A row is taken with the probability of rows still wanted over rows left.
		if s.Rows > 0 && (row >= total || rng.IntN(total-row) >= s.Rows-taken) {
			return false
		}
		taken++
		return holds(taken - 1)
	}
}

// choose lists the rows that the sampler keeps.
func (s Source) choose(total int, holds func(int) bool) []int32 {
	keep := s.sampler(total, holds)
	var rows []int32
	for row := range total {
		if keep(row) {
			rows = append(rows, int32(row))
		}
	}
	return rows
}

// takeRows copies some rows.
func takeRows(data *datasets.Dataset, rows []int32) (*datasets.Dataset, error) {
	if data.Vertices > 0 {
		arcs := make([]datasets.Arc, len(rows))
		for k, row := range rows {
			ends, _ := data.X.Row(int(row))
			arcs[k] = datasets.Arc{From: ends[0], To: ends[1]}
		}
		return datasets.FromArcs(data.Vertices, arcs)
	}
	taken := &datasets.Dataset{}
	offsets := []int64{0}
	var indices []int32
	var values []float64
	for _, row := range rows {
		rowIndices, rowValues := data.X.Row(int(row))
		indices, values = append(indices, rowIndices...), append(values, rowValues...)
		offsets = append(offsets, int64(len(values)))
		taken.Labels = append(taken.Labels, data.Labels[row])
	}
	var err error
	if data.X.IsDense() {
		taken.X, err = datasets.NewDense(len(rows), width(data), values)
	} else {
		taken.X, err = datasets.NewCSR(width(data), offsets, indices, values)
	}
	return taken, err
}

// narrow keeps the features that are in the most rows, in their order. No other choice of so many keeps more
// nonzeros, and they are the ones for which threads contend. No value or label changes.
func narrow(data *datasets.Dataset, most int) (*datasets.Dataset, error) {
	if width(data) <= most {
		return data, nil
	}
	if data.Vertices > 0 {
		return mergeVertices(data, byFrequency(data.X.ColumnCounts()[:data.Vertices]), most)
	}
	return takeFeatures(data, mostFrequent(data, most))
}

// mostFrequent returns, in their order, so many features that are in the most rows.
func mostFrequent(data *datasets.Dataset, most int) []int32 {
	return slices.Sorted(slices.Values(byFrequency(data.X.ColumnCounts())[:most]))
}

// takeFeatures copies some features, which must ascend.
func takeFeatures(data *datasets.Dataset, kept []int32) (*datasets.Dataset, error) {
	most := len(kept)
	narrowed := &datasets.Dataset{Labels: data.Labels}
	var values []float64
	var err error
	if data.X.IsDense() {
		values = make([]float64, 0, len(data.Labels)*most)
		for i := range data.Labels {
			_, row := data.X.Row(i)
			for _, j := range kept {
				values = append(values, row[j])
			}
		}
		narrowed.X, err = datasets.NewDense(len(data.Labels), most, values)
		return narrowed, err
	}
	offsets := []int64{0}
	var indices []int32
	for i := range data.Labels {
		rowIndices, row := data.X.Row(i)
		for k, j := range rowIndices {
			if place, found := slices.BinarySearch(kept, j); found {
				indices, values = append(indices, int32(place)), append(values, row[k])
			}
		}
		offsets = append(offsets, int64(len(values)))
	}
	narrowed.X, err = datasets.NewCSR(most, offsets, indices, values)
	return narrowed, err
}

// byFrequency returns the features from the most frequent to the least. Of equals, the first comes first.
func byFrequency(counts []int32) []int32 {
	// In a subset most features are absent, and those need no sorting.
	var present, absent []int32
	for j, count := range counts {
		if count > 0 {
			present = append(present, int32(j))
		} else {
			absent = append(absent, int32(j))
		}
	}
	slices.SortFunc(present, func(a, b int32) int {
		return cmp.Or(cmp.Compare(counts[b], counts[a]), cmp.Compare(a, b))
	})
	return append(present, absent...)
}

// mergeVertices narrows a graph, in which to drop a vertex would be to drop its arcs. The ranked vertices are
// dealt in turn to so many new ones, which keeps every arc and keeps the hubs apart.
func mergeVertices(graph *datasets.Dataset, ranked []int32, vertices int) (*datasets.Dataset, error) {
	if vertices < 2 {
		return nil, errors.New("max_features must leave a graph two vertices")
	}
	merged := make([]int32, len(ranked))
	for rank, vertex := range ranked {
		merged[vertex] = int32(rank % vertices)
	}
	arcs := make([]datasets.Arc, len(graph.Labels))
	for k := range arcs {
		ends, _ := graph.X.Row(k)
		from, to := merged[ends[0]], merged[ends[1]]
		if from == to { // An arc must join two vertices.
			to = (to + 1) % int32(vertices)
		}
		arcs[k] = datasets.Arc{From: from, To: to}
	}
	return datasets.FromArcs(vertices, arcs)
}
