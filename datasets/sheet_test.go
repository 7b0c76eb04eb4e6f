package datasets

import (
	"fmt"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/data/textfile"
)

// In this file's texts, | separates lines.

// describe writes a table's rows with the label first, or a graph's number of vertices and its arcs.
func describe(data *Dataset) string {
	var parts []string
	if data.Vertices > 0 {
		parts = append(parts, fmt.Sprint(data.Vertices, " vertices"))
	}
	dense := data.X.ToDense()
	for i, label := range data.Labels {
		if data.Vertices > 0 {
			ends, _ := data.X.Row(i)
			parts = append(parts, fmt.Sprint(ends[0], "-", ends[1]))
		} else {
			_, values := dense.Row(i)
			parts = append(parts, fmt.Sprint(label, values))
		}
	}
	return strings.Join(parts, ", ")
}

type reading struct {
	text string
	o    ReadOptions
	want string // As describe gives it.
	note string
}

// wantReadings reads each text with either line end, whole and in chunks of a line.
func wantReadings(t *testing.T, readings []reading) {
	t.Helper()
	defer func(size int) { chunkSize = size }(chunkSize)
	for _, r := range readings {
		for end, size := range map[string]int{"\n": 1, "\r\n": 1 << 10} {
			chunkSize = size
			data, summary, err := Read(strings.NewReader(strings.ReplaceAll(r.text, "|", end)), "a.txt", r.o)
			if err != nil {
				t.Errorf("%q: %v", r.text, err)
				continue
			}
			if got := describe(data); got != r.want {
				t.Errorf("%q: got %s, want %s", r.text, got, r.want)
			}
			wantNote(t, r.text, summary, r.note)
		}
	}
}

func ignore(columns ...string) ReadOptions { return ReadOptions{IgnoreColumns: columns} }

var (
	guessed  ReadOptions
	first    = ReadOptions{LabelColumn: "1"}
	asGraph  = ReadOptions{Format: Edges}
	labelled = ReadOptions{Labelled: true}
)

// labelFirst is for a table so small that both of its ends have two classes.
func labelFirst(o ReadOptions) ReadOptions {
	o.LabelColumn = "1"
	return o
}

func TestOnlyRowNamesAreLeftOut(t *testing.T) {
	const rows = "|1,1200,50|0,310,41|1,4500,63"
	const all, fewer = "1 [1200 50], 0 [310 41], 1 [4500 63]", "1 [50], 0 [41], 1 [63]"
	var readings []reading
	for _, name := range []string{"AMOUNT_PAID", "LIPID", "grid", "Valid", "index", "row"} {
		readings = append(readings, reading{"y," + name + ",age" + rows, guessed, all, ""})
	}
	for _, name := range []string{"id", "USER_ID", "User ID", "userId", "userID", "Unnamed: 0"} {
		text := "y," + name + ",age" + rows
		readings = append(readings, reading{text, guessed, fewer, "--keep-columns 2"},
			reading{text, ReadOptions{KeepColumns: []string{name}}, all, ""})
	}
	wantReadings(t, append(readings, []reading{
		{"index,a,b|101,1,2|99,3,4|105,5,6", first, "101 [1 2], 99 [3 4], 105 [5 6]", ""},
		{"index,y,a|0,1,2|1,0,4|2,1,6", guessed, "1 [2], 0 [4], 1 [6]", "row names"},
		{"class_id,a,b|1,2,3|0,4,5", first, "1 [2 3], 0 [4 5]", ""},
		{"a,b,id|1,2,7|3,4,8|5,6,9", ReadOptions{LabelColumn: "last"}, "7 [1 2], 8 [3 4], 9 [5 6]", ""},
		{",a,b|1,2,3|0,4,5", ReadOptions{LabelColumn: "1"}, "1 [2 3], 0 [4 5]", ""},
		{
			"ann,0,1|bob,1,5|cy,0,7",
			ReadOptions{IgnoreColumns: []string{"1"}, Header: WithoutHeader},
			"0 [1], 1 [5], 0 [7]", "",
		},
	}...))
}

func TestTablesAreNotTakenForGraphs(t *testing.T) {
	const pairs = "0 [12 3], 0 [15 4], 0 [18 6]"
	plain, table := ReadOptions{NoLabel: true}, ReadOptions{NoLabel: true, Labelled: true}
	wantReadings(t, []reading{
		{"12,3|15,4|18,6", plain, pairs, "--loss vertex-cover"},
		{"12\t3|15\t4|18\t6", plain, pairs, ""},
		{"12 3|15 4|18 6", table, pairs, ""},
		{"from,to|12,3|15,4|18,6", table, pairs, "--loss vertex-cover"},
		{"from,to|12,3|15,4|18,6", ReadOptions{NoLabel: true, KeepColumns: []string{"to"}}, pairs, ""},
		{"source,target|1,0.5|0,2", guessed, "0.5 [1], 2 [0]", ""},
		{"y,source,target|1,5,6|0,7,8|0,7,9", guessed, "1 [5 6], 0 [7 8], 0 [7 9]", ""},
		{"1,10:30,5|0,11:45,7", labelFirst(ignore("2")), "1 [5], 0 [7]", ""},
	})
}

func TestIgnoredColumnsMayHoldAnything(t *testing.T) {
	forms := []string{"x,y,a|@,1,2|@,0,3|z,1,4", "y,x,a|1,@,2|0,@,3|1,@,4", "y,a,x|1,2,@|0,3,@|1,4,@"}
	var readings []reading
	for _, cell := range []string{
		`"one|two"`, `"one||# two, ""three""|"`, `12" pipe`, `5' 3"`, `"Big" Joe`, `"a \"b, c\""`, `"C:\"`, `a;b`,
		`3;4;5;6`, `#1001`, `a # b`, `{'a': 1}`, `1 2 3`, `"1,0;2"`, "a\tb",
	} {
		for _, delimiter := range []string{",", "\t"} {
			if strings.Contains(cell, delimiter) && cell[0] != '"' {
				continue
			}
			for _, form := range forms {
				text := strings.NewReplacer(",", delimiter, "@", cell).Replace(form)
				readings = append(readings, reading{text, ignore("x"), "1 [2], 0 [3], 1 [4]", ""})
			}
		}
	}
	wantReadings(t, append(readings, []reading{
		{"1,2,a;b|0,3,c;d", labelFirst(ignore("3")), "1 [2], 0 [3]", ""},
		{"1\t2\t3,4,5,6|0\t3\t7,8,9,1", labelFirst(ignore("3")), "1 [2], 0 [3]", ""},
		{`y a x|1 2 "p|q"|0 3 7"`, ignore("x"), "1 [2], 0 [3]", "line break inside quotes: 1, the first on line 2"},
		{`y,"a|b"|1,2|0,3`, guessed, "1 [2], 0 [3]", "header"},
		{`# say,"a|y,a,x|1,2,b"|0,3,c`, ignore("x"), "1 [2], 0 [3]", ""},
		{"sep=,|a;b,y,a;c|p;q,1,2", ignore("1"), "1 [2]", "title"},
	}...))
}

func TestHashStartsACommentOrAName(t *testing.T) {
	const three = "1 [2], 0 [3], 1 [1]"
	wantReadings(t, []reading{
		{"order,y,a|#1001,1,2|1002,0,3|1003,1,1", ignore("order"), three, "read as data: 1, the first on line 2"},
		{"id,y,a|#1,1,2|#2,0,3|#3,1,1", guessed, three, "row names"},
		{"#1001,1,2|1002,0,3|#1003,1,1", ignore("1"), three, ""},
		{"#order,y,a|#1001,1,2|1002,0,3|1003,1,1", ignore("#order"), three, "line 1 is taken as a header"},
		{"# y,a|1,2|0,3|1,1", ReadOptions{LabelColumn: "y"}, three, ""},
		{"#y,a|1,2|0,3|1,1", ReadOptions{Header: WithHeader}, three, ""},
		{"id,y,a|7,1,2|# 8,0,9|#note|9,0,3|10,1,1", guessed, three, "comments: 2, the first on line 3"},
		{"y,a|1,2|#0,9|#1,9|#1,8|#0,8|0,3|1,1", guessed, three, "comments: 4, the first on line 3"},
		{"source,target|#go,#c|#c,ann", guessed, "3 vertices, 0-1, 1-2", ""},
		{"#go #c|#c ann # so|ann #go #so", asGraph, "3 vertices, 0-1, 1-2, 0-2", ""},
		{"#from to|a b|b c", asGraph, "3 vertices, 0-1, 1-2", "comments: 1"},
		{"1,2 #first|#5,6|2,3", asGraph, "3 vertices, 0-1, 1-2", "comments: 1"},
		{`Apt #1,Apt #2|"No. # 3",Apt #1`, asGraph, "3 vertices, 0-1, 0-2", ""},
	})
}

func TestDecimalCommas(t *testing.T) {
	wantReadings(t, []reading{
		{"1\t12,345|0\t0,5", first, "1 [12.345], 0 [0.5]", ""},
		{"1\t0,345|0\t987", first, "1 [0.345], 0 [987]", ""},
		{"1;1,250|0;2,500", first, "1 [1.25], 0 [2.5]", "taken to mark decimals"},
		{"My data, 2020|1;0,5|0;1,5", first, "1 [0.5], 0 [1.5]", "title"},
		{"1 2 0,5|0 3 1,5", first, "1 [2 0.5], 0 [3 1.5]", ""},
	})
}

func TestClassesAsSignsAndWords(t *testing.T) {
	wantReadings(t, []reading{
		{"+,2|-,3|+,4", guessed, "1 [2], -1 [3], 1 [4]", `"+" is +1`},
		{"a,y|2,-ve|3,+ve", ReadOptions{LabelColumn: "y"}, "-1 [2], 1 [3]", ""},
		{"- 1:2|+ 1:3", guessed, "-1 [2], 1 [3]", ""},
		{"Spam 1:2|Ham 2:3 # c|spam", guessed, "1 [2 0], -1 [0 3], 1 [0 0]", `"Spam" is +1`},
	})
}

func TestEdgeListsAreSplitAsTablesAre(t *testing.T) {
	const path = "3 vertices, 0-1, 1-2"
	wantReadings(t, []reading{
		{`Source,Target|"Lee, Ann","Roy, Bo"|"Lee, Cy","Day, Al"`, guessed, "4 vertices, 0-1, 2-3", ""},
		{"0 1 {'weight': 4, 'c': 1}|0 2 {'weight': 5, 'c': 2}", guessed, "3 vertices, 0-1, 0-2", ""},
		{"a b {}|b c {'w': 1, 'n': 'x; y'}", asGraph, path, ""},
		{"a,b,{'w': 1, 'c': 2}|b,c,{}", asGraph, path, ""},
		{`"Lee, Ann" "Roy Bo"|"Roy Bo" Cy`, asGraph, path, ""},
		{"Lee, Ann\tRoy, Bo|Roy, Bo\t\tDay, Al", asGraph, path, ""},
		{"from,to|a;b,c;d|c;d,e", asGraph, path, ""},
		{`"a|b",5"|5",5`, asGraph, path, "line break"},
		{"Route 1 2,Route 3 4|Route 3 4,Route 5 6", asGraph, path, ""},
		{"1 2 0,5|2 3 1,5", asGraph, path, ""},
		{"1,2|2 3|3,3", asGraph, path, ""},
		{"u v|w x", asGraph, "4 vertices, 0-1, 2-3", ""},
		{"1,\t2|2,\t3", asGraph, path, ""},
	})
}

func TestNamedColumnsAreTheEnds(t *testing.T) {
	const path = "3 vertices, 0-1, 1-2"
	wantReadings(t, []reading{
		{"id,source,target|0,10,11|1,11,12", asGraph, path, `"source" and "target"`},
		{"id,source,target|#0,10,11|#1,11,12", guessed, path, ""},
		{"Source,Target,Type,Id,Label,Weight|1,2,Directed,0,,|2,3,Directed,1,no # 1,2", guessed, path, ""},
		{"Id\tLabel\tSource\tTarget\tWeight|0\t\ta\tb\t1|1\tx y\tb\tc\t1", asGraph, path, ""},
		{"weight,source,target|0.5,a,b|0.7,b,c", guessed, path, "read as an edge list"},
		{"src,weight,dst|1,0.5,2|2,0.7,3", asGraph, path, ""},
		{"edge_id,user1,user2|7,a,b|8,b,c", asGraph, path, ""},
		{"time,source_ip,dest_ip|5,a,b|6,b,c", asGraph, path, ""},
		{"id,target,source|5,a,b|6,b,c", asGraph, path, ""},
		{"head tail|tail foot", asGraph, path, ""},
		{"a,b|parent,child|child,c", asGraph, "5 vertices, 0-1, 2-3, 3-4", ""},
		{"u,v,from,to|1,2,1990,1995|2,3,1991,1999", asGraph, path, ""},
		{"from to|1 2 5|2 3 9", asGraph, path, ""},
		{`"from" "to"|"1" 7 8|"2" 8 9`, asGraph, path, ""},
		{"a,b,c,d,e|9,1,9,2,9|8,2,8,3,8", ReadOptions{Format: Edges, KeepColumns: []string{"b", "4"}}, path, ""},
		{"e 1 2|e 2 3", ReadOptions{Format: Edges, IgnoreColumns: []string{"1"}}, path, ""},
		{"c a graph|p tw 3 2|1 2|2 3", asGraph, path, ""},
	})
}

func TestDoubtsAreRefused(t *testing.T) {
	const doubt, skip = "could mark decimals or thousands", "--skip-bad-rows"
	points := strings.Repeat("1\t0.5|", textfile.Window/4)
	for _, c := range []struct {
		text string
		o    ReadOptions
		want string
	}{
		{"1\t12,345|0\t987", guessed, `a:1: column 2: a comma in "12,345" ` + doubt},
		{"1 12,345 7|0 987 8", guessed, doubt},
		{"1\t1,234,567|0\t987", guessed, doubt},
		{`1,"12,345"|0,987`, guessed, doubt},
		{"1;0.5|0;12,345", guessed, doubt},
		{points + "0\t12,345", guessed, doubt},
		{points + "0\t12,5", guessed, doubt},
		{"1;0,5|0;12.345", guessed, "has a point"},

		{"1,2|0,", guessed, skip},
		{"1,2|0,NA", guessed, skip},
		{"1,2|0,nan", guessed, skip},
		{"1 1:2|0 1:?", guessed, skip},
		{"1,2|2,NA|3,4", asGraph, skip},

		{"c 9th challenge|p sp 4 3|a 1 2 7|a 2 3 8|a 3 4 9", asGraph, "DIMACS"},
		{"p edge 3 2|c arcs|e 1 2|e 2 3", guessed, "DIMACS"},
		{"p cnf 3 1|1 -3 0", asGraph, "DIMACS"},
		{"digraph G {|a -> b;|}", asGraph, "Graphviz"},
		{"*vertices 2|1 a|2 b|*arcs|1 2", asGraph, "Pajek"},

		{`y,a,x|1,2,"p|q"|0,3,"r|1,4,s|0,5,"t"`, ignore("x"), "a:4: a cell starts with a quote"},
		{`y,a|1,"2|3"`, guessed, "a:2: column 2"},
		{"a,b|1.5,2,3|2.5,4,5", guessed, "ragged"},
		{"a 1:1|b 1:2|c 1:3", guessed, `a:3: label "c" is a third class`},
		{"from,to|a,b|c,d", labelled, "for a graph, use --loss vertex-cover"},
		{"y,a,b|1,2,3", ReadOptions{KeepColumns: []string{"a"}, IgnoreColumns: []string{"2"}}, "both kept and ignored"},
		{"time,kind,from,to|5,x,a,b|6,y,b,c", asGraph, `or "from" and "to"; give them with --keep-columns`},
		{"who,whom,from,to|1,2,1990,1995|2,3,1991,1999", asGraph, "--keep-columns"},
		{"first,last,won|1,2,0", ReadOptions{LabelColumn: "last"}, "give the label column's number"},
		{"1,2,3", ReadOptions{Format: Edges, KeepColumns: []string{"1"}}, "two ends"},
	} {
		_, _, err := Read(strings.NewReader(strings.ReplaceAll(c.text, "|", "\n")), "a", c.o)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q: got %v, want %s", c.text, err, c.want)
		}
	}
}
