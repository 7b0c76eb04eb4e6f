//go:build peers

package main

import (
	"errors"
	"fmt"
	"math"
	"sort"

	"github.com/vrbench/vrbench/internal/data/workload"
)

// A rival is another tool's solver. Its settings are numbered from the loosest, and a fit repeats exactly.
type rival struct {
	name     string
	settings int // How many there are.
	describe func(setting int) string
	fit      func(setting int) (weights []float64, seconds float64, err error)
}

// newRivals returns the other tools' solvers, and a function that frees their memory and ends Python.
func newRivals(w *workload.Workload, python string) (all []rival, release func()) {
	linear := newLiblinear(w)
	learn := &sklearn{python: python, workload: w}

	// LIBLINEAR's settings are tolerances, eight to a decade. Its solver 0 is primal, and 7 is dual.
	tolerance := func(setting int) float64 { return math.Pow(10, -float64(setting)/8) }
	for _, solver := range []int{0, 7} {
		all = append(all, rival{
			name: fmt.Sprint("liblinear-s", solver), settings: 100,
			describe: func(setting int) string {
				return fmt.Sprintf("%s, -e %.2g", liblinearVersion, tolerance(setting))
			},
			fit: func(setting int) ([]float64, float64, error) { return linear.fit(solver, tolerance(setting)) },
		})
	}

	// For scikit-learn, a setting is the number of passes less one.
	for _, solver := range []string{"sag", "saga"} {
		all = append(all, rival{
			name: "sklearn-" + solver, settings: 1000,
			describe: func(setting int) string { return fmt.Sprintf("%s, %d passes", learn.version, setting+1) },
			fit:      func(setting int) ([]float64, float64, error) { return learn.fit(solver, setting+1) },
		})
	}
	return all, func() {
		linear.free()
		learn.stop()
	}
}

// loosest finds, by doubling and then bisection, the first setting whose weights are good enough. It
// assumes that all tighter settings are good too. The contender checks its weights again after every run.
func (r rival) loosest(good func(weights []float64) bool) (*contender, error) {
	var failure error
	reaches := func(setting int) bool {
		weights, _, err := r.fit(setting)
		failure = errors.Join(failure, err)
		// An error counts as reached, so that the search ends soon.
		return err != nil || good(weights)
	}
	lo, hi := 0, 16
	for hi < r.settings && !reaches(hi) {
		lo, hi = hi+1, min(2*hi, r.settings)
	}
	setting := lo + sort.Search(hi-lo, func(k int) bool { return reaches(lo + k) })

	c := &contender{name: r.name, threads: 1, setting: r.describe(setting)}
	c.run = func(int) (float64, error) {
		weights, seconds, err := r.fit(setting)
		if err == nil && !good(weights) {
			err = fmt.Errorf("missed the gap at %s", r.describe(setting))
		}
		return seconds, err
	}
	return c, failure
}

// signs returns the labels as ±1, with +1 for the larger one.
func signs(w *workload.Workload) []float64 {
	larger := math.Inf(-1)
	for _, label := range w.Labels {
		larger = max(larger, label)
	}
	all := make([]float64, len(w.Labels))
	for i, label := range w.Labels {
		all[i] = -1
		if label == larger {
			all[i] = 1
		}
	}
	return all
}
