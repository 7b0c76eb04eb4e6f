package datasets

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding/unicode"

	"github.com/vrbench/vrbench/internal/machine"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func read(t *testing.T, name, text string, o ReadOptions) (*Dataset, Summary) {
	t.Helper()
	data, summary, err := Read(strings.NewReader(text), name, o)
	if err != nil {
		t.Fatalf("%.80q: %v", text, err)
	}
	return data, summary
}

const clean = "1 1:0.5 3:-2\n-1\n1 2:4\n"

// wantClean checks against the matrix written out, not against another reading.
func wantClean(t *testing.T, what string, data *Dataset) {
	t.Helper()
	want := &Dataset{X: must(NewDense(3, 3, []float64{0.5, 0, -2, 0, 0, 0, 0, 4, 0})), Labels: []float64{1, -1, 1}}
	got := data.X.ToDense()
	sameValues := slices.Equal(got.values, want.X.values)
	if !sameValues || !slices.Equal(data.Labels, want.Labels) || data.Digest() != want.Digest() {
		t.Errorf("%.80q: read %v with labels %v", what, got.values, data.Labels)
	}
}

func TestSpellingsReadTheSame(t *testing.T) {
	utf16 := func(order unicode.Endianness, bom unicode.BOMPolicy) string {
		return must(unicode.UTF16(order, bom).NewEncoder().String(clean))
	}
	for _, text := range []string{
		// Line ends, spacing and comments.
		clean, strings.TrimSpace(clean), strings.ReplaceAll(clean, "\n", "\r\n"), strings.ReplaceAll(clean, "\n", "\r"),
		strings.ReplaceAll(clean, " ", "\t"), strings.ReplaceAll(clean, "\n", "  \n\n"),
		"# head\n" + strings.ReplaceAll(clean, "\n", " # a:b\n"),
		// Encodings.
		"\ufeff" + clean, utf16(unicode.LittleEndian, unicode.UseBOM), utf16(unicode.BigEndian, unicode.UseBOM),
		// Other ways to write the entries.
		"+1 qid:7 3:-2.0 2:0 1:5e-1\n-1.0 qid:7\n1.0 2:+4.\n", "1 0:.5 2:-2\n-1\n1 1:4\n",
		"1 1:0.5" + strings.Repeat(" ", 3<<20) + "3:-2\n-1\n1 2:4\n",
	} {
		data, _ := read(t, "data", text, ReadOptions{})
		wantClean(t, text, data)
	}
	for _, text := range []string{
		"1,0.5,0,-2\n-1,0,0,0\n1,0,4,0\n", "1\t0.5\t0\t-2\n-1\t0\t0\t0\n1\t0\t4\t0\n",
		"1;0,5;0;-2\n-1;0;0;0\n1;0;4,0;0\n",
		"My data\n\"y\",\"a, b\",c,d\r\n\"1\",\"0.5\",0,-2\r\n-1, 0, 0, 0\r\n\r\n1,0,4,0",
		"y,a,b,c,\n1,0.5,0,-2,\n-1,0,0,0,\n1,0,4,0,\n", "1\t0.5\t0\t-2\t\n-1\t0\t0\t0\t\n1\t0\t4\t0\t\n",
		"1,0.5,0,-2,,\n-1,0,0,0\n1,0,4,0,\n", "y,a,,b,notes,c\n1,0.5,,0,,-2\n-1,0,,0,,0\n1,0,,4,,0\n",
	} {
		data, _ := read(t, "data", text, first)
		wantClean(t, text, data)
	}
	for _, column := range []string{"y", "3"} {
		data, _ := read(t, "a.csv", "a,b,y,c\n0.5,0,1,-2\n0,0,-1,0\n0,4,1,0\n", ReadOptions{LabelColumn: column})
		wantClean(t, column, data)
	}
}

func TestBaseAndWidth(t *testing.T) {
	_, summary := read(t, "a", "1 0:1\n", ReadOptions{})
	if !strings.Contains(strings.Join(summary.Notes, ""), "zero-based") {
		t.Errorf("notes: %q", summary.Notes)
	}
	data, _ := read(t, "a", "1 2:7\n", ReadOptions{Base: ZeroBased, Features: 9})
	if indices, _ := data.X.Row(0); data.X.cols != 9 || indices[0] != 2 {
		t.Errorf("%d features, indices %v", data.X.cols, indices)
	}
}

func TestCompressedStreams(t *testing.T) {
	for _, suffix := range []string{".gz", ".xz", ".zst"} {
		var joined []byte
		for _, part := range []string{"1 1:0.5 3:-2\n-1\n", "1 2:4\n"} {
			path := filepath.Join(t.TempDir(), "part"+suffix)
			data, _ := read(t, "a", part, ReadOptions{})
			if err := WriteFile(path, data); err != nil {
				t.Fatal(err)
			}
			joined = append(joined, must(os.ReadFile(path))...)
		}
		data, _ := read(t, "misnamed.bz2", string(joined), ReadOptions{})
		wantClean(t, suffix, data)
		for cut := 1; cut < 12; cut++ {
			if _, _, err := Read(bytes.NewReader(joined[:len(joined)-cut]), "cut", ReadOptions{}); err == nil {
				t.Errorf("%s without its last %d bytes was read", suffix, cut)
			}
		}
	}
}

func TestZstdMayStartWithASkippableFrame(t *testing.T) {
	const skippable = "\x50\x2a\x4d\x18\x04\x00\x00\x00size"
	frame := string(must(zstd.NewWriter(nil)).EncodeAll([]byte(clean), nil))
	data, _ := read(t, "a", skippable+frame, ReadOptions{})
	wantClean(t, "pzstd", data)
}

func TestRefusals(t *testing.T) {
	t.Setenv(machine.MemoryVariable, "8GB")
	for _, c := range []struct{ name, text, want string }{
		{"a", "1 1:1\n1 1:nan", "a:2: index 1: value \"nan\" is not finite"},
		{"a", "1 1:1\n\n1 1:2.5e-012:0.75", "a:3: entry \"1:2.5e-012:0.75\" has two colons"},
		{"a", "1 2:1 2:3", "a:1: duplicate index"},
		{"a", "1 4294967299:1", "a:1: the index of entry \"4294967299:1\" is too large"},
		{"a", "1 6:", "a:1: entry \"6:\" has no value"},
		{"a", "1,2 1:1", "a:1: label \"1,2\" has a comma"},
		{"a", "1 1:1e999", "a:1: index 1: value \"1e999\" is not finite"},
		{"a", "1 1:1\n1 2147483000:1", "a:2: solving with 2147483000 features (17.2 GB a vector)"},
		{"a", "", "a: the file is empty"},
		{"a", "1\x00 \x001\x00:\x001\x00", "a: this is binary data, or UTF-32, or UTF-16 without a byte-order mark"},
		{"a", "<!DOCTYPE html><html>", "a:1: this is an HTML page"},
		{"a.csv", "1,2,4\n1,2", "a.csv:2: ragged row"},
		{"a.csv", "1,2,4\n1,,3", "a.csv:2: column 2: empty cell"},
		{"a.csv", "1,x,3\n1,2,3", "a.csv:1: column 2: cell \"x\" is not a number"},
		{"a.csv", "1,2\n#N/A,3", "a.csv:2: column 1: cell \"#N/A\" is not a number"},
		{"a.edges", "1 2\n3\n", "a.edges:2: an arc needs two vertex ids"},
		{"a.graph-txt", "3\n1\n", "a.graph-txt:2: the file is truncated"},
	} {
		_, _, err := Read(strings.NewReader(c.text), c.name, ReadOptions{})
		if _, ok := errors.AsType[*ParseError](err); !ok || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %s", c.text, err, c.want)
		}
	}
}

func TestSkippedRowsAreCountedAndLeaveNoTrace(t *testing.T) {
	data, summary := read(t, "a", "1 0:1 9:nan\n"+clean+"1 7:1 7:2\n", ReadOptions{SkipBadRows: true})
	wantClean(t, "skipping", data)
	if summary.Skipped != 2 {
		t.Errorf("skipped %d", summary.Skipped)
	}
}

func TestEdgeLists(t *testing.T) {
	want := must(FromArcs(3, []Arc{{0, 1}, {1, 2}, {2, 1}}))
	for _, text := range []string{
		"0 1\n1.0e+00 2\n2.0 01\n", "# c\n% c\n10\t20\r\n20\t900\n900\t900\n900\t20", "from,to\n-1,2\n2,3\n3,2\n",
		"ant,bee hive\nbee hive,cat\ncat,bee hive\n", "1 2 0.5\n2 3 1\n3 2 1\n",
	} {
		if got, _ := read(t, "a", text, ReadOptions{Format: Edges}); got.Digest() != want.Digest() {
			t.Errorf("%q: read %v", text, got.X.indices)
		}
	}
}

type failingReader struct{}

func (failingReader) Read([]byte) (int, error) { return 0, errors.New("the disk is gone") }

func TestReadErrorIsNotTheEnd(t *testing.T) {
	for name, text := range map[string]string{"a.svm": clean, "a.csv": "1,2\n3,4\n", "a.edges": "1,2\n3,4\n"} {
		r := io.MultiReader(strings.NewReader(text), failingReader{})
		if _, _, err := Read(r, name, ReadOptions{}); err == nil {
			t.Errorf("%s was read", name)
		}
	}
}
