// Package median has the rule by which built-in and outside solvers are timed alike. A run of a few milliseconds
// is at the mercy of one interruption, so a sample is the median of several.
package median

import (
	"cmp"
	"slices"
)

// A sample has as many runs as fill SampleSeconds, up to MostRuns.
const (
	SampleSeconds = 0.05
	MostRuns      = 9
)

// Of repeats a first run until an odd number of them fill a sample. It returns the one of median length, and
// their number. A repeat that is not alike is left out, and ends the series.
func Of[Run any](
	first Run, seconds func(Run) float64, repeat func() (run Run, alike bool, err error),
) (median Run, count int, err error) {
	runs, total := []Run{first}, seconds(first)
	for len(runs)%2 == 0 || total < SampleSeconds && len(runs) < MostRuns {
		run, alike, err := repeat()
		if err != nil {
			return median, 0, err
		}
		if !alike {
			break
		}
		runs = append(runs, run)
		total += seconds(run)
	}
	slices.SortFunc(runs, func(a, b Run) int { return cmp.Compare(seconds(a), seconds(b)) })
	return runs[len(runs)/2], len(runs), nil
}
