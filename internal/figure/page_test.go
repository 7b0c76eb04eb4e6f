package figure

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/vrbench/vrbench/internal/testkit/invented"
)

func TestLongFigureContinuesAndLeavesNoStaleParts(t *testing.T) {
	e := withPanel(t, "x: threads, y: seconds")
	e.Spec.Panels = slices.Repeat(e.Spec.Panels, 8)
	e.Ran("svrg", 1, invented.Timed(1)...)
	dir := t.TempDir()
	for _, name := range []string{"demo-part9.csv", "demo-part9.svg"} { // Another experiment's.
		if err := os.WriteFile(filepath.Join(dir, name), []byte(">svrg<"), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, test := range []struct {
		width       vg.Length
		files, note string
	}{
		{
			3 * vg.Inch, "demo-part2.svg demo-part3.svg demo-part9.svg demo.svg",
			"demo does not fit one page, and continues in demo-part2 to -part3",
		},
		{7 * vg.Inch, "demo-part9.svg demo.svg", ""},
	} {
		note := ""
		o := Options{Formats: []Format{SVG}, Width: test.width, FontSize: 8, Note: func(m string) {
			if strings.Contains(m, "page") {
				note += m
			}
		}}
		write(t, dir, e, o)
		files, _ := filepath.Glob(filepath.Join(dir, "*.svg"))
		panels := 0
		for k, file := range files {
			svg, err := os.ReadFile(file)
			if err != nil || !strings.Contains(string(svg), ">svrg<") {
				t.Errorf("%s has no legend: %v", file, err)
			}
			panels += strings.Count(string(svg), ">measured seconds<")
			files[k] = filepath.Base(file)
		}
		if got := strings.Join(files, " "); got != test.files || note != test.note || panels != 8 {
			t.Errorf("got %d panels in %s with note %q, want 8 in %s with %q", panels, got, note, test.files, test.note)
		}
	}
}

func TestLongTableFitsPages(t *testing.T) {
	e := withPanel(t, "x: threads, y: seconds")
	e.Ran("svrg", 1, invented.Timed(1)...)
	f := Options{Width: 3.3 * vg.Inch, FontSize: 8}.frame("title", remarks{}, "")
	long := numbers(mainCharts(alone(e)))
	long.Rows = slices.Repeat(long.Rows, 50)
	pages := f.pages(len(long.Rows), f.tabular(long))
	if len(pages) < 2 || slices.ContainsFunc(pages, func(page block) bool { return page.height > 490 }) {
		t.Errorf("got pages %v, want several of at most 490 pt", pages)
	}
}
