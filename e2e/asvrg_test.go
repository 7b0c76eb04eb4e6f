//go:build linux

package e2e

import (
	"encoding/binary"
	"math"
	"os"
	"testing"
	"time"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/outside"
	"github.com/vrbench/vrbench/solvers"
)

// Another regulariser or sign would miss the weights, and another step or epoch the passes.
func TestReddisCodeReachesOurOptimumInOurPasses(t *testing.T) {
	adapter := os.Getenv("VRBENCH_ASVRG")
	if adapter == "" {
		t.Skip("it needs Reddi et al.'s code: set VRBENCH_ASVRG to the absolute path of your build of rivals/asvrg.cpp")
	}
	recipe := workload.Recipe{
		Source: workload.Source{Name: "zipf", Rows: 2000, Features: 3000, Seed: 1},
		Loss:   solvers.Logistic, Normalize: true,
	}
	if err := recipe.Lambda.UnmarshalText([]byte("2/n")); err != nil {
		t.Fatal(err)
	}
	w := must((&workload.Loader{Notef: t.Logf}).Load(recipe))
	o := solvers.Options{Step: 0.2, Target: 1e-11, MaxPasses: 300, Timeout: time.Minute}
	svrg := o
	svrg.Solver, svrg.Update, svrg.Sampling, svrg.Epoch = "svrg", solvers.Lazy, solvers.Uniform, 2
	ours := must(w.Solve(t.Context(), svrg))

	// A result has no weights, but the last reply ends with them.
	f := newFolder(t, nil)
	program := must(outside.Command{Args: []string{"sh", "-c", `"$0" | tee replies`, adapter}}.Find(f.dir))
	for _, mode := range []string{"LOCK_FREE", "LOCKED"} {
		for _, threads := range []int{1, 2} {
			o.Threads, o.Words = threads, map[string]string{"mode": mode}
			theirs := must(program.Solve(t.Context(), w, o, 0))
			passes, want := theirs.Last().Passes, ours.Last().Passes
			if theirs.Status != solvers.Converged || math.Abs(passes/want-1) > 0.15 {
				t.Errorf("%s on %d: %s after %v passes, want about %v", mode, threads, theirs.Reason, passes, want)
			}
			replies, weights := f.read("replies"), make([]float64, len(ours.Weights))
			must(binary.Decode(replies[len(replies)-8*len(weights):], binary.LittleEndian, weights))
			distance := 0.0
			for j, weight := range weights {
				distance = math.Hypot(distance, weight-ours.Weights[j])
			}
			// By strong convexity, each is within √(2·gap/λ) of the optimum.
			if limit := 2 * math.Sqrt(2*o.Target/w.Lambda); !(distance <= limit) {
				t.Errorf("%s on %d: the weights are %g from ours, want at most %g", mode, threads, distance, limit)
			}
			t.Logf("%s on %d: %v passes to our %v, and %.1g from our weights", mode, threads, passes, want, distance)
		}
	}
}
