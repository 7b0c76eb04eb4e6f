package e2e

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/perf/benchfmt"

	"github.com/vrbench/vrbench/experiments"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/store"
)

const awkwardSpec = `title: "</title><script>a & b \\input{x} 語 😀\u0001"
data: {zipf: {rows: 300, features: 100, label: "100% <b>"}}
variants:
  a: {solver: svrg, label: "=SUM(1)\nBenchmarkX 1 1 sec/op"}
  wild: {solver: svrg, step: 1e9/L}
  late: {solver: svrg, stop: {deadline: 1ns}}
sweeps: {measured: {threads: [1, 2]}, simulated: {threads: [1, 8], variants: a}}
panels: [{x: passes}, {x: threads, y: [speedup, seconds]},
  {x: variant, y: passes}, {sweep: simulated, x: delay, y: passes}]
table: {columns: [seconds, rate, steadiness, memory, delay]}
claims: {c: {says: <script>, of: {variant: wild, metric: seconds}, over: {variant: late}, at_most: 1}}
`

func (f folder) benchmarks(file string) map[string]int {
	f.t.Helper()
	counts := map[string]int{}
	for r := benchfmt.NewReader(bytes.NewReader(f.read(file)), file); r.Scan(); {
		result, ok := r.Result().(*benchfmt.Result)
		if !ok || !regexp.MustCompile(`/threads=\d+$`).Match(result.Name) {
			f.t.Fatalf("%v", r.Result())
		}
		counts[string(result.Name)]++
	}
	return counts
}

func TestUsersTextStaysTextAndBadRunsStayVisible(t *testing.T) {
	t.Parallel()
	f := newFolder(t, map[string]string{"s.yaml": awkwardSpec})
	f.succeed("vrbench", "run", "s.yaml", "--format", "pdf,svg,png,tex", "--panels", "--width", "column")
	var texts string
	for svg := xml.NewDecoder(bytes.NewReader(f.read("figures/s.svg"))); ; {
		token, err := svg.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			texts += string(text)
		}
	}
	wanted := []string{"<script>a & b", "100% <b> (synthetic)", "diverged", "timed out", "simulated threads"}
	for _, want := range wanted {
		if !strings.Contains(texts, want) {
			t.Errorf("the figure lacks %q", want)
		}
	}
	for file, unwanted := range map[string]string{
		"index.html":  `(?s)<script.*<script|<b>|(src|href)="http`,
		"s.tex":       `\\input|100% <|NaN|\de-\d+pt`,
		"s-table.tex": "100% ",
		"s.csv":       ",=SUM",
		"s.svg":       "NaN|Inf",
	} {
		if found := regexp.MustCompile(unwanted).Find(f.read("figures/" + file)); found != nil {
			t.Errorf("%s has %s", file, found)
		}
	}
	if _, err := csv.NewReader(bytes.NewReader(f.read("figures/s.csv"))).ReadAll(); err != nil {
		t.Error(err)
	}
	if size, err := png.DecodeConfig(bytes.NewReader(f.read("figures/s-panel4.png"))); err != nil || size.Width != 660 {
		t.Errorf("%+v, %v", size, err)
	}
	if !bytes.Contains(f.read("figures/s.pdf"), []byte("/FontFile2")) {
		t.Error("the PDF embeds no font")
	}
	for name, count := range f.benchmarks("results/bench.txt") {
		strayTarget := strings.HasPrefix(name, "TimeToTarget") && !strings.Contains(name, "/variant=a/")
		if count < 4 || count > 12 || strayTarget || strings.Contains(name, "threads=8") {
			t.Errorf("%d samples of %s", count, name)
		}
	}
}

func TestBenchmarkNamesFollowTheWorkAndNotTheMachine(t *testing.T) {
	const text = "data: {rcv1: {rows: 100}}\nvariants: {svrg: }\nsweeps: {measured: {threads: [1, 2]}}\n"
	f := newFolder(t, map[string]string{
		"s.yaml":     text,
		"other.yaml": "name: s\n" + strings.Replace(text, "100", "101", 1),
	})
	run := func(args ...string) map[string]int {
		dir := filepath.Base(t.TempDir())
		f.succeed("vrbench", append([]string{"run", "--format", "svg", "--results", dir}, args...)...)
		return f.benchmarks(dir + "/bench.txt")
	}
	base := run("s.yaml")
	for _, unlike := range []map[string]int{run("s.yaml", "--profile", "paper"), run("other.yaml")} {
		for name := range unlike {
			if base[name] > 0 {
				t.Errorf("unlike work shares the name %s", name)
			}
		}
	}
	t.Setenv("GOMAXPROCS", "1")
	small := run("s.yaml", "--deadline", "1h")
	for name := range small {
		if base[name] == 0 || !strings.Contains(name, "rcv1-standin") {
			t.Errorf("%s is not among %v", name, base)
		}
	}
	if len(small) != 2 {
		t.Errorf("on one CPU: %v", small)
	}
}

func TestReferenceRunOpensWholeAndRedraws(t *testing.T) {
	t.Parallel()
	all, err := metric.Load(store.Open("results/reference", t.Errorf))
	check(t, err)
	for _, file := range must(experiments.Specs.ReadDir(".")) {
		if !slices.ContainsFunc(all, func(e *metric.Experiment) bool { return e.Spec.Name+".yaml" == file.Name() }) {
			t.Errorf("it lacks %s", file.Name())
		}
	}
	for _, e := range all {
		for _, c := range e.Cells {
			reps := e.Spec.SweepNamed(c.Sweep).Reps
			if len(c.Samples) < min(reps, cmp.Or(e.Spec.FigureReps, reps)) && c.Threads <= e.Manifest.Machine.CPUs {
				t.Errorf("%s, %+v: %s", e.Spec.Name, c.Cell, c.Skipped)
			}
		}
	}
	if testing.Short() {
		return
	}
	here, _ := os.Getwd()
	f, committed := newFolder(t, nil), folder{t, here}
	for _, dir := range []string{"a", "b"} {
		f.succeed("vrbench", "plot", filepath.Join(here, "results/reference"), "--figures", dir, "--format", "svg,pdf")
	}
	for _, file := range committed.glob("figures/reference/[^.]*") {
		if name := filepath.Base(file); !bytes.Equal(f.read("a/"+name), f.read("b/"+name)) {
			t.Errorf("two drawings of %s differ", name)
		}
	}
	for _, name := range []string{"de-fig1.csv", "de-table1.csv", "datasets.csv"} {
		if !bytes.Equal(f.read("a/"+name), committed.read("figures/reference/"+name)) {
			t.Errorf("%s is not what the records give", name)
		}
	}
	committed.succeed("go", "tool", "-n", "benchstat") // Any download is reported here, not as a warning.
	table, warnings := committed.succeed("go", "tool", "benchstat", "results/reference/bench.txt")
	if warnings != "" || !strings.Contains(table, "±") {
		t.Errorf("benchstat: %s\n%s", warnings, table)
	}
	for name, lines := range committed.benchmarks("results/reference/bench.txt") {
		if lines < metric.FewestLines {
			t.Errorf("%s has %d lines, from which benchstat can tell no difference", name, lines)
		}
	}
}
