package figure

import (
	"bytes"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/vrbench/vrbench/internal/record/spec"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

func TestWriteMakesAFileForEachPart(t *testing.T) {
	e := withPanel(t, "x: threads, y: seconds")
	e.Spec.Table = &spec.Table{Sweep: "measured", Columns: []spec.Metric{spec.Passes}}
	e.Ran("svrg", 1, invented.Timed(1)...)
	dir := t.TempDir()
	options := Options{Formats: []Format{SVG}, Width: 5 * vg.Inch, FontSize: 8, Panels: true}
	if err := Write(dir, alone(e), options); err != nil {
		t.Fatal(err)
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, entry := range entries {
		got = append(got, entry.Name())
	}
	want := []string{"demo-panel1.svg", "demo-table.csv", "demo-table.md", "demo-table.tex", "demo.csv", "demo.svg"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestLegendNamesOnlyWhatIsDrawn(t *testing.T) {
	for keys, want := range map[string][]string{
		"y: speedup":          {"svrg", "ideal", string(fromRate)},
		"y: seconds, line: 2": {"svrg", "the claim's bound", string(atLeast)},
	} {
		e := withPanel(t, "x: threads, "+keys)
		e.Ran("svrg", 1, invented.TimedOut(invented.Run(1, 0.5)))
		var got []string
		for _, entry := range legendEntries(charts(alone(e)), 8) {
			got = append(got, entry.label)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", keys, got, want)
		}
	}
}

func TestInlineIsSVGOnlyIfThereArePanels(t *testing.T) {
	svg, err := Inline(alone(withPanel(t, "x: passes")))
	if err != nil || !bytes.Contains(svg, []byte("<svg")) {
		t.Errorf("got %q and error %v, want a picture", svg, err)
	}
	svg, err = Inline(alone(invented.New(t, "{data: {a: {}}, table: {}}")))
	if err != nil || svg != nil {
		t.Errorf("got %q and error %v, want nothing", svg, err)
	}
}
