package e2e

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
	"github.com/vrbench/vrbench/solvers"
)

// smallData holds made-up files, and the script that writes them and their table of references.
const smallData = "testdata/small"

func readPath(tb testing.TB, path string, format datasets.Format) *datasets.Dataset {
	tb.Helper()
	data, _, err := datasets.ReadFile(path, datasets.ReadOptions{Format: format})
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

// A reference is a problem whose size and optimum were worked out with SciPy.
type reference struct {
	file      string
	loss      solvers.Loss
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
			file: line[0], loss: solvers.Loss(line[1]), normalize: line[2] == "yes", lambda: line[3],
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
	all := []solvers.Options{{}, {Threads: 2}, {Threads: 2, Writes: solvers.Split}, {Solver: "auto", Threads: 2}}
	if r.loss == solvers.VertexCover {
		wantOptimum(t, must(solvers.NewProblem(data, r.loss, 0)), r.optimum, all...)
		return
	}

	number, overRows := strings.CutSuffix(r.lambda, "/n")
	lambda := must(strconv.ParseFloat(number, 64))
	if overRows {
		lambda /= float64(n)
	}
	replicas := solvers.Options{Threads: 32, Simulate: true, Writes: solvers.Replica}
	all = append(all, replicas, solvers.Options{Solver: "saga"})
	if r.file == "sorted.svm" || strings.Contains(r.file, "real-sim") {
		// The rows are sorted by label, which is hard on the methods that divide them.
		replicas.Solver = "sdca"
		all = append(all, replicas, solvers.Options{Solver: "cvr-sync"}, solvers.Options{Solver: "d-saga"})
	} else {
		all = append(all, solvers.Options{Solver: "sdca"})
	}
	wantOptimum(t, must(solvers.NewProblem(data, r.loss, lambda)), r.optimum, all...)
}

func wantOptimum(t *testing.T, p *solvers.Problem, want float64, all ...solvers.Options) {
	t.Helper()
	optimum := must(p.Optimum(t.Context()))
	if math.Abs(optimum.Value-want) > 1e-12 || optimum.Bound > 1e-12 {
		t.Fatalf("certified %+v, want %v", optimum, want)
	}
	for _, o := range all {
		o.Optimum = &optimum
		r := must(solvers.Solve(t.Context(), p, o))
		if r.Status != solvers.Converged || math.Abs(p.Objective(r.Weights)-want) > 1.01e-10 {
			t.Errorf("%+v: %s at gap %g", o, r.Reason, r.Last().Gap)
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
		if r.loss != solvers.VertexCover {
			continue
		}
		// The table's graph is also published as an edge list.
		if path, ok := realdata.Find(t, "graphs/wordassociation-2011.csv.gz"); ok {
			p := must(solvers.NewProblem(readPath(t, path, datasets.Edges), r.loss, 0))
			wantOptimum(t, p, r.optimum, solvers.Options{Threads: 2})
		}
	}
}

func TestBadlyScaledDataUsesUpItsBudget(t *testing.T) {
	t.Parallel()
	paths := []string{filepath.Join(smallData, "unscaled.svm")}
	if path, ok := realdata.Find(t, "classic/cpusmall"); ok {
		paths = append(paths, path)
	}
	for _, path := range paths {
		p := must(solvers.NewProblem(readPath(t, path, ""), solvers.Squared, 1e-4))
		if r := must(solvers.Solve(t.Context(), p, solvers.Options{MaxPasses: 100})); r.Status != solvers.Budget {
			t.Errorf("%s: %s at gap %g", path, r.Reason, r.Last().Gap)
		}
	}
}

func TestAutoSolvesUnscaledData(t *testing.T) {
	if path, ok := realdata.Find(t, filepath.Join("everyday", "heart.txt")); ok {
		p := must(solvers.NewProblem(readPath(t, path, ""), solvers.Logistic, 1.0/270))
		wantOptimum(t, p, 0.353926196612359,
			solvers.Options{Solver: "auto"}, solvers.Options{Solver: "auto", Threads: 2})
	}
}

func TestAutoSolvesIllConditionedText(t *testing.T) {
	data := readPath(t, realdata.Path(t, filepath.Join("samples", "rcv1-vw-1000.gz")), "")
	data.Normalize()
	p := must(solvers.NewProblem(data, solvers.Squared, 1e-7))
	r := must(solvers.Solve(t.Context(), p, solvers.Options{Solver: "auto"}))
	if r.Status != solvers.Converged || r.Last().Passes > 150 {
		t.Errorf("auto %s after %v passes", r.Reason, r.Last().Passes)
	}
}
