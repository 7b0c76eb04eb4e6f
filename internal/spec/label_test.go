package spec

import (
	"strings"
	"testing"
)

func TestBadLabelsAndRangesAreRefusedWithTheirPlace(t *testing.T) {
	for keys, want := range map[string]string{
		"x: passes, title: {text: a}":                                     "panels.0.title: expected plain text, or",
		"x: passes, title: {text: a, tex: $a}":                            "panels.0.title.tex: the TeX form leaves",
		"x: passes, title: {text: a, latex: b}":                           "panels.0.title.latex: unknown key",
		"x: passes, title: {text: a, tex: b}, x_label: {text: a, tex: c}": `"a" already has the TeX form b`,
		"x: passes, x_range: 5":                                           "panels.0.x_range: expected two ends",
		"x: passes, x_range: [5, 2]":                                      "the second end must be greater",
		"x: passes, x_range: [0, .nan]":                                   "panels.0.x_range.1: expected auto",
		"x: passes, y_range: [0, 1]":                                      "logarithmic, so it must start above 0",
		"x: passes, x_range: [0, 5], max_x: 3":                            "not both",
		"x: variant, y: passes, x_label: who":                             "x lists the variants",
	} {
		text := "data: {rcv1: {}}\nvariants: {svrg: {}}\npanels: [{" + keys + "}]"
		_, err := Read(strings.NewReader(text), "s.yaml", "quick")
		if err == nil || !strings.HasPrefix(err.Error(), "s.yaml:3: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", keys, err, want)
		}
	}
}
