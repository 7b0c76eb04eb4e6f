package split

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/engine/steps"
	"github.com/vrbench/vrbench/internal/testkit/textbook"
)

// loggedSGD is SGD for one pass, which notes each thread's rows.
type loggedSGD struct {
	*Mode
	rows [][]int
}

func (a *loggedSGD) Epoch()                   { a.run.Steps(a.run.P.N) }
func (a *loggedSGD) Run(*steps.Thread, int64) { panic("split writes call the halves apart") }

func (a *loggedSGD) Read(t *steps.Thread, i int) float64 { return t.P.Slope(i, t.X.Margin(i)) }

func (a *loggedSGD) Write(t *steps.Thread, i int, slope float64) {
	a.rows[t.ID] = append(a.rows[t.ID], i)
	t.X.Step(i, t.Eta, slope, 0)
}

// Split writes are SGD in which a batch's margins are taken before the steps of the batch before it.
func TestSplitWritesAreDelayedSteps(t *testing.T) {
	const rows, features, eta = 211, 50, 0.4
	for _, density := range []float64{0.3, 1} {
		book := textbook.New(true, rows, features, density, 0.02)
		data, _ := book.Dataset()
		p, _ := objective.NewSquared(data, book.Lambda, objective.Alone{})
		for _, threads := range []int{2, 3, mostTabledThreads + 1} {
			monitor, _ := engine.NewMonitor(p, engine.Goal{Target: 1e-9, MaxPasses: 1})
			logged := &loggedSGD{rows: make([][]int, threads)}
			config := engine.Config{Threads: threads, PassLength: rows}
			engine.Run(t.Context(), p, config, func(e *engine.Engine) engine.Solver {
				run := steps.NewRun(e, steps.Config{
					Layout: steps.Gradients{}, Mean: steps.NoMean, Update: steps.Dense, Permute: true, Step: eta,
				})
				logged.Mode = New(run)
				run.Mode = logged.Mode
				logged.Begin(logged)
				return logged
			}, monitor)
			delay, _ := logged.Observed()
			batch := int(delay.Max+1) / 2

			history, visited := [][]float64{make([]float64, features)}, map[int]bool{}
			var delays, rounds, roundStart, roundEnd int
			for step := range rows {
				if step == roundEnd { // Rounds grow by as many batches as the first has.
					rounds++
					roundStart, roundEnd = step, step+rounds*probesPerRound*batch
				}
				i, seen := logged.rows[step%threads][step/threads], max(roundStart, (step/batch-1)*batch)
				slope := floats.Dot(book.Rows[i], history[seen]) - book.Labels[i]
				x := floats.ScaleTo(make([]float64, features), 1-eta*book.Lambda, history[step])
				floats.AddScaled(x, -eta*slope, book.Rows[i])
				history, visited[i] = append(history, x), true
				delays += step - seen
			}
			off := floats.Distance(monitor.Weights, history[rows], math.Inf(1))
			if !(off < 1e-13) || len(visited) != rows || batch < 2 || delay.Mean != float64(delays)/rows {
				t.Errorf("density %v, %d threads: off by %g, %d rows visited, delay %+v",
					density, threads, off, len(visited), delay)
			}
		}
	}
}

// skewed returns rows in which feature j has a frequency of about 1/(j + 10).
func skewed(t *testing.T, rows, features int) *objective.Problem {
	t.Helper()
	rng := rand.New(rand.NewPCG(1, 2))
	offsets, indices := []int64{0}, []int32{}
	for range rows {
		var row []int32
		for range 60 {
			row = append(row, int32(10*math.Pow(float64(features)/10, rng.Float64())-10))
		}
		slices.Sort(row)
		indices = append(indices, slices.Compact(row)...)
		offsets = append(offsets, int64(len(indices)))
	}
	x, err := datasets.NewCSR(features, offsets, indices, slices.Repeat([]float64{1}, len(indices)))
	if err != nil {
		t.Fatal(err)
	}
	p, err := objective.NewSquared(&datasets.Dataset{X: x, Labels: make([]float64, rows)}, 1, objective.Alone{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestSplitBalancesSkewedFeatures(t *testing.T) {
	p := skewed(t, 2000, 4000)
	counts := p.Matrix.ColumnCounts()
	for _, threads := range []int{2, 4, 8} {
		bounds := balance(p, threads, false)
		for k := range threads {
			var entries int32
			for _, count := range counts[bounds[k]:bounds[k+1]] {
				entries += count
			}
			// Equal widths would give the first thread 1.8 to 5 times its share.
			if share := float64(entries) * float64(threads) / float64(p.Stored); share < 0.5 || share > 1.4 {
				t.Errorf("thread %d of %d has %.2f times its share of the entries", k, threads, share)
			}
		}
	}
}

func TestCountBelow(t *testing.T) {
	indices := []int32{0, 2, 3, 7, 8, 9, 20, math.MaxInt32 - 1}
	for length := range len(indices) + 1 {
		for _, bound := range []int32{0, 1, 2, 3, 4, 8, 10, 20, 21, math.MaxInt32} {
			want, _ := slices.BinarySearch(indices[:length], bound)
			if got := countBelow(indices[:length], int(bound)); got != want {
				t.Errorf("%d of %v are below %d, want %d", got, indices[:length], bound, want)
			}
		}
	}
}
