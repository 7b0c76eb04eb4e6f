package report

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/store"
)

// This file decides which benchmarks differ between two runs. All its arithmetic is on the
// logarithms of times. docs/comparing-machines.md gives the method with its measured error rates.

const (
	// falseDiscoveries is the expected share of false alarms among the rows that are flagged.
	falseDiscoveries = 0.1

	// The drift between two runs is taken to be at least this, as a standard deviation. Neither
	// run can show a state of the machine that lasted all through it. Threads that share
	// memory also depend on where the host has put their CPUs.
	leastSerialDrift   = 0.02
	leastParallelDrift = 0.10

	// typicalWeight is how many degrees of freedom the other rows' scatter counts for in a row's own.
	typicalWeight = 4
)

// A difference is one benchmark in two runs.
type difference struct {
	old, new benchmark

	ratio float64 // A trimmed geometric mean of the repetitions. Nothing rescales it.

	// scatter is the variance of that same mean that the repetitions show, with its degrees of freedom.
	scatter, freedom float64

	tested   bool        // False if there are too few repetitions, and then the rest is zero.
	interval metric.Span // Of the ratio.
	p        float64     // Two-sided, and not adjusted for the number of rows.
	differs  bool        // The verdict, which does allow for that number.
}

// parallel reports whether the benchmark ran on several threads or under MPI.
func (d *difference) parallel() bool { return d.old.cell.Threads > 1 || d.old.experiment.Manifest.MPI }

// drift has the standard deviations by which a whole run may be faster or slower than another.
type drift struct {
	Serial   float64 `json:"one_thread"`
	Parallel float64 `json:"several_threads"`
}

// findDifferences tests the benchmarks that both runs have.
func findDifferences(olds, news []benchmark) ([]*difference, drift) {
	byName := map[string]benchmark{}
	for _, b := range news {
		byName[b.name] = b
	}
	var all, serial, parallel []*difference
	for _, old := range olds {
		b, found := byName[old.name]
		// A solver that picks its method may have picked another, whose steps are other work.
		if !found || old.what == stepBenchmark && !metric.SameMethod(old.cell, b.cell) {
			continue
		}
		d := newDifference(old, b)
		all = append(all, d)
		if !d.tested {
			continue
		}
		if d.parallel() {
			parallel = append(parallel, d)
		} else {
			serial = append(serial, d)
		}
	}

	// Each group has its own drift, but false discoveries are controlled over both.
	var allowed drift
	allowed.Serial = test(serial, leastSerialDrift)
	allowed.Parallel = test(parallel, leastParallelDrift)

	// Each kind is a family of its own, so that the noisy threaded rows do not hide a change on one thread.
	flag(serial)
	flag(parallel)
	return all, allowed
}

// newDifference works out the ratio and its scatter. The interval and p are left to test, which needs all rows.
func newDifference(old, b benchmark) *difference {
	const fewest = 3
	var change estimate
	if sameWork(old.cell, b.cell) && slices.Equal(old.value.Rounds, b.value.Rounds) {
		// The seed, the draw and the tuning cancel, and only the machine is left.
		change = trimmedMean(logs(metric.Value{Reps: b.value.Reps}.Over(metric.Value{Reps: old.value.Reps})))
	} else {
		// Unpaired runs have independent errors, so their variances add.
		before, after := trimmedMean(logs(old.value)), trimmedMean(logs(b.value))
		change = estimate{
			mean: after.mean - before.mean, variance: after.variance + before.variance,
			freedom: min(after.freedom, before.freedom),
		}
	}
	return &difference{
		old: old, new: b, ratio: math.Exp(change.mean), scatter: change.variance, freedom: change.freedom,
		tested: min(len(old.value.Reps), len(b.value.Reps)) >= fewest,
	}
}

// logs returns the logarithm of each repetition.
func logs(v metric.Value) []float64 {
	values := make([]float64, len(v.Reps))
	for k, rep := range v.Reps {
		values[k] = math.Log(rep.Lo)
	}
	return values
}

// sameWork reports whether each repetition had the same seed and data in both cells.
func sameWork(a, b *metric.Cell) bool {
	if len(a.Samples) != len(b.Samples) {
		return false
	}
	for k := range a.Samples {
		first, second := &a.Samples[k], &b.Samples[k]
		if first.Seed != second.Seed || a.Record.DrawOf(first).Digest != b.Record.DrawOf(second).Digest {
			return false
		}
	}
	return true
}

// An estimate is a mean together with its own variance, so that no test can take the two from different statistics.
type estimate struct{ mean, variance, freedom float64 }

// trimmedMean leaves out the highest and the lowest fifth of the values, rounded to the nearest count, so that one
// disturbed sample in six neither makes nor hides a difference. The variance is Yuen's, and needs two values.
func trimmedMean(values []float64) estimate {
	sorted := slices.Sorted(slices.Values(values))
	n := len(sorted)
	cut := max(0, min((n+2)/5, (n-3)/2)) // From each end. No fewer than three values are left.

	// Winsorise: the values that are cut take the nearest one that is kept.
	for k := range cut {
		sorted[k], sorted[n-1-k] = sorted[cut], sorted[n-1-cut]
	}
	kept := float64(n - 2*cut)
	variance := stat.Variance(sorted, nil) * float64(n-1) / (kept * (kept - 1))
	return estimate{stat.Mean(sorted[cut:n-cut], nil), variance, kept - 1}
}

// test gives each of some like rows its interval and p, and returns the drift that it allowed for.
func test(rows []*difference, leastDrift float64) float64 {
	if len(rows) == 0 {
		return leastDrift
	}
	var scatters []float64
	var olds, news []benchmark
	for _, d := range rows {
		scatters = append(scatters, d.scatter)
		olds = append(olds, d.old)
		news = append(news, d.new)
	}
	typical := median(scatters)
	driftVariance := max(leastDrift*leastDrift, levelVariance(olds)+levelVariance(news))
	for _, d := range rows {
		// A few repetitions may agree by chance, so a row's scatter is drawn towards the typical one.
		freedom := d.freedom + typicalWeight
		scatter := (d.freedom*d.scatter + typicalWeight*typical) / freedom
		variance := scatter + driftVariance
		// Welch and Satterthwaite's degrees of freedom, with the drift taken as known.
		freedom = min(freedom*(variance/scatter)*(variance/scatter), 1000)
		t := distuv.StudentsT{Sigma: math.Sqrt(variance), Nu: freedom}
		margin := math.Exp(t.Quantile((1 + metric.Confidence) / 2))
		d.interval = metric.Span{Lo: d.ratio / margin, Hi: d.ratio * margin}
		d.p = 2 * t.Survival(math.Abs(math.Log(d.ratio)))
	}
	return math.Sqrt(driftVariance)
}

// levelVariance is how uncertain one run's overall speed is, to judge by how all its benchmarks
// rose and fell together from round to round. It never looks at the other run, so a
// slowdown of every benchmark alike cannot pass for drift.
func levelVariance(benchmarks []benchmark) float64 {
	const fewest = 8 // With fewer, a round's level is mostly the benchmarks' own scatter, which is counted already.

	// A round holds each benchmark's value in it, relative to that benchmark's median.
	rounds := map[int][]float64{}
	for _, b := range benchmarks {
		values := logs(b.value)
		centre := median(values)
		for k, v := range values {
			round := k * store.RoundsPerRep
			if b.value.Rounds != nil {
				round = b.value.Rounds[k]
			}
			rounds[round] = append(rounds[round], v-centre)
		}
	}
	var levels []float64
	for _, round := range rounds {
		if len(round) >= fewest {
			levels = append(levels, median(round))
		}
	}
	if len(levels) < 3 {
		return 0
	}
	return trimmedMean(levels).variance
}

// flag applies Benjamini and Hochberg's procedure, which allows for the number of rows.
func flag(rows []*difference) {
	slices.SortFunc(rows, func(a, b *difference) int { return cmp.Compare(a.p, b.p) })

	// Every row up to the last that meets its threshold is flagged, even one that misses its own.
	flagged := 0
	for k, d := range rows {
		if d.p <= falseDiscoveries*float64(k+1)/float64(len(rows)) {
			flagged = k + 1
		}
	}
	for _, d := range rows[:flagged] {
		d.differs = true
	}
}

// median needs at least one value, and leaves its argument as it is.
func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
