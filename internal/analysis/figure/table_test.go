package figure

import (
	"slices"
	"strings"
	"testing"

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
	tex, _ := Table(alone(e)).LaTeX()
	both := []Source{{"here", e.Experiment}, {"there", e.Experiment}}
	for text, want := range map[string]string{
		tableRemarks(alone(e)).caption():   "The variants differ in sampling (uniform for 5%_*; permutation for saga).",
		string(Table(alone(e)).Markdown()): `sampling (uniform for 5%\_\*;`,
		string(tex):                        `sampling (uniform for 5\%\_{*};`,
		Table(both).Note:                   "saga). there: The variants differ",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in %q", want, text)
		}
	}
}
