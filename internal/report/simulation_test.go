package report

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/testkit/invented"
)

// simulate returns a run of 20 variants, whose kth repetitions take seconds(k) on so many threads.
func simulate(t *testing.T, threads int, seconds func(round int) float64) invented.Experiment {
	t.Helper()
	var variants []string
	for k := range 20 {
		variants = append(variants, fmt.Sprintf("v%d: {}", k))
	}
	text := fmt.Sprintf("{data: {a: {}}, variants: {%s}, sweeps: {s: {threads: %d}}}",
		strings.Join(variants, ", "), threads)
	e := invented.New(t, text)
	for _, v := range e.Spec.Variants {
		times := make([]float64, 6)
		for round := range times {
			times[round] = seconds(round)
		}
		e.Ran(v.Name, threads, invented.Timed(times...)...)
	}
	return e
}

// noisy returns times about a level, with 2% of drift in the whole run and 5% of noise in each sample.
func noisy(random *rand.Rand, level float64) func(int) float64 {
	level *= math.Exp(0.02 * random.NormFloat64())
	return func(int) float64 { return level * math.Exp(0.05*random.NormFloat64()) }
}

func TestNoiseAloneIsSeldomFlagged(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	flagged, rows := 0, 0
	for trial := range 40 {
		threads := 1 + trial%2
		s := compare(simulate(t, threads, noisy(random, 1)), simulate(t, threads, noisy(random, 1))).Summaries[0]
		flagged = flagged + s.Faster + s.Slower
		rows += s.Common
	}
	if rows == 0 || flagged > rows/20 {
		t.Errorf("flagged %d of %d rows, want at most 5%%", flagged, rows)
	}
}

func TestSlowdownOfEveryBenchmarkIsFound(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	found, rows := 0, 0
	for range 20 {
		s := compare(simulate(t, 1, noisy(random, 1)), simulate(t, 1, noisy(random, 1.25))).Summaries[0]
		found, rows = found+s.Slower, rows+s.Common
	}
	if rows == 0 || 10*found < 9*rows {
		t.Errorf("found %d of %d rows, want at least 9 in 10", found, rows)
	}
}

func TestSlowdownOfEveryBenchmarkIsNotRescaled(t *testing.T) {
	before := simulate(t, 1, noisy(rand.New(rand.NewPCG(3, 3)), 1))
	after := simulate(t, 1, noisy(rand.New(rand.NewPCG(3, 3)), 1.25))
	c := compare(before, after)
	for _, row := range c.Benchmarks {
		if !near(row.Ratio, 1.25) {
			t.Errorf("%s: got ratio %v, want 1.25", row.Name, row.Ratio)
		}
	}
	if got := c.Summaries[0].GeometricMean; !near(got, 1.25) {
		t.Errorf("got a geometric mean of %v, want 1.25", got)
	}
}

func TestRoundsThatRiseAndFallTogetherWidenTheDrift(t *testing.T) {
	// The levels are ±0.5 in turn, so each run's level has variance 6 · 0.25/(4 · 3) = 1/8.
	swinging := func(round int) float64 { return math.Exp(float64(round % 2)) }
	got := compare(simulate(t, 1, swinging), simulate(t, 1, swinging)).Summaries[0].Drift
	if !near(got.Serial, math.Sqrt(2.0/8)) || got.Parallel != leastParallelDrift {
		t.Errorf("got drift %+v, want 0.5 on one thread and the least on several", got)
	}
}
