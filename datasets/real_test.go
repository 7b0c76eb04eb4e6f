package datasets

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/testkit/realdata"
)

// The tests in this file read what other programs write. Each has a fixture, and takes real files too if it can.

// smallGraphBits is a BVGraph written out from the format's definition, with the codes
//
//	n   0    1     2     3      4      5      6      7        9        22
//	γ   1    010   011   00100  00101  00110  00111           0001010
//	ζ₃  100        1011  1100                        0100000           01010111
//
// A signed distance d is coded as 2d if it is 0 or more, and otherwise as −2d − 1.
var smallGraphBits = []string{
	// Node 0 has two intervals, and residuals with a long and a short code of the second size.
	"0001010",  // Degree 9.
	"1",        // No reference.
	"011",      // Two intervals:
	"011 1",    // from 0 + 1, of length 3 + 0, which is 1 2 3;
	"010 010",  // from 3 + 2 + 1, of length 3 + 1, which is 6 7 8 9.
	"01010111", // The residual 0 + 11,
	"0100000",  // and 11 + 1 + 7.

	// Node 1 has an empty list.
	"1",

	// Node 2 has an even number of blocks, and a negative first gap.
	"00111",         // Degree 6.
	"001",           // The reference is two back.
	"00101",         // Four blocks:
	"010 1 010 011", // copy 1, skip 1 + 0, copy 1 + 1, skip 1 + 2, and copy the rest, which is 1 3 6 11 19.
	"1",             // No intervals.
	"1100",          // The residual 2 − 2.

	// Node 3 has an odd number of blocks, of which the first is empty. They make up the whole list.
	"011",     // Degree 2.
	"01",      // The reference is one back.
	"00100",   // Three blocks:
	"1 1 010", // copy 0, skip 1 + 0, copy 1 + 1, and skip the rest, which is 1 3.

	// Node 4 has degree 6, and copies the list two back without blocks. Its slot in the ring was node 1's.
	"00111 001 1",

	// Node 5 has an interval that starts below it, and adjacent residuals.
	"00110",    // Degree 5.
	"1",        // No reference.
	"010",      // One interval:
	"00110 1",  // from 5 − 3, of length 3 + 0.
	"1011 100", // The residuals 5 + 1, and 6 + 1 + 0.

	// Nodes 6 to 19 have empty lists.
	"11111111111111",
}

const smallGraphProperties = `#BVGraph properties
graphclass=it.unimi.dsi.webgraph.BVGraph
version=0
nodes=20
arcs=28
windowsize=2
minintervallength=3
zetak=3
compressionflags=
`

// smallGraphLists holds the successors of the first nodes. The readers drop the self-loop at 3.
var smallGraphLists = [][]int32{
	{1, 2, 3, 6, 7, 8, 9, 11, 19}, {}, {0, 1, 3, 6, 11, 19}, {1, 3}, {0, 1, 3, 6, 11, 19}, {2, 3, 4, 6, 7},
}

func smallGraph() []byte {
	return bitWriter(strings.ReplaceAll(strings.Join(smallGraphBits, ""), " ", "")).packed()
}

// readGraphFiles reads a BVGraph by way of its two files.
func readGraphFiles(t *testing.T, graph, properties []byte) (*Dataset, error) {
	t.Helper()
	base := filepath.Join(t.TempDir(), "g")
	for suffix, content := range map[string][]byte{".graph": graph, ".properties": properties} {
		if err := os.WriteFile(base+suffix, content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	data, _, err := ReadFile(base+".graph", ReadOptions{})
	return data, err
}

func TestBVGraphsMatchTheirTextForms(t *testing.T) {
	var arcs []Arc
	text := "20\n"
	for from, list := range smallGraphLists {
		text += strings.Trim(fmt.Sprint(list), "[]") + "\n"
		for _, to := range list {
			if to != int32(from) {
				arcs = append(arcs, Arc{int32(from), to})
			}
		}
	}
	text += strings.Repeat("\n", 20-len(smallGraphLists))
	want := must(FromArcs(20, arcs)).Digest()

	fromBits, err := readGraphFiles(t, smallGraph(), []byte(smallGraphProperties))
	if err != nil {
		t.Fatal(err)
	}
	fromText, _ := read(t, "g.graph-txt", text, ReadOptions{})
	if fromBits.Digest() != want || fromText.Digest() != want {
		t.Errorf("the bits give %v and the text %v, want the arcs %v", fromBits.X.indices, fromText.X.indices, arcs)
	}

	for _, c := range []struct {
		graph, text string
		format      Format
	}{
		{"papers/wordassociation-2011.graph", "graphs/wordassociation-2011.csv.gz", Edges},
		{"graphs/cnr-2000.graph", "graphs/cnr-2000.graph-txt.gz", ""},
	} {
		graphPath, hasGraph := realdata.Find(t, c.graph)
		textPath, hasText := realdata.Find(t, c.text)
		if !hasGraph || !hasText {
			continue
		}
		graph, _, err := ReadFile(graphPath, ReadOptions{})
		text, _, textErr := ReadFile(textPath, ReadOptions{Format: c.format})
		if err != nil || textErr != nil || graph.Digest() != text.Digest() {
			t.Errorf("%s differs from its text form: %v, %v", c.graph, err, textErr)
		}
	}
}

// realCut is how many bytes of a real file are left when it is truncated.
const realCut = 50_000

func wantTruncated(t *testing.T, size int, err error) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), "is truncated") {
		t.Errorf("the first %d bytes: got %v, want it called truncated", size, err)
	}
}

func TestTruncatedBVGraph(t *testing.T) {
	graph := smallGraph()
	for size := range graph {
		_, err := readGraphFiles(t, graph[:size], []byte(smallGraphProperties))
		wantTruncated(t, size, err)
	}

	graphPath, hasGraph := realdata.Find(t, "papers/wordassociation-2011.graph")
	propertiesPath, hasProperties := realdata.Find(t, "papers/wordassociation-2011.properties")
	if hasGraph && hasProperties {
		_, err := readGraphFiles(t, must(os.ReadFile(graphPath))[:realCut], must(os.ReadFile(propertiesPath)))
		wantTruncated(t, realCut, err)
	}
}

func TestTruncatedBzip2(t *testing.T) {
	const path = "../testdata/small/classes.svm"
	packed := must(os.ReadFile(path + ".bz2"))
	want, _ := read(t, "a", string(must(os.ReadFile(path))), ReadOptions{})
	if got, _ := read(t, "a", string(packed), ReadOptions{}); got.Digest() != want.Digest() {
		t.Error("the whole stream differs from its text")
	}

	// The cuts are in the header, the tables, the block, and the trailer that follows all the rows.
	for _, size := range []int{3, 4, 30, len(packed) / 2, len(packed) - 10, len(packed) - 1} {
		_, _, err := Read(bytes.NewReader(packed[:size]), "a", ReadOptions{})
		wantTruncated(t, size, err)
	}

	if path, ok := realdata.Find(t, "papers/ijcnn1.tr.bz2"); ok {
		_, _, err := Read(bytes.NewReader(must(os.ReadFile(path))[:realCut]), "a", ReadOptions{})
		wantTruncated(t, realCut, err)
	}
}

// Each case is a fixture, and the file of scikit-learn's svmlight tests that has the same oddity.
func TestSVMLightOddities(t *testing.T) {
	for _, c := range []struct {
		name, text     string
		size, realSize string // Rows, features and nonzeros, or the start of them,
		wantErr        string // or a part of the error.
	}{
		{
			name: "classification", size: "4 9 4", realSize: "6 21 7",
			text: "# A comment.\n1.0 2:1.5   7:-3e-1 # Another, with 8:1.\n2.0 4:0 9:2 \n\n3\n# 5 1:1\n4 1:7",
		},
		{
			name: "classification_qid", size: "2 5 3", realSize: "3 20 6",
			text: "1 qid:12 1:0.5 5:2\n2 qid:900 3:-1\n",
		},
		{name: "invalid_order", text: "1 8:2 3:4\n", size: "1 8 2", realSize: "1 "},
		{name: "multilabel", text: "# Two labels.\n3,4 1:1\n", wantErr: "has a comma"},
		{name: "invalid", text: "these are words\n1 1:1\n", wantErr: "txt:1:"},
	} {
		t.Run(c.name, func(t *testing.T) {
			check := func(text, wantSize string) {
				t.Helper()
				data, _, err := Read(strings.NewReader(text), c.name+".txt", ReadOptions{})
				if c.wantErr != "" {
					if err == nil || !strings.Contains(err.Error(), c.wantErr) {
						t.Errorf("%q: got %v, want %s", text, err, c.wantErr)
					}
					return
				}
				if err != nil {
					t.Fatalf("%q: %v", text, err)
				}
				sound(t, data)
				size := fmt.Sprint(data.X.rows, data.X.cols, data.X.Nonzeros())
				if !strings.HasPrefix(size, wantSize) {
					t.Errorf("%q: got size %s, want %s", text, size, wantSize)
				}
			}
			check(c.text, c.size)
			if path, ok := realdata.Find(t, "format/svmlight_"+c.name+".txt"); ok {
				check(string(must(os.ReadFile(path))), c.realSize)
			}
		})
	}
}
