package datasets

import (
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/machine"
)

// endless is text that goes on until it has given too much.
type endless struct {
	t     *testing.T
	next  func() string
	rest  string
	given int
}

func (e *endless) Read(p []byte) (int, error) {
	if e.given > 100e6 {
		e.t.Error("the text was not refused in time")
		return 0, io.EOF
	}
	for e.rest == "" {
		e.rest = e.next()
	}
	n := copy(p, e.rest)
	e.rest, e.given = e.rest[n:], e.given+n
	return n, nil
}

func TestWhatWouldFillTheMemoryIsRefusedEarly(t *testing.T) {
	t.Setenv(machine.MemoryVariable, "100MB")
	const long = "this line is longer than 1 MB, the limit with 100 MB of memory"
	repeat := func(text string) func() string { return func() string { return strings.Repeat(text, 4096) } }
	rows := strings.Repeat("1,2,3\n0,1,1\n", 50_000) // More than the layout is guessed from.
	id := 0
	for _, c := range []struct {
		name, start string
		next        func() string
		want        string
	}{
		{"a", "", repeat("x"), "a:1: " + long},
		{"a.svm", "1 1:1\n1", repeat(" 1:1"), "a.svm:2: " + long},
		{"a.csv", "", repeat("1,"), "a.csv:1: " + long},
		{"a.tsv", "1\t2\n", repeat("1\t"), "a.tsv:2: " + long},
		{"a.csv", rows, repeat(","), "a.csv:100001: " + long},
		{"a.edges", "1 2\n", repeat("1 "), "a.edges:2: " + long},
		{"a.mtx", "%%MatrixMarket matrix coordinate real general\n", repeat("1 "), "a.mtx:2: " + long},
		{"a.graph-txt", "3\n", repeat("1 "), "a.graph-txt:2: " + long},

		{"a.csv", rows, repeat("\"a\nb\","), "a.csv:100001: this row is longer than 1 MB"},
		{"a.csv", "", repeat("\n"), "there is no row in the first 8 MB"},
		{"a.csv", "", func() string { return strings.Repeat("1,", 400_000) + "1\n" }, "splitting the first"},
		{"a.edges", "", func() string {
			id++
			return strings.Repeat("x", 2000) + strconv.Itoa(id) + " y\n"
		}, "the graph up to this line"},
	} {
		text := io.MultiReader(strings.NewReader(c.start), &endless{t: t, next: c.next})
		if _, _, err := Read(text, c.name, ReadOptions{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.name, err, c.want)
		}
	}

	base := filepath.Join(t.TempDir(), "a")
	for _, suffix := range []string{".graph", ".properties"} {
		if err := os.WriteFile(base+suffix, make([]byte, 2e6), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if _, _, err := ReadFile(base+".graph", ReadOptions{}); err == nil || !strings.Contains(err.Error(), "than 1 MB") {
		t.Errorf("got %v", err)
	}
}

func TestManyBlankLinesBetweenRowsAreRead(t *testing.T) {
	t.Setenv(machine.MemoryVariable, "100MB")
	blank := strings.Repeat(strings.Repeat(" ", 99)+"\n", 100_000)
	if data, _ := read(t, "a.csv", "label,a\n1,2\n"+blank+"0,3\n", ReadOptions{}); len(data.Labels) != 2 {
		t.Errorf("got the labels %v", data.Labels)
	}
}
