package harness

import (
	"math"
	"testing"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/solvers"
)

func TestAClustersBudgetBoundsItsEstimatedPasses(t *testing.T) {
	w, err := (&workload.Loader{}).Load(workload.Recipe{
		Source: workload.Source{Name: "toy-ridge", Rows: 100, Features: 10}, Loss: solvers.Squared,
		Lambda: workload.Weight(1),
	})
	if err != nil {
		t.Fatal(err)
	}
	// Each of 8 workers has 1000 rows of 10 entries, so its pass takes 1 + 1 seconds.
	small := &smallCopy{Workload: w, rows: 8000}
	o := solvers.Options{Workers: 8, MaxSeconds: 30, Model: &solvers.Model{PerRow: 1e-3, PerNonzero: 1e-4}}
	if got := small.passesInBudget(o); math.Abs(got-15) > 1e-9 {
		t.Errorf("got %v passes in 30 s", got)
	}
}
