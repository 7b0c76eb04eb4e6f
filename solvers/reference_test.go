package solvers

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/testkit/realdata"
)

// smallData holds made-up files, and the script that writes them and their table of references.
const smallData = "../testdata/small"

func readPath(tb testing.TB, path string, format datasets.Format) *datasets.Dataset {
	tb.Helper()
	data, _, err := datasets.ReadFile(path, datasets.ReadOptions{Format: format})
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

// readReal is for benchmarks, since it skips without the real data.
func readReal(b *testing.B, name string, format datasets.Format) *datasets.Dataset {
	b.Helper()
	if testing.Short() {
		b.Skip("real data is slow")
	}
	return readPath(b, realdata.Path(b, name), format)
}

// A reference is a problem whose size and optimum were worked out with SciPy.
type reference struct {
	file      string
	loss      Loss
	normalize bool
	lambda    string // A number, a number over n, or "-" for a loss that has none.
	size      string // Rows, features and nonzeros.
	optimum   float64
}

// references reads a table that has a header, and then a reference on each line.
func references(t *testing.T, path string) []reference {
	t.Helper()
	table := csv.NewReader(strings.NewReader(string(must(os.ReadFile(path)))))
	table.Comma = '\t'
	lines := must(table.ReadAll())
	if len(lines) < 2 {
		t.Fatal("the table has no line after its header")
	}
	var all []reference
	for _, line := range lines[1:] {
		all = append(all, reference{
			file: line[0], loss: Loss(line[1]), normalize: line[2] == "yes", lambda: line[3],
			size: strings.Join(line[4:7], " "), optimum: must(strconv.ParseFloat(line[7], 64)),
		})
	}
	return all
}

// check reads the reference's file from path, and wants its optimum from the certificate and from several solvers.
func (r reference) check(t *testing.T, path string) {
	data := readPath(t, path, "")
	n, d := data.X.Dims()
	if got := fmt.Sprint(n, d, data.X.Nonzeros()); got != r.size {
		t.Errorf("size %s, want %s", got, r.size)
	}
	if r.normalize {
		data.Normalize()
	}
	if r.loss == VertexCover {
		wantOptimum(t, must(NewProblem(data, r.loss, 0)), r.optimum, Options{}, Options{Threads: 2},
			Options{Threads: 2, Writes: Split}, Options{Solver: "auto", Threads: 2})
		return
	}

	number, overRows := strings.CutSuffix(r.lambda, "/n")
	lambda := must(strconv.ParseFloat(number, 64))
	if overRows {
		lambda /= float64(n)
	}
	all := []Options{{}, {Threads: 2}, {Threads: 32, Simulate: true, Writes: Replica}, {Solver: "saga"}}
	all = append(all, Options{Threads: 2, Writes: Split}, Options{Solver: "auto", Threads: 2})
	if r.file == "sorted.svm" || strings.Contains(r.file, "real-sim") {
		// The rows are sorted by label, which is hard on the methods that divide them.
		all = append(all, Options{Solver: "sdca", Threads: 32, Simulate: true, Writes: Replica},
			Options{Solver: "cvr-sync"}, Options{Solver: "d-saga"})
	} else {
		all = append(all, Options{Solver: "sdca"})
	}
	wantOptimum(t, must(NewProblem(data, r.loss, lambda)), r.optimum, all...)
}

func wantOptimum(t *testing.T, p *Problem, want float64, all ...Options) {
	t.Helper()
	optimum := must(p.Optimum(t.Context()))
	if math.Abs(optimum.Value-want) > 1e-12 || optimum.Bound > 1e-12 {
		t.Fatalf("certified %+v, want %v", optimum, want)
	}
	for _, o := range all {
		o.Optimum = &optimum
		r := must(Solve(t.Context(), p, o))
		if r.Status != Converged || math.Abs(p.Objective(r.Weights)-want) > 1.01e-10 {
			t.Errorf("%s %s: %s at gap %g", o.Solver, describe(o), r.Reason, r.Last().Gap)
		}
	}
}

func TestReferenceOptima(t *testing.T) {
	for _, r := range references(t, filepath.Join(smallData, "reference.tsv")) {
		t.Run(r.file, func(t *testing.T) { r.check(t, filepath.Join(smallData, r.file)) })
	}

	table, ok := realdata.Find(t, "reference.tsv")
	if !ok {
		return
	}
	for _, r := range references(t, table) {
		if path, ok := realdata.Find(t, r.file); ok {
			t.Run(r.file, func(t *testing.T) { r.check(t, path) })
		}
		if r.loss != VertexCover {
			continue
		}
		// The table's graph is also published as an edge list.
		if path, ok := realdata.Find(t, "graphs/wordassociation-2011.csv.gz"); ok {
			p := must(NewProblem(readPath(t, path, datasets.Edges), r.loss, 0))
			wantOptimum(t, p, r.optimum, Options{Threads: 2})
		}
	}
}

func TestBadlyScaledDataUsesUpItsBudget(t *testing.T) {
	paths := []string{filepath.Join(smallData, "unscaled.svm")}
	if path, ok := realdata.Find(t, "classic/cpusmall"); ok {
		paths = append(paths, path)
	}
	for _, path := range paths {
		p := must(NewProblem(readPath(t, path, ""), Squared, 1e-4))
		if r := must(Solve(t.Context(), p, Options{MaxPasses: 100})); r.Status != Budget {
			t.Errorf("%s: %s at gap %g", path, r.Reason, r.Last().Gap)
		}
	}
}

// For one arc, x = (u, u, 0) minimises 5(2u − 1)²/2 + 2u + u²/5.
func TestVertexCoverOfOneArc(t *testing.T) {
	arc := must(datasets.FromArcs(2, []datasets.Arc{{From: 0, To: 1}}))
	f := &fixture{Problem: must(NewProblem(arc, VertexCover, 0))}
	eachMethod(t, func(t *testing.T, m Method) {
		o := Options{Solver: m.Name, Target: 1e-13, MaxPasses: 1e4}
		if m.Distributed() || m.Kind == DualSteps || m.Unconstrained {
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
