package datasets

import (
	"errors"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/data/textfile"
)

var regression = ReadOptions{Regression: true}

func TestTheLabelIsKnown(t *testing.T) {
	const rows, byFirst, byLast = "|1,5,7|0,6,8|1,4,9", "1 [5 7], 0 [6 8], 1 [4 9]", "7 [1 5], 8 [0 6], 9 [1 4]"
	const byMiddle = "5 [1 7], 6 [0 8], 4 [1 9]"
	wantReadings(t, []reading{
		// The option comes first, in any case.
		{"a,Dose,target" + rows, ReadOptions{LabelColumn: "DOSE"}, byMiddle, ""},
		{"dose,Dose,b" + rows, ReadOptions{LabelColumn: "Dose"}, byMiddle, ""},
		{"a,Last,b" + rows, ReadOptions{LabelColumn: "last"}, byLast, ""},

		// Then a name.
		{"sex,dose,target" + rows, guessed, byLast, `"target" is taken as the label`},
		{"sex,LABEL,b" + rows, regression, byMiddle, ""},
		{"sex,Class,b" + rows, guessed, byMiddle, ""},
		{"sex,Outcome,b" + rows, guessed, byMiddle, ""},
		{"sex,a,Y" + rows, regression, byLast, ""},
		{"id,x,y|1,2,3|2,4,5|3,6,7", regression, "3 [2], 5 [4], 7 [6]", ""},
		{"class,a,target" + rows, ignore("class"), "7 [5], 8 [6], 9 [4]", ""},

		// Then the one end with two classes.
		{"sold,x,y" + rows, guessed, byFirst, ""},
		{"sold,y,b" + rows, guessed, byFirst, ""},
		{"label,a,class" + rows, guessed, byFirst, ""},
		{"7,5,1|8,6,0|9,4,1.0", guessed, "1 [7 5], 0 [8 6], 1 [9 4]", "column 3 is taken as the label"},
		{"1,5,0|1,6,1|1,4,-0", guessed, "0 [1 5], 1 [1 6], -0 [1 4]", ""},
		{"1,5,0|0,6,0|1,4,17.5", guessed, "1 [5 0], 0 [6 0], 1 [4 17.5]", ""},
		{"7,5,R|8,6,M|9,4,r", guessed, "1 [7 5], -1 [8 6], 1 [9 4]", ""},
		{"id,a,won,note|1,5,1,p|2,6,0,q|3,4,1,r", ignore("note"), "1 [5], 0 [6], 1 [4]", ""},
		{"yes,1.5,2,,|no,2.5,3,,|no,1,4,,", guessed, "1 [1.5 2], -1 [2.5 3], -1 [1 4]", ""},
		{",,1.5,yes|,,2.5,no|,,1,no", guessed, "1 [1.5], -1 [2.5], -1 [1]", ""},

		{"a,b,kind|1,2,p|3,4,q|5,6,r", ReadOptions{NoLabel: true}, "0 [1 2], 0 [3 4], 0 [5 6]", ""},
	})
}

func TestTheLabelIsAskedFor(t *testing.T) {
	const rows = "|1,5,7|0,6,8|1,4,9"
	head := strings.Repeat("0,5,7|1,6,8|1,4,9|", textfile.Window/9)
	for _, c := range []struct {
		text string
		o    ReadOptions
		want string
	}{
		{"sex,a,price" + rows, regression, `--label-column 1 for "sex", --label-column 3 for "price"`},
		{"price,x,y" + rows, regression, `--label-column 1 for "price"`},
		{"price,x,y" + rows, ReadOptions{Regression: true, IgnoreColumns: []string{"x"}}, `for "price"`},
		{"sex,class,target" + rows, guessed, `--label-column 2 for "class", --label-column 3 for "target"`},
		{"sex,a,won|1,5,1|0,6,1|1,4,0", guessed, `--label-column 1 for "sex", --label-column 3 for "won"`},
		{"M,5,up|F,6,up|M,4,down", guessed, "--label-column 1, --label-column 3"},
		{"M,5,1|F,6,1|M,4,0", guessed, "--label-column 1, --label-column 3"},
		{"a,b,kind|1,2,p|3,4,q|5,6,r", guessed, `--label-column 3 for "kind"`},
		{head + "2,5,7", guessed, "--label-column 1, --label-column 3"},
		{head + "2,5,7", ReadOptions{Keep: func(row int) bool { return row < 9 }}, "--label-column 1"},
	} {
		_, _, err := Read(strings.NewReader(strings.ReplaceAll(c.text, "|", "\n")), "a", c.o)
		if _, ok := errors.AsType[*LabelError](err); !ok || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q: got %v, want %s", c.text, err, c.want)
		}
	}
}

func TestRefusalsOfTablesSpareTheLabel(t *testing.T) {
	for text, want := range map[string]string{
		"sex,a,kind|1,2,p|0,4,q|1,6,r": "give the label with --label-column",
		"a,class|1,p|2,q|3,r":          "third class",
		"a,b,target|1,2,|0,3,|1,4,":    `it has no labels: column "target"`,
		"1,2,3,4|0,1.5,2,7|1,3,4,8":    "a:1: this could be a row, or a header",
		"0,1|1,0.5|0,0.7":              "--header yes",
		"ann,0,1|bob,1,5|cy,0,7":       "--header yes",
		"y,a,b|1,2|0,3":                "ragged",

		"y,a,b|" + strings.Repeat("1,,2|", textfile.Window/4) + "0,3,2": "column 2 has a value here",
	} {
		_, _, err := Read(strings.NewReader(strings.ReplaceAll(text, "|", "\n")), "a", guessed)
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "--ignore") {
			t.Errorf("%.60q: got %v, want %s", text, err, want)
		}
	}
}

func TestNamesAreBytes(t *testing.T) {
	const cat, dog, mouse = "\xea\xee\xf2", "\xef\xe5\xf1", "\xec\xfb\xf8\xfc" // In cp1251.
	const yes, no = "\xca\xc7", "\xb7\xf1"                                     // In GBK.
	wantReadings(t, []reading{
		{"y,a|" + yes + ",1|" + no + ",2", guessed, "1 [1], -1 [2]", ""},
		{"y,a|" + no + ",1|" + yes + ",2", guessed, "-1 [1], 1 [2]", ""},
		{"y,a|\x81A,1|\x81a,2", guessed, "-1 [1], 1 [2]", ""}, // GBK's second bytes have no case.
		{"1," + cat + "|2," + dog + "|3," + cat, guessed, "-1 [1], 1 [2], -1 [3]", ""},
		{dog + " 1:1|" + cat + " 1:2", guessed, "1 [1], -1 [2]", ""},
		{cat + "," + dog + "|1,2|3,4", ReadOptions{LabelColumn: dog}, "2 [1], 4 [3]", ""},
		{cat + "1," + dog + "2|a,b", asGraph, "4 vertices, 0-1, 2-3", ""},
	})
	for _, row := range []string{"@,1\n", "@ 1:1\n"} {
		text := ""
		for _, class := range []string{cat, dog, mouse} {
			text += strings.Replace(row, "@", class, 1)
		}
		o := ReadOptions{}
		if strings.Contains(row, ",") {
			o = first
		}
		if _, _, err := Read(strings.NewReader(text), "a", o); err == nil || !strings.Contains(err.Error(), "third") {
			t.Errorf("%q: got %v", text, err)
		}
	}
}
