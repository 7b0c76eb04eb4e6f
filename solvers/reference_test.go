package solvers

import (
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/testkit/realdata"
)

func readReal(tb testing.TB, name string, format datasets.Format) *datasets.Dataset {
	tb.Helper()
	if testing.Short() {
		tb.Skip("real data is slow")
	}
	data, _, err := datasets.ReadFile(realdata.Path(tb, name), datasets.ReadOptions{Format: format})
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

// references returns the lines of a table of sizes and optima that were worked out with SciPy.
func references(t *testing.T) [][]string {
	table := csv.NewReader(strings.NewReader(string(must(os.ReadFile(realdata.Path(t, "reference.tsv"))))))
	table.Comma = '\t'
	lines := must(table.ReadAll())
	if len(lines) < 2 {
		t.Fatal("the table has no line after its header")
	}
	return lines[1:]
}

func wantOptimum(t *testing.T, p *Problem, want float64, all ...Options) {
	t.Helper()
	optimum := must(p.Optimum(t.Context()))
	if math.Abs(optimum.Value-want) > 1e-12 || optimum.Bound > 1e-12 {
		t.Fatalf("certified %+v, want %v", optimum, want)
	}
	for _, o := range all {
		o.Optimum = &optimum
		if r := must(Solve(t.Context(), p, o)); r.Status != Converged || math.Abs(p.Objective(r.Weights)-want) > 1.01e-10 {
			t.Errorf("%s %s: %s at gap %g", o.Solver, describe(o), r.Reason, r.Last().Gap)
		}
	}
}

func TestReferenceOptima(t *testing.T) {
	for _, line := range references(t) {
		t.Run(line[0], func(t *testing.T) {
			data, loss := readReal(t, line[0], ""), Loss(line[1])
			n, d := data.X.Dims()
			if got := strconv.Itoa(n) + " " + strconv.Itoa(d) + " " + strconv.Itoa(data.X.Nonzeros()); got != strings.Join(line[4:7], " ") {
				t.Errorf("size %s, want %v", got, line[4:7])
			}
			if line[2] == "yes" {
				data.Normalize()
			}
			number, overRows := strings.CutSuffix(line[3], "/n")
			lambda, _ := strconv.ParseFloat(number, 64)
			if overRows {
				lambda /= float64(n)
			}
			all := []Options{{}, {Threads: 2}, {Threads: 32, Simulate: true, Writes: Replica}, {Solver: "saga"}}
			switch {
			case loss == VertexCover:
				all = all[:1]
				wantOptimum(t, must(NewProblem(readReal(t, "graphs/wordassociation-2011.csv.gz", datasets.Edges), loss, 0)), must(strconv.ParseFloat(line[7], 64)), Options{Threads: 2})
			case strings.Contains(line[0], "real-sim"): // Its rows are sorted by label.
				all = append(all, Options{Solver: "sdca", Threads: 32, Simulate: true, Writes: Replica}, Options{Solver: "cvr-sync"}, Options{Solver: "d-saga"})
			default:
				all = append(all, Options{Solver: "sdca"})
			}
			wantOptimum(t, must(NewProblem(data, loss, lambda)), must(strconv.ParseFloat(line[7], 64)), all...)
		})
	}
}

func TestBadlyScaledDataUsesUpItsBudget(t *testing.T) {
	p := must(NewProblem(readReal(t, "classic/cpusmall", ""), Squared, 1e-4))
	if r := must(Solve(t.Context(), p, Options{MaxPasses: 100})); r.Status != Budget {
		t.Errorf("%s at gap %g", r.Reason, r.Last().Gap)
	}
}

// For one arc, x = (u, u, 0) minimises 5(2u − 1)²/2 + 2u + u²/5.
func TestVertexCoverOfOneArc(t *testing.T) {
	f := &fixture{Problem: must(NewProblem(must(datasets.FromArcs(2, []datasets.Arc{{From: 0, To: 1}})), VertexCover, 0))}
	eachMethod(t, func(t *testing.T, m Method) {
		o := Options{Solver: m.Name, Target: 1e-13, MaxPasses: 1e4}
		if m.Distributed() || m.Name == "sdca" {
			if o.Validate(VertexCover) == nil {
				t.Error("accepted, although the method cannot keep x in the box")
			}
			return
		}
		tolerance := 1e-6
		if m.Inexact {
			tolerance = 0.05
		}
		wantNear(t, "weights", f.solve(t, o).Weights, []float64{8 / 20.4, 8 / 20.4, 0}, tolerance)
	})
}
