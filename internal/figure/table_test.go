package figure

import (
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

func TestTableOfMetrics(t *testing.T) {
	e := invented.New(t, `
data: {a: {}}
variants: {svrg: {}}
sweeps: {measured: {threads: [1, 2]}, simulated: {threads: 4}}
table: {columns: [seconds, lost]}
`)
	e.Ran("svrg", 1, invented.Timed(9, 1, 2)...)
	const want = `data,method,on,measured seconds,share of writes lost
a (synthetic),svrg,1 thread,2,-
a (synthetic),svrg,"2 threads: skipped, not run",-,-
`
	if got := string(Table(alone(e)).CSV()); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestTableOfData(t *testing.T) {
	e := invented.New(t, "{data: {a: {lambda: 2/n}}, table: {}}")
	e.Manifest.Data[0].Overlap = &workload.Overlap{Delta: 0.25, ConflictDegree: 7}
	want := []string{"a (synthetic)", "100", "-", "10", "5", "2/n", "0.25", "7"}
	if got := Table(alone(e)).Rows[0]; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestUnlikeDefaultsAreInTheTableAndTheCaption(t *testing.T) {
	e := invented.New(t, "{data: {a: {}}, variants: {svrg: {label: 5%_*}, saga: {}}, table: {columns: passes}}")
	e.Ran("svrg", 1, invented.Timed(1)...).Record.Options.Sampling = "uniform"
	e.Ran("saga", 1, invented.Timed(1)...).Record.Options.Sampling = "permutation"
	tex, _ := Table(alone(e)).LaTeX(0)
	both := []Source{{"here", e.Experiment}, {"there", e.Experiment}}
	for text, want := range map[string]string{
		tableRemarks(alone(e)).caption():   "The variants differ in sampling.",
		string(Table(alone(e)).Markdown()): `sampling: uniform for 5%\_\*;`,
		string(tex):                        `sampling: uniform for 5\%\_{*};`,
		Table(both).Note:                   "saga. there: The variants differ",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in %q", want, text)
		}
	}
}

func TestANarrowTableBreaksNoNumber(t *testing.T) {
	e := invented.New(t, "{data: {a: {label: wordassociation-2011}}, table: {}}")
	e.Manifest.Data[0].Facts.Rows, e.Manifest.Data[0].Facts.Features = 23_000_000, 3_231_961
	files, _ := written(t, e, Options{Width: 3.3 * vg.Inch})
	for _, whole := range []string{">23,000,000<", ">3,231,961<", ">published<"} {
		if !strings.Contains(files["demo.svg"], whole) {
			t.Errorf("%s is broken", whole)
		}
	}
}
