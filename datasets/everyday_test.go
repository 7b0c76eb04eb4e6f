package datasets

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
)

func wantNote(t *testing.T, text string, summary Summary, note string) {
	t.Helper()
	if !strings.Contains(strings.Join(summary.Notes, "\n"), note) {
		t.Errorf("%q: notes %q lack %q", text, summary.Notes, note)
	}
}

func TestEverydayTables(t *testing.T) {
	var none ReadOptions
	last := ReadOptions{LabelColumn: "last"}
	for _, c := range []struct {
		text, note string
		o          ReadOptions
	}{
		{"0,1,2,3|1,0.5,0,-2|-1,0,0,0|1,0,4,0", "header", first},
		{",0,1,2,3|0,1,0.5,0,-2|1,-1,0,0,0|2,1,0,4,0", "row names", ReadOptions{LabelColumn: "2"}},
		{"y,2019,2020,2021|1,0.5,0,-2|-1,0,0,0|1,0,4,0", "header", ReadOptions{Header: WithHeader}},
		{"Up,0.5,0,-2|Down,0,0,0|UP,0,4,0", `"Up" is +1`, first},
		{"y,a,No,c|True,0.5,False,-2|False,no,0,0|True,0,4,0", `"True" is +1`, none},
		{`"0.5",0,-2,"R"|0,0,0,"M"|0,4,0,"R"`, `"R" is +1`, last},
		{"  1  0.5 0 -2 |-1 0\t0   0|1 0 4 0", "", first},
		{"1\t0.5\t\t0\t-2|-1\t0\t0\t0|1\t0\t4 0", "", first},
		{"1\t\t0.5\t\t0\t\t-2|-1\t\t0\t\t0\t\t0|1\t\t0\t\t4\t\t0", "", first},
		{"1\t0.5 0 -2|-1\t0 0 0|1\t0 4 0", "", first},
		{"My data|y a b c|1 0.5 0 -2|-1 0 0 0|1 0 4 0", "title", none},
		{`"y" "a a" "b" "c"|"r 1" 1 0.5 0 -2|"r 2" -1 0 0 0|"r 3" 1 0 4 0`, "row names", none},
		{"y,a,b,c|1,1,0.5,0,-2|2,-1,0,0,0|3,1,0,4,0", "row names", none},
		{"Unnamed: 0,y,a,b,c|0,1,0.5,0,-2|1,-1,0,0,0|2,1,0,4,0", `"Unnamed: 0" is taken as row names`, none},
		{"y,a,ID,b,c|1,0.5,17,0,-2|-1,0,9,0,0|1,0,4,4,0", `"ID" is taken as row names`, none},
		{"y,a,id,c|1,0.5,0,-2|-1,0,0,0|1,0,4,0", `"id" is a feature`, none},
		{
			"who;a;b;c;y;z|A, B;0.5;0;-2;1;NA|C;0;0;0;-1;|D;0;4;0;1;3", "",
			ReadOptions{LabelColumn: "last", IgnoreColumns: []string{"who", "6"}},
		},
	} {
		for _, end := range []string{"\n", "\r\n"} {
			data, summary := read(t, "a", strings.ReplaceAll(c.text, "|", end), c.o)
			wantClean(t, c.text, data)
			wantNote(t, c.text, summary, c.note)
		}
	}
}

func TestHeaderOptionSettlesNumberedColumns(t *testing.T) {
	const text = "0,1,2\n1,0.5,0.25\n0,0.1,0.7\n1,0.3,0.2\n"
	for header, rows := range map[Header]int{"": 3, WithHeader: 3, WithoutHeader: 4} {
		if _, summary := read(t, "a.csv", text, ReadOptions{Header: header}); summary.Rows != rows {
			t.Errorf("header %q: %d rows, want %d", header, summary.Rows, rows)
		}
	}
}

func TestWordClassesDependOnNeitherOrderNorSubset(t *testing.T) {
	defer func(size int) { chunkSize = size }(chunkSize)
	chunkSize = 4
	labels := map[string][]float64{"no,1\nyes,2\nno,3\n": {-1, 1, -1}, "yes,1\nno,2\nno,3\n": {1, -1, -1}}
	for text, want := range labels {
		for row := range want {
			data, _ := read(t, "a", text, ReadOptions{Keep: func(r int) bool { return r == row }})
			if !slices.Equal(data.Labels, want[row:row+1]) {
				t.Errorf("%q: row %d has label %v", text, row, data.Labels)
			}
		}
	}
}

func TestEverydayGraphs(t *testing.T) {
	const banner = "%%MatrixMarket matrix "
	path, bipartite := []Arc{{0, 1}, {1, 2}}, []Arc{{0, 2}, {0, 3}, {1, 3}}
	for _, c := range []struct {
		text     string
		format   Format
		vertices int
		arcs     []Arc
	}{
		{"% bip unweighted|1 1|1 2|2 2", "", 4, bipartite},
		{"% bip weighted|% 3 2 2|1 1 5 1e9|1 2 3|2\t2", Edges, 4, bipartite},
		{"% sym unweighted|1 2|2 3", "", 3, path},
		{"# FromNodeId\tToNodeId|0\t1|1\t2", "", 3, path},
		{"0 1|1 2|2 0", "", 3, []Arc{{0, 1}, {1, 2}, {2, 0}}},
		{"node_1,node_2|ann,bob|bob,cy", "", 3, path},
		{"My graph|node_2,node_1|ann,bob|bob,cy", "", 3, path},
		{"userA,userB|ann,bob|bob,cy", Edges, 3, path},
		{"user1,user2|user2,user3", Edges, 3, path},
		{"who,whom,times|ann,bob,2|bob,cy,1", Edges, 3, path},
		{",source,target|0,7,8|1,8,9", Edges, 3, path},
		{"%MatrixMarket matrix coordinate pattern symmetric|4 4 3|2 1|2 2|3 2", Edges, 4, path},
		{banner + "coordinate real general|% c|2 3 3|1 1 .5|1 2 1|2 2 -1", "", 5, bipartite},
		{banner + "array integer general|2 3|1|0|1|1|0|0", "", 5, bipartite},
		{banner + "array real symmetric|3 3|0|1|0|0|1|0", "", 3, path},
		{banner + "array real skew-symmetric|3 3|1|0|1", "", 3, path},
	} {
		got, _ := read(t, "a", strings.ReplaceAll(c.text, "|", "\n"), ReadOptions{Format: c.format})
		if got.Digest() != must(FromArcs(c.vertices, c.arcs)).Digest() {
			t.Errorf("%q: read %d vertices, %v", c.text, got.Vertices, got.X.indices)
		}
	}
}

func TestEverydayRefusals(t *testing.T) {
	const banner = "%%MatrixMarket matrix coordinate pattern general|"
	for text, want := range map[string]string{
		"y,x1|a,1|b,2|c,3":             `a:4: label "c" is a third class`,
		"a,1|NA,2|a,3":                 "a:2: column 1: cell \"NA\" is not a number but a missing value",
		"1\t\t3|0\t2\t":                "empty cell",
		banner + "3 3 2|1 2":           "truncated: 1 of 2",
		banner + "3 3 1|1 2|2 3":       "a:4: more entries",
		banner + "3 3 1|0 2":           "a:3: entry \"0 2\" is not within",
		"% c|@RELATION iris|@data|1,2": "ARFF",
		"\x93NUMPY\x01\x00":            ".npy",

		"a.csv" + strings.Repeat("\x00", 252) + "ustar": "tar archive",
	} {
		_, _, err := Read(strings.NewReader(strings.ReplaceAll(text, "|", "\n")), "a", ReadOptions{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

// Records are keyed by this text.
func TestUnusedOptionsLeaveJSONAsReleased(t *testing.T) {
	const want = `{"Format":"csv","Base":"","Features":0,"LabelColumn":"","SkipBadRows":false}`
	if got := string(must(json.Marshal(ReadOptions{Format: CSV}))); got != want {
		t.Errorf("got %s", got)
	}
}
