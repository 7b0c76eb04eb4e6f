package spec

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/datasets"
)

// numbered writes the format once for each number from 1 to n.
func numbered(format string, n int) string {
	var text strings.Builder
	for k := range n {
		fmt.Fprintf(&text, format, k+1)
	}
	return text.String()
}

func TestLimitsHold(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"data: " + strings.Repeat("[", 100_000), ":1: nested too deeply"},
		{"data: " + strings.Repeat("{a: ", 100), ":1: nested too deeply"},
		{"data:\n" + strings.Repeat("- ", 100), ":2: nested too deeply"},
		{strings.Repeat("# comment\n", 30_000), "256 KiB"},
		{"data: [" + strings.Repeat("1,", 30_000) + "]", "50000 keys"},
		{strings.Repeat("k", 300) + ": 1", "key is too long"},
		{"a: &a 1\nb: [" + strings.Repeat("*a, ", 1001) + "]", "too many aliases"},
		{"&a {<<: *a}", "form a loop"},
	} {
		_, err := Read(strings.NewReader(c.text), "s.yaml", "quick")
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.30q: got %v, want %s", c.text, err, c.want)
		}
	}
}

func TestCountsAndDataKeysAreChecked(t *testing.T) {
	axis := "[" + numbered("%d, ", 999) + "1000]"
	for _, c := range []struct{ old, replacement, want string }{
		{"[1, 2]", axis + ", steps: " + axis, "s.yaml:7: sweeps.measured: this makes 2000000 cells"},
		{"  saga:\n", numbered("  v%d: {}\n", 1000), "variants: 1001 entries"},
		{"rows: 100", "max_features: -1", "s.yaml:2: data.zipf.max_features: expected a whole number"},
		{"rows: 100", "header: maybe", "s.yaml:2: data.zipf.header: header is yes or no"},
	} {
		_, err := Read(strings.NewReader(strings.Replace(sound, c.old, c.replacement, 1)), "s.yaml", "quick")
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestReadingKeysReachTheReader(t *testing.T) {
	text := strings.Replace(sound, "rows: 100", "header: false, ignore_columns: [Year, 3], keep_columns: [id]", 1)
	s, err := Read(strings.NewReader(text), "s.yaml", "quick")
	if err != nil {
		t.Fatal(err)
	}
	o := s.Workload(Cell{Data: "zipf"}).Source.Read
	if o.Header != datasets.WithoutHeader || !slices.Equal(o.IgnoreColumns, []string{"Year", "3"}) ||
		!slices.Equal(o.KeepColumns, []string{"id"}) {
		t.Errorf("read with %+v", o)
	}
}

func TestLongTextsAreRefusedButOpenIfStored(t *testing.T) {
	const base = "data: {zipf: {}}\nvariants: {svrg: {}}\n"
	for _, c := range []struct {
		format string
		limit  int
	}{
		{base + "title: %s", 300},
		{base + "title: {text: %s, tex: x}", 300},
		{base + "profiles: {paper: {title: %s}}", 300},
		{base + "panels: {x: passes, title: %s}", 300},
		{base + "panels: {x: passes, y_label: %s}", 300},
		{"data: {a.b: {source: zipf, label: %s}}\nvariants: {svrg: {}}", 300},
		{"data: {zipf: {}}\nvariants: {svrg: {label: %s}}", 300},
		{base + "title: {text: x, tex: %s}", 10_000},
		{base + "notes: %s", 10_000},
		{base + "claims: {c: {says: %s, of: {variant: svrg, metric: passes}, at_most: 1}}", 10_000},
	} {
		text := func(n int) string { return fmt.Sprintf(c.format, strings.Repeat("é", n)) }
		if _, err := Read(strings.NewReader(text(c.limit)), "s.yaml", "quick"); err != nil {
			t.Errorf("%s: %v", c.format, err)
		}
		want := fmt.Sprintf("%d characters, and the limit is %d", c.limit+1, c.limit)
		_, err := Read(strings.NewReader(text(c.limit+1)), "s.yaml", "quick")
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", c.format, err, want)
		}
		if _, err := Parse(text(100_000), "s.yaml", "paper"); err != nil {
			t.Errorf("%s, stored: %v", c.format, err)
		}
	}
	long := base + "title: " + strings.Repeat("a", 200_000)
	s, err := Parse(long, "s.yaml", "quick")
	if err != nil || s.Title != strings.Repeat("a", 299)+"…" || s.Text != long {
		t.Errorf("a stored title is not cut short, or its spec is not whole: %v", err)
	}
}
