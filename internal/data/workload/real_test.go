package workload

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/testkit/realdata"
	"github.com/vrbench/vrbench/solvers"
)

// The official file has twenty classes, and a copy that is passed around has two.
func TestNewsgroupsIsTheSameInEitherForm(t *testing.T) {
	var official, grouped strings.Builder
	for i := range 15_935 {
		class := 1 + i%20
		fmt.Fprintf(&official, "%d %d:1 62061:2\n", class, 1+i)
		fmt.Fprintf(&grouped, "%+d %d:1 62061:2\n", map[bool]int{false: -1, true: 1}[class > 10], 1+i)
	}
	var digests []string
	for name, text := range map[string]string{"news20": official.String(), "newsgroups": grouped.String()} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		facts := load(t, dir, Source{Name: "newsgroups"}).Facts
		if digests = append(digests, facts.Digest); facts.Kind != Real {
			t.Errorf("%s is %+v", name, facts)
		}
	}
	if digests[0] != digests[1] {
		t.Error("the two differ")
	}
}

func TestSetsThatNoPaperUsedHaveNoStandIn(t *testing.T) {
	for name, folder := range map[string]string{"newsgroups": "text", "w8a": "classic", "cnr-2000": "graphs"} {
		for source, want := range map[string]string{name: "data fetch " + name, name + "-standin": "no such name"} {
			if _, err := (&Loader{}).Data(Source{Name: source}); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: got %v, want %q", source, err, want)
			}
		}
		if dir, ok := realdata.Find(t, folder); ok {
			facts := load(t, dir, Source{Name: name}).Facts
			if facts.Kind != Real || facts.Rows != facts.PublishedRows {
				t.Errorf("%+v", facts)
			}
		}
	}
}

// A lesson is what there is to learn from some data, on unit rows at λ = 2/n with a fifth of them held out.
type lesson struct {
	gain, testError float64
	sgd             float64 // The gap after ten passes at a constant step.
	svrg            float64 // The passes to a gap of 1e-10.
}

func lessonOf(t *testing.T, s Source) lesson {
	t.Helper()
	s.Seed = 1
	w, err := (&Loader{Notef: t.Logf}).LoadCertified(t.Context(),
		Recipe{Source: s, Loss: solvers.Logistic, Lambda: WeightOverRows(2), Normalize: true, Holdout: 0.2})
	if err != nil {
		t.Fatal(err)
	}
	run := func(o solvers.Options, stepOverL float64) *solvers.Result {
		o.Update, o.Sampling, o.Step = solvers.Sparse, solvers.Uniform, stepOverL/w.Problem.Smoothness()
		r, err := w.Solve(t.Context(), o)
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
	svrg := run(solvers.Options{Solver: "svrg", Epoch: 2}, 0.25)
	sgd := run(solvers.Options{Solver: "sgd", MaxPasses: 10}, 0.06)
	return lesson{svrg.Trace[0].Gap, svrg.Last().TestError, sgd.Last().Gap, svrg.Last().Passes}
}

// The lessons are those of real files, against which they are checked where those are present.
func TestStandInsHaveAsMuchToLearnAsRealData(t *testing.T) {
	for _, c := range []struct {
		file    string
		standIn Source
		want    lesson
	}{
		{"samples/rcv1-vw-1000.gz", Source{Name: "rcv1", Rows: 1000}, lesson{0.133, 0.145, 0.00506, 27}},
		{"samples/real-sim-3000.gz", Source{Name: "real-sim", Rows: 3000}, lesson{0.289, 0.0133, 0.00239, 27}},
		{"samples/news20-500.gz", Source{Name: "news20", Rows: 500}, lesson{0.137, 0.03, 0.00376, 27}},
		{"samples/url-1200.gz", Source{Name: "url", Rows: 1200}, lesson{0.291, 0.104, 0.00171, 24}},
		{
			"text/newsgroups.bz2",
			Source{Name: "rcv1", Rows: 15_935, Features: 62_061, Nonzeros: 80},
			lesson{0.368, 0.0631, 0.00285, 24},
		},
		{
			"text/mail-bigrams.xz",
			Source{Name: "news20", Rows: 6046, Features: 765_699, Nonzeros: 488},
			lesson{0.36, 0.0331, 0.000952, 24},
		},
	} {
		if testing.Short() && c.standIn.Rows > 1200 {
			continue
		}
		check := func(what string, got lesson, slack float64) {
			near := func(a, b, factor float64) bool { return math.Abs(math.Log(a/b)) <= slack*math.Log(factor) }
			if !near(got.gain, c.want.gain, 1.3) || math.Abs(got.testError-c.want.testError) > slack*0.06 ||
				!near(got.sgd, c.want.sgd, 3) || !near(got.svrg, c.want.svrg, 1.3) {
				t.Errorf("%s has %.3v, want %v", what, got, c.want)
			}
		}
		check(c.standIn.Name+" in the shape of "+c.file, lessonOf(t, c.standIn), 1)
		if path, ok := realdata.Find(t, c.file); ok {
			check(c.file, lessonOf(t, Source{Name: path}), 0.1)
		}
	}
}
