package figure

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

func TestWriteMakesAFileForEachPart(t *testing.T) {
	for keys, want := range map[string]string{
		"x: passes": "demo-notes.txt demo-table-notes.txt demo-table.csv demo-table.md " +
			"demo-table.tex demo.csv demo.svg",
		"x: passes, extra: true": "demo-extra-notes.txt demo-extra.csv demo-extra.svg demo-table-notes.txt " +
			"demo-table.csv demo-table.md demo-table.tex",
		"": "demo-notes.txt demo.csv demo.md demo.svg demo.tex",
	} {
		e := withPanel(t, cmp.Or(keys, "x: passes"))
		e.Spec.Table = &spec.Table{
			Selection: e.Spec.Panels[0].Selection, Columns: []spec.Metric{spec.Passes}, To: []spec.Target{{}},
		}
		if keys == "" {
			e.Spec.Panels = nil
		}
		e.Ran("svrg", 1, invented.Timed(1)...)
		files, _ := written(t, e, Options{})
		got, foreseen := slices.Sorted(maps.Keys(files)), Names(e.Spec, Options{Formats: []Format{SVG}})
		if strings.Join(got, " ") != want || !slices.Equal(got, foreseen) {
			t.Errorf("wrote %q and foresaw %q, want %q", got, foreseen, want)
		}
	}
}

func TestLegendNamesOnlyWhatIsDrawn(t *testing.T) {
	for keys, want := range map[string][]string{
		"y: speedup":          {"svrg", "ideal", string(fromRate)},
		"y: seconds, line: 2": {"svrg", "the claim's bound", string(atLeast)},
	} {
		e := withPanel(t, "x: threads, "+keys)
		e.Ran("svrg", 1, invented.TimedOut(invented.Run(1, 0.5)))
		e.Ran("svrg", 2, invented.TimedOut(invented.Run(1, 0.5)))
		var got []string
		for _, entry := range legendEntries(mainCharts(alone(e)), nil, 8) {
			got = append(got, entry.label)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", keys, got, want)
		}
	}
}

func TestExtraPanelsHaveFilesOfTheirOwn(t *testing.T) {
	e := withPanel(t, "x: passes, title: aside, extra: true}, {x: seconds, title: chief")
	e.Ran("svrg", 1, invented.Timed(1)...)
	files, _ := written(t, e, Options{Panels: true})
	for name, want := range map[string]string{
		"demo.svg": "chief", "demo.csv": "chief", "demo-panel2.svg": "chief",
		"demo-extra.svg": "aside", "demo-extra.csv": "aside", "demo-panel1.svg": "aside",
	} {
		if strings.Contains(files[name], "chief") != (want == "chief") ||
			strings.Contains(files[name], "aside") != (want == "aside") {
			t.Errorf("%s should have only the panel %s:\n%s", name, want, files[name])
		}
	}
}

func TestResultsFromBeforeExtraPanelsKeepAllOfTheirs(t *testing.T) {
	all, err := metric.Load(store.Open("../../testdata/format1", t.Errorf))
	if err != nil || len(all) == 0 {
		t.Fatalf("got %d experiments: %v", len(all), err)
	}
	for _, e := range all {
		want := 0
		for _, p := range e.Spec.Panels {
			want += len(p.Data)
		}
		if got := len(mainCharts([]Source{{Experiment: e}})); got != want {
			t.Errorf("%s has %d panels, want %d", e.Spec.Name, got, want)
		}
	}
}
