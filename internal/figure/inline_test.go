package figure

import (
	"encoding/xml"
	"slices"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/testkit/invented"
)

func TestInlineNamesCurvesAndPoints(t *testing.T) {
	const label = `<b>"R&D"</b>`
	e := withPanel(t, "x: threads, y: seconds")
	e.Spec.VariantNamed("svrg").Label = label
	e.Ran("svrg", 1, invented.Timed(9, 1, 2)...)
	e.Ran("svrg", 2, invented.Diverged(invented.Run(1, 5)))
	main, _, err := Inline(alone(e))
	if err != nil {
		t.Fatal(err)
	}
	svg := slices.Concat([]byte("<p>"), main.Panels[0], main.Legend[0], []byte("</p>"))
	var picture struct {
		Groups []struct {
			Class  string     `xml:"class,attr"`
			Curve  string     `xml:"data-names,attr"`
			Titles []string   `xml:"circle>title"`
			Rects  []struct{} `xml:"rect"`
		} `xml:"svg>g"`
	}
	if err := xml.Unmarshal(svg, &picture); err != nil {
		t.Fatal(err)
	}
	var titles []string
	buttons := 0
	for _, g := range picture.Groups {
		if !slices.Contains(strings.Split(g.Curve, "\n"), "variant "+label) {
			t.Errorf("a group is named %q", g.Curve)
		}
		if g.Class == "curve" {
			titles = append(titles, g.Titles...)
		}
		if g.Class == "legend" {
			buttons += len(g.Rects)
		}
	}
	want := []string{
		label + ": threads = 1, measured seconds = 2 (1 to 9)",
		label + ": threads = 2, measured seconds = ∞ (diverged)",
	}
	if !slices.Equal(titles, want) || buttons != 1 {
		t.Errorf("got %q and %d buttons, want %q and 1", titles, buttons, want)
	}
}
