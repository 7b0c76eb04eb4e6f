package datasets

import (
	"bytes"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/machine"
)

func randomNumber(rng *rand.Rand) float64 {
	switch rng.IntN(4) {
	case 0:
		return float64(rng.IntN(9) - 4)
	case 1:
		return math.Round(1e6*rng.NormFloat64()) / 1e6
	case 2:
		return rng.NormFloat64()
	default:
		return math.Ldexp(rng.NormFloat64(), rng.IntN(2090)-1070)
	}
}

func TestTablesSurviveWritingAndReading(t *testing.T) {
	defer func(size int) { chunkSize = size }(chunkSize)
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		n := 1 + rng.IntN(20)
		d := 1 + rng.IntN(12)
		density := rng.Float64()
		want := &Dataset{X: must(NewDense(n, d, make([]float64, n*d)))}
		for k := range want.X.values {
			if rng.Float64() < density {
				want.X.values[k] = randomNumber(rng)
			}
		}
		for range n {
			want.Labels = append(want.Labels, randomNumber(rng))
		}
		for _, format := range []Format{LIBSVM, CSV, TSV} {
			var text strings.Builder
			if err := Write(&text, want, format); err != nil {
				t.Fatal(err)
			}
			chunkSize = 1 + rng.IntN(200)
			got, _ := read(t, "a", text.String(), ReadOptions{Regression: true})
			sameValues := slices.Equal(got.X.ToDense().values, want.X.values)
			if !sameValues || !slices.Equal(got.Labels, want.Labels) || got.Digest() != want.Digest() {
				t.Fatalf("%s changed:\n%s", format, text.String())
			}
		}
	}
}

// bitWriter writes the codes of a BVGraph without references or intervals, with ζ₁, which is γ.
type bitWriter []byte

func (w *bitWriter) gamma(n int) {
	*w = fmt.Appendf(*w, "%s%b", strings.Repeat("0", bits.Len(uint(n+1))-1), n+1)
}

func (w bitWriter) packed() (packed []byte) {
	for octet := range slices.Chunk(w, 8) {
		packed = append(packed, byte(must(strconv.ParseUint((string(octet) + "0000000")[:8], 2, 8))))
	}
	return packed
}

func TestGraphsSurviveWritingAndReading(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 100 {
		nodes := 2 + rng.IntN(30)
		var arcs []Arc
		var coded bitWriter
		adjacency := fmt.Sprintln(nodes)
		for from := range nodes {
			var successors []int
			for to := range nodes {
				if to == (from+1)%nodes || to != from && rng.IntN(5) == 0 {
					successors = append(successors, to)
					arcs = append(arcs, Arc{int32(from), int32(to)})
				}
			}
			adjacency += strings.Trim(fmt.Sprint(successors), "[]") + "\n"
			coded.gamma(len(successors))
			coded.gamma(max(2*(successors[0]-from), 2*(from-successors[0])-1))
			for k, to := range successors[1:] {
				coded.gamma(to - successors[k] - 1)
			}
		}
		want := must(FromArcs(nodes, arcs))
		var edges strings.Builder
		if err := Write(&edges, want, Edges); err != nil {
			t.Fatal(err)
		}
		var table strings.Builder
		if err := Write(&table, want, CSV); err != nil {
			t.Fatal(err)
		}
		fromTable, _ := read(t, "a.csv", table.String(), ReadOptions{})
		fromEdges, _ := read(t, "a.edges", edges.String(), ReadOptions{})
		fromLists, _ := read(t, "a.graph-txt", adjacency, ReadOptions{})
		properties := bvProperties{nodes: nodes, arcs: len(arcs), zetaK: 1}
		fromBits := must(readBVGraph(bytes.NewReader(coded.packed()), properties, ReadOptions{}, &Summary{}))
		for k, got := range []*Dataset{fromEdges, fromTable, fromLists, fromBits} {
			if got.Digest() != want.Digest() {
				t.Fatalf("form %d changed:\n%s", k, adjacency)
			}
		}
	}
}

// sound is what the kernels, which check no bounds, rely on.
func sound(t *testing.T, data *Dataset) {
	t.Helper()
	if err := data.X.check(); err != nil || len(data.Labels) != data.X.rows || data.X.rows == 0 {
		t.Fatalf("%d labels for %d rows: %v", len(data.Labels), data.X.rows, err)
	}
}

func fuzzText(f *testing.F, format Format, seeds ...string) {
	f.Setenv(machine.MemoryVariable, "100MB")
	for _, seed := range seeds {
		f.Add(seed, false)
	}
	f.Fuzz(func(t *testing.T, text string, skip bool) {
		o := ReadOptions{Format: format, SkipBadRows: skip}
		if data, _, err := Read(strings.NewReader(text), "a", o); err == nil {
			sound(t, data)
		}
	})
}

func FuzzLIBSVM(f *testing.F) { fuzzText(f, LIBSVM, clean, "+1 qid:2 3:1e-3 0:0 # c\r\n") }
func FuzzCSV(f *testing.F) {
	fuzzText(f, CSV, "t\n,y,\"a\"\n0,1,2\n", "1;2,5\n3;4\n", "y\t0\t1\t2\n1\t2\t3\t4\t\n",
		"id,y,a\n\"p\nq\",1,2\n#7,0,3\n")
}

func FuzzEdges(f *testing.F) {
	fuzzText(f, Edges, "from,to\n1,2\n", "% c\na b 1\nb c 2\n", "id\tsrc\tdst\n#1\t\"a\"\tb\n", "0 1 {'w': 1} # c\n")
}

func FuzzTable(f *testing.F) {
	fuzzText(f, Table, "y a\n\"r 1\" yes  2\nr2\tno True\n", "0 1 2\n1 .5 3\n")
}

func FuzzKONECT(f *testing.F) { fuzzText(f, Edges, "% bip weighted\n% 2 1 2\n1 1 2 9\n1 2\n") }

func FuzzMatrixMarket(f *testing.F) {
	fuzzText(f, MatrixMarket, "%%MatrixMarket matrix coordinate real general\n2 3 2\n1 1 5\n2 3 1\n",
		"%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n0\n2\n")
}

func FuzzGuessedFormat(f *testing.F) {
	fuzzText(f, "", "id,y,a\n1,u,2\n2,v,3\n", "1\t\t2\n3\t4\n", ",from,to\n0,1,2\n", "# FromNodeId\n1 2\n")
}

func FuzzAdjacency(f *testing.F) { fuzzText(f, Adjacency, "3\n1 2\n\n0\n") }

func FuzzBVGraph(f *testing.F) {
	f.Add([]byte{0x5d, 0x75, 0x80}, uint8(2), uint8(2), uint8(0))
	f.Fuzz(func(t *testing.T, coded []byte, nodes, arcs, style uint8) {
		p := bvProperties{
			nodes: 1 + int(nodes), arcs: int(arcs),
			window: int(style & 7), minInterval: int(style >> 3 & 3), zetaK: 1 + int(style>>5),
		}
		if data, err := readBVGraph(bytes.NewReader(coded), p, ReadOptions{}, &Summary{}); err == nil {
			sound(t, data)
		}
	})
}

func FuzzNumber(f *testing.F) {
	for _, seed := range []string{
		"1", "-0.125", "9007199254740993", "0.1234567890123456789", "1e-320", "+.5E3", "0.07216528411763845",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, ok := parseNumber([]byte(text))
		want, err := strconv.ParseFloat(text, 64)
		decimal := strings.Trim(text, "0123456789+-.eE") == ""
		if ok != (err == nil && decimal) || ok && got != want {
			t.Errorf("%q: got %v, %v; strconv has %v, %v", text, got, ok, want, err)
		}
	})
}
