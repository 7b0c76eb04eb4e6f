package solvers

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/data/catalog"
	"github.com/vrbench/vrbench/internal/data/synth"
	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/testkit/realdata"
)

func generate(model synth.Model, shape synth.Shape) *datasets.Dataset {
	rows := make([]int, shape.Rows)
	for i := range rows {
		rows[i] = i
	}
	return must(model.Generate(shape, 1, rows))
}

// perNonzero reports the median, over runs to the default target, of the time for a nonzero in a pass, set-up included.
func perNonzero(b *testing.B, data *datasets.Dataset, o Options) {
	data.Normalize()
	p := must(NewProblem(data, Logistic, 1/float64(len(data.Labels))))
	o.Optimum = new(must(p.Optimum(b.Context())))
	var times []float64
	var r *Result
	for b.Loop() {
		r = must(Solve(b.Context(), p, o))
		times = append(times, 1e9*r.Last().Seconds/r.Last().Passes/float64(data.X.Nonzeros()))
	}
	slices.Sort(times)
	b.ReportMetric(0, "ns/op") // It would include the evaluations.
	b.ReportMetric(times[len(times)/2], "ns/nonzero")
	b.ReportMetric(float64(r.Memory), "B/run")
}

func BenchmarkNewsgroups(b *testing.B) {
	data, _, err := datasets.ReadFile(realdata.Path(b, "text/newsgroups.bz2"), datasets.ReadOptions{})
	if err != nil {
		b.Fatal(err)
	}
	perNonzero(b, data, Options{Update: Sparse, Writes: Racy})
}

// BenchmarkRows takes the rcv1 stand-in to ten times its rows, which is out of cache.
func BenchmarkRows(b *testing.B) {
	rcv1, _, _ := catalog.Lookup("rcv1")
	for _, factor := range []int{1, 10} {
		shape := rcv1.Shape
		shape.Rows *= factor
		data := generate(rcv1.Model, shape)
		for _, solver := range []string{"svrg", "saga", "sdca"} {
			b.Run(fmt.Sprintf("solver=%s/rows=%d", solver, shape.Rows), func(b *testing.B) {
				perNonzero(b, data, Options{Solver: solver})
			})
		}
		for _, o := range []Options{{Solver: "svrg", Writes: Split}, {Solver: "newton"}, {Solver: "auto"}} {
			o.Threads = 2
			b.Run(fmt.Sprintf("solver=%s/writes=%s/threads=2/rows=%d", o.Solver, o.Writes, shape.Rows),
				func(b *testing.B) { perNonzero(b, data, o) })
		}
	}
}

// BenchmarkStorage shows from what share of nonzeros dense rows are faster.
func BenchmarkStorage(b *testing.B) {
	for _, percent := range []int{15, 30, 50} {
		shape := synth.Shape{Rows: 10_000, Features: 200, Nonzeros: float64(2 * percent)}
		sparse := generate(synth.Sparse{Labels: synth.Labels{Sharpness: 4}}, shape)
		dense := &datasets.Dataset{X: sparse.X.ToDense(), Labels: sparse.Labels}
		b.Run(fmt.Sprintf("nonzeros=%d%%/storage=csr", percent), func(b *testing.B) {
			perNonzero(b, sparse, Options{})
		})
		b.Run(fmt.Sprintf("nonzeros=%d%%/storage=dense", percent), func(b *testing.B) {
			perNonzero(b, dense, Options{})
		})
	}
}

// medianStretch returns the medians of the phases of stretches on each of some options, which take turns.
// It keeps the rounds in which the threads were as near to each other as in any.
func medianStretch(b *testing.B, p *Problem, steps int, all ...Options) []Phases {
	type round struct {
		latency time.Duration
		phases  []Phases
	}
	var rounds []round
	from := slices.Repeat([]float64{1e-3}, p.p.Cols)
	defer engine.HoldCollector()() // So that no memory goes back to the system between runs.
	for b.Loop() {
		var one round
		for _, o := range all {
			o.Sampling, o.Step, o.Stretch = Uniform, 0.1/p.smoothness, &Stretch{From: from, Steps: int64(steps)}
			runtime.GC()
			r := must(Solve(b.Context(), p, o))
			one = round{max(one.latency, r.Latency), append(one.phases, r.Phases)}
		}
		rounds = append(rounds, one)
	}
	nearest := slices.MinFunc(rounds, func(a, b round) int { return cmp.Compare(a.latency, b.latency) }).latency
	rounds = slices.DeleteFunc(rounds, func(r round) bool { return r.latency > 2*nearest })
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(nearest), "latency-ns")

	medians := make([]Phases, len(all))
	for k := range medians {
		var setup, gradients, steps []float64
		for _, r := range rounds {
			p := r.phases[k]
			setup, gradients, steps = append(setup, p.Setup), append(gradients, p.Gradients), append(steps, p.Steps)
		}
		median := func(s []float64) float64 { return slices.Sorted(slices.Values(s))[len(s)/2] }
		medians[k] = Phases{Setup: median(setup), Gradients: median(gradients), Steps: median(steps)}
	}
	return medians
}

// BenchmarkSecondThread gives what each phase of SVRG gains from it, at the published sizes.
func BenchmarkSecondThread(b *testing.B) {
	for _, name := range []string{
		"rcv1", "real-sim", "news20", "url", "rcv1-full", "mania-logistic", "wordassociation-2011", "eswiki-2013",
	} {
		b.Run("data="+name, func(b *testing.B) {
			p := standIn(name, 1)
			one := Options{Update: Sparse, Writes: CAS, Threads: 1}
			two := Options{Update: Sparse, Writes: CAS, Threads: 2}
			phases := medianStretch(b, p, min(p.p.N, 200_000), one, two)
			b.ReportMetric(phases[0].Setup*1e3, "setup-ms")
			b.ReportMetric(phases[0].Gradients*1e3, "gradient-ms")
			b.ReportMetric(phases[0].Setup/phases[1].Setup, "setup-gain")
			b.ReportMetric(phases[0].Gradients/phases[1].Gradients, "gradient-gain")
			b.ReportMetric(phases[0].Steps/phases[1].Steps, "step-gain")
		})
	}
}

// BenchmarkTwins sets the cost of SGD's step beside SVRG's, which must be no cheaper, under each update and policy.
func BenchmarkTwins(b *testing.B) {
	p := standIn("rcv1", 1)
	for update, steps := range map[Update]int{Dense: 500, Sparse: 40_000} {
		for _, writes := range []Writes{Racy, CAS, Lock, RWLock} {
			for threads := 1; threads <= 2; threads++ {
				b.Run(fmt.Sprintf("update=%s/writes=%s/threads=%d", update, writes, threads), func(b *testing.B) {
					svrg := Options{Update: update, Writes: writes, Threads: threads, Epoch: 2}
					sgd := Options{Solver: "sgd", Update: update, Writes: writes, Threads: threads}
					decaying := sgd
					decaying.Words = words{"decay": "sqrt"}
					for k, phases := range medianStretch(b, p, steps, svrg, sgd, decaying) {
						name := []string{"svrg", "sgd", "decaying"}[k]
						b.ReportMetric(phases.Steps*1e9/float64(steps), name+"-ns/step")
					}
				})
			}
		}
	}
}

// BenchmarkStretch gives the median ratio of a run's time as a stretch of 25 ms rebuilds it to its whole time.
// It keeps the pairs of runs that had like latencies throughout.
func BenchmarkStretch(b *testing.B) {
	for _, c := range []struct {
		data  string
		share float64
		o     Options
	}{
		{"rcv1", 1, Options{Update: Lazy, Writes: CAS, MaxPasses: 15}},
		{"rcv1", 1, Options{Update: Lazy, Writes: RWLock, MaxPasses: 15}},
		{"rcv1", 0.25, Options{Update: Dense, Writes: Racy, MaxPasses: 15}},
		{"news20", 0.25, Options{Update: Sparse, Writes: CAS, MaxPasses: 9}},
		{"eswiki-2013", 0.01, Options{Update: Sparse, Writes: CAS, MaxPasses: 9}},
	} {
		p, o := standIn(c.data, c.share), c.o
		o.Sampling, o.Epoch, o.Optimum = Uniform, 2, new(must(p.Optimum(b.Context())))
		from := must(Solve(b.Context(), p, Options{MaxPasses: 2, Optimum: o.Optimum})).Weights
		gradients := func(r *Result) float64 { return r.Last().Passes - float64(r.Last().Steps)/float64(p.p.N) }
		for o.Threads = 1; o.Threads <= 2; o.Threads++ {
			name := fmt.Sprintf("data=%s/update=%s/writes=%s/threads=%d", c.data, o.Update, o.Writes, o.Threads)
			b.Run(name, func(b *testing.B) {
				var ratios []float64
				for b.Loop() {
					whole, short := must(Solve(b.Context(), p, o)), o
					steps := float64(whole.Last().Steps)
					short.Stretch = &Stretch{From: from, Steps: int64(steps * 0.025 / whole.Phases.Steps)}
					r := must(Solve(b.Context(), p, short))
					if o.Threads > 1 && max(whole.Probes[0].Most, r.Probes[0].Most) > 3*min(whole.Latency, r.Latency) {
						continue
					}
					rebuilt := r.Phases.Setup + r.Phases.Gradients*gradients(whole)/gradients(r) +
						r.Phases.Steps*steps/float64(r.Last().Steps)
					ratios = append(ratios, rebuilt/whole.Last().Seconds)
				}
				if slices.Sort(ratios); len(ratios) > 0 {
					b.ReportMetric(ratios[len(ratios)/2], "rebuilt/whole")
				}
				b.ReportMetric(0, "ns/op")
			})
		}
	}
}
