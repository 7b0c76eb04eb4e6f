package split

import (
	"slices"

	"github.com/vrbench/vrbench/internal/engine/steps"

	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/machine"
)

// A division gives each thread a range of the features, and finds the entries of a row that lie in it.
type division struct {
	p *objective.Problem

	// Thread k owns the features from bounds[k] to bounds[k+1]-1. A range may be empty.
	bounds []int

	// cuts has, row after row, where each thread's entries start, and then where the last row ends.
	// It is nil for dense rows, and for so many threads that the table would be large. Then a row is searched.
	cuts []int64
}

// mostTabledThreads keeps the table of cuts within a constant for each row.
const mostTabledThreads = 4

func divide(r *steps.Run) *division {
	p, threads := r.P, r.Threads
	d := &division{p: p, bounds: balance(p, threads, r.Update == steps.Dense)}
	if p.Dense || threads > mostTabledThreads {
		return d
	}
	d.cuts = machine.Alloc[int64](p.N*threads + 1)
	d.cuts[p.N*threads] = p.Offsets[p.N]
	r.Split(p.N, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			d.cuts[i*threads] = p.Offsets[i]
			for k := 1; k < threads; k++ {
				d.cuts[i*threads+k] = d.search(i, k)
			}
		}
	})
	return d
}

// balance returns the bounds of ranges that are equally much work, as far as a sample tells and a frequent
// feature allows. If every step writes every feature, they are equally wide.
func balance(p *objective.Problem, threads int, everyFeature bool) []int {
	var sample []int32
	var work []float64
	if !everyFeature && p.Stored > 0 {
		sample = sampleFeatures(p, max(1024, 64*threads))
		work = cumulativeWork(sample)
	}
	bounds := make([]int, threads+1)
	for k := 1; k < threads; k++ {
		bound := p.Cols * k / threads
		if sample != nil {
			at, _ := slices.BinarySearch(work, work[len(work)-1]*float64(k)/float64(threads))
			bound = int(sample[at])
		}
		// No cache line may have two owners.
		bounds[k] = min((bound+kernel.LineWords/2)/kernel.LineWords*kernel.LineWords, p.Cols)
	}
	bounds[threads] = p.Cols
	return bounds
}

// cumulativeWork returns the running total of what the sampled entries cost. An entry of a rare feature
// costs more, since that has left the cache by its next use. It shows as a wide gap in the sample.
func cumulativeWork(sample []int32) []float64 {
	const (
		missCost = 2.5    // Beyond the 1 of a hit.
		cached   = 30_000 // The entries after which about half of the lines have left the cache.
	)
	work := make([]float64, len(sample))
	var total float64
	for k := range sample {
		gap := sample[min(k+1, len(sample)-1)] - sample[max(k-1, 0)]
		betweenUses := float64(gap) / 2 * float64(len(sample)) // In entries.
		total += 1 + missCost*betweenUses/(betweenUses+cached)
		work[k] = total
	}
	return work
}

// sampleFeatures returns the features of so many entries, in ascending order.
func sampleFeatures(p *objective.Problem, count int) []int32 {
	const goldenRatio = 0.6180339887498949 // Its multiples are spread evenly, and fall in step with no row length.
	_, indices, _ := p.Matrix.Raw()
	indices = indices[p.Offsets[0]:p.Offsets[p.N]]
	sample := make([]int32, count)
	for k := range sample {
		multiple := float64(k) * goldenRatio
		sample[k] = indices[int((multiple-float64(int(multiple)))*float64(len(indices)))]
	}
	slices.Sort(sample)
	return sample
}

// countBelow returns how many of some ascending indices are less than bound.
// It is a binary search without the branches, which no processor could predict.
func countBelow(indices []int32, bound int) int {
	if len(indices) == 0 {
		return 0
	}
	first := 0
	for length := len(indices); length > 1; length -= length / 2 {
		below := (int(indices[first+length/2]) - bound) >> 63 // All ones if it is, and else 0.
		first += length / 2 & below
	}
	return first - (int(indices[first])-bound)>>63
}

// search returns where a thread's entries of row i start.
func (d *division) search(i, thread int) int64 {
	if d.p.Dense {
		return int64(i*d.p.Cols + d.bounds[thread])
	}
	indices, _ := d.p.Sparse(i)
	return d.p.Offsets[i] + int64(countBelow(indices, d.bounds[thread]))
}

// span returns the entries of row i that a thread owns.
func (d *division) span(i, thread int) kernel.Span {
	if d.cuts == nil {
		return kernel.Span{Start: d.search(i, thread), End: d.search(i, thread+1)}
	}
	at := i*(len(d.bounds)-1) + thread
	return kernel.Span{Start: d.cuts[at], End: d.cuts[at+1]}
}

// spans is span for many rows. Its loop is short, so that their misses in the table overlap.
func (d *division) spans(rows []int32, thread int, spans []kernel.Span) {
	if d.cuts == nil {
		for k, i := range rows {
			spans[k] = d.span(int(i), thread)
		}
		return
	}
	cuts, threads := d.cuts[thread:], len(d.bounds)-1
	for k, i := range rows {
		at := int(i) * threads
		spans[k] = kernel.Span{Start: cuts[at], End: cuts[at+1]}
	}
}

// columnCounts returns the number of rows that have each feature. The threads count their own.
func (d *division) columnCounts(r *steps.Run) []int32 {
	counts := machine.Alloc[int32](d.p.Cols)
	r.Each(func(thread int) {
		for i := range d.p.N {
			indices, _ := d.p.In(d.span(i, thread))
			for _, j := range indices {
				counts[j]++
			}
		}
	})
	return counts
}
