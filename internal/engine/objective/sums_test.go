package objective

import (
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/datasets"
)

// skewedRows has whole values, so that sums are exact in any order. Low features are frequent, and some rows empty.
func skewedRows(t *testing.T, n, d int) *Problem {
	rng := rand.New(rand.NewPCG(1, uint64(d)))
	offsets, indices, values := []int64{0}, []int32{}, []float64{}
	for range n {
		var row []int32
		for range rng.IntN(20) {
			row = append(row, int32(rng.IntN(1+rng.IntN(d))))
		}
		for _, j := range slices.Compact(slices.Sorted(slices.Values(row))) {
			indices, values = append(indices, j), append(values, float64(1+rng.IntN(9)))
		}
		offsets = append(offsets, int64(len(indices)))
	}
	matrix, err := datasets.NewCSR(d, offsets, indices, values)
	if err != nil {
		t.Fatal(err)
	}
	return &Problem{Rows: NewRows(matrix)}
}

func together(threads int) Each {
	return func(task func(int)) {
		var group sync.WaitGroup
		for thread := range threads {
			group.Go(func() { task(thread) })
		}
		group.Wait()
	}
}

func halves(n int, work func(lo, hi int)) {
	work(0, n/2)
	work(n/2, n)
}

func TestSumsMatchOneVectorAndAreBoundedByTheEntries(t *testing.T) {
	for _, d := range []int{30, 1500, 50_001} {
		p := skewedRows(t, 500, d)
		want := make([]float64, d)
		for i := range p.Count {
			p.Each(i, func(j int, v float64) { want[j] += float64(i) * v })
		}
		for _, threads := range []int{2, 3, 16, 64, 600} {
			sums, got, words := p.NewSums(threads, together(threads)), make([]float64, d), 0
			if !slices.Equal(sums.ColumnCounts(halves), p.Matrix.ColumnCounts()) {
				t.Errorf("%d threads miscount %d columns", threads, d)
			}
			for thread := range threads {
				lo, hi := p.Range(thread, threads)
				sums.Of(thread).Expect(lo, hi)
				for i := lo; i < hi; i++ {
					sums.Of(thread).Add(i, float64(i))
				}
				words += len(sums.Of(thread).words)
			}
			for range 2 { // The second finds nothing left.
				sums.Collect(halves, func(first int, total []float64) { floats.Add(got[first:][:len(total)], total) })
			}
			if !slices.Equal(got, want) || words > max(p.Stored, 2*d) {
				t.Errorf("%d threads on %d features have a wrong sum, or take %d words", threads, d, words)
			}
		}
	}
}

func TestFeaturesAreRenumberedByFirstUseOnAnyThreads(t *testing.T) {
	const d = 20_003
	p := skewedRows(t, 1000, d)
	var want []int32
	seen := map[int32]bool{}
	all := slices.Clone(p.indices)
	for j := range int32(d) {
		all = append(all, j)
	}
	for _, j := range all {
		if !seen[j] {
			want, seen[j] = append(want, j), true
		}
	}
	for _, threads := range []int{1, 2, 7, 64} {
		inner, numbering := p.Renumbered(threads, together(threads))
		same := slices.EqualFunc(inner.indices, p.indices, func(k, j int32) bool { return want[k] == j })
		if !slices.Equal(numbering.kept, want) || !same {
			t.Errorf("%d threads number the features otherwise", threads)
		}
	}
}
