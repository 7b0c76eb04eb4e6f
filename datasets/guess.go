package datasets

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/data/textfile"
)

// chooseFormat goes by the options, then by a banner in the file, then by its name, and last by its first lines.
func chooseFormat(name string, head []byte, o ReadOptions, summary *Summary) Format {
	byName := FormatOf(name)
	// A caller that knows only that the file is a graph asks for Edges.
	isGraph := o.Format == "" || o.Format == Edges
	switch {
	case isGraph && matrixMarketBanner.Match(head):
		return MatrixMarket
	case isGraph && konectKind(head) != "":
		return Edges
	case isGraph && byName == MatrixMarket:
		return MatrixMarket
	case o.Format != "":
		return o.Format
	}

	format := byName
	if format == "" {
		format = guessFormat(head)
	}
	if format != CSV && format != TSV || o.LabelColumn != "" || len(o.IgnoreColumns) > 0 {
		return format
	}
	if sign := signOfEdges(head, byName != ""); sign != "" {
		summary.notef("%s, so the file is read as an edge list; --label-column 1 reads it as a table", sign)
		return Edges
	}
	return format
}

// guessFormat tells LIBSVM text, which has index:value, from a table, whose reader finds its delimiter.
func guessFormat(head []byte) Format {
	// One entry anywhere settles it. A delimiter only suggests a table, since LIBSVM text may have them too.
	guess := LIBSVM
	for line := range bytes.Lines(head) {
		line, _, _ = bytes.Cut(line, []byte("#"))
		line = bytes.TrimSpace(line)
		colon := bytes.IndexByte(line, ':')
		hasEntry := colon > 0 && (isDigit(line[colon-1]) || bytes.HasSuffix(line[:colon], []byte("qid")))
		if hasEntry && !bytes.ContainsAny(line[:1], titleStart) && !datedCell.Match(line) {
			return LIBSVM
		}
		if bytes.ContainsAny(line, delimiters) || colon < 0 && bytes.IndexByte(line, spaces) >= 0 {
			guess = CSV
		}
	}
	return guess
}

// titleStart holds the letters, with which a title such as "Saved at 10:30" starts and a LIBSVM row does not.
const titleStart = `"ABCDEFGHIJKLMNOPQRSTUVWXYZ`

var (
	// datedCell matches a line whose first colon is in a date and time.
	datedCell = regexp.MustCompile(`^[^:]*\d[-/.]\d\d?[-/.]\d+[ T]\d\d?:`)

	snapComment  = regexp.MustCompile(`(?im)^#\s*(FromNodeId|(un)?directed graph|Nodes:\s*\d+,?\s+Edges:)`)
	konectBanner = regexp.MustCompile(`(?i)^\s*(?:[#%].*\n\s*)*?%+[ \t]*(sym|asym|bip)(?:[ \t]+[\w-]+)?[ \t,;]*\r?\n`)
)

// konectKind returns sym, asym or bip if a comment above the arcs is KONECT's banner, and otherwise "".
func konectKind(head []byte) string {
	match := konectBanner.FindSubmatch(head)
	if match == nil {
		return ""
	}
	return strings.ToLower(string(match[1]))
}

// signOfEdges says why text that could be a table is an edge list, or returns "".
// Bare numbers do not outweigh a name that says it is a table.
func signOfEdges(head []byte, namedAsTable bool) string {
	if snapComment.Match(head) {
		return "its comments describe a graph"
	}
	rows, _ := firstArcs(head)
	if len(rows) == 0 {
		return ""
	}
	isHeader := func(row []string) bool { return len(row) <= 4 && namesEnds(row) }
	if slices.ContainsFunc(rows[:min(len(rows), 2)], isHeader) { // A title may come first.
		return "its header names the ends of an arc"
	}
	isPair := func(row []string) bool { return len(row) == 2 && isID(row[0]) && isID(row[1]) }
	if !namedAsTable && every(rows, isPair) && distinct(rows.column(0)) > 2 {
		return "each line is two whole numbers and the first is no class"
	}
	return ""
}

func isID(field string) bool { return field != "" && strings.Trim(field, "0123456789") == "" }

// firstArcs returns the fields of the head's whole lines that are not comments, and the numbers of those lines.
func firstArcs(head []byte) (rows sample, numbers []int) {
	if len(head) == textfile.Window {
		head = head[:bytes.LastIndexByte(head, '\n')+1]
	}
	number := 0
	for line := range bytes.Lines(head) {
		number++
		if fields := edgeFields(bytes.TrimSpace(line)); len(fields) > 0 {
			rows = append(rows, fields)
			numbers = append(numbers, number)
		}
	}
	return rows, numbers
}

// signatures are the bytes that start formats which cannot be read.
var signatures = []struct{ start, format string }{
	{"\x93NUMPY", "a NumPy .npy array"},
	{"PAR1\x15", "a Parquet file"},
	{"ARROW1\x00", "an Arrow or Feather file"},
	{"\x89HDF", "an HDF5 file"},
	{"CDF\x01", "a NetCDF file"},
	{"MATLAB 5.0 MAT", "a MATLAB .mat file"},
	{"MATLAB 7.3 MAT", "a MATLAB .mat file"},
	{"\xd0\xcf\x11\xe0", "an Excel .xls workbook"},
	{"SQLite format 3", "an SQLite database"},
	{"RDX2\n", "an R .RData file"},
	{"RDX3\n", "an R .RData file"},
	{"X\n\x00\x00", "an R .rds file"},
	{"\x80\x02", "a Python pickle"},
	{"\x80\x03", "a Python pickle"},
	{"\x80\x04", "a Python pickle"},
	{"\x80\x05", "a Python pickle"},
	{"<stata_dta>", "a Stata .dta file"},
	{"$FL2", "an SPSS .sav file"},
	{"%PDF-", "a PDF document"},
	{"7z\xbc\xaf", "a 7z archive"},
	{"Rar!\x1a", "a RAR archive"},
	{"\x04\x22\x4d\x18", "an LZ4 stream"},
	{"\x1f\x9d", "a compress .Z stream"},
	{"<?xml", "an XML file, such as GraphML"},
	{"*Vertices ", "a Pajek network"},
}

var (
	arffStart = regexp.MustCompile(`(?i)^\s*(%.*\n\s*)*@relation\s`)
	jsonStart = regexp.MustCompile(`^\s*(\{\s*"|\[\s*[\[{])`)
	gmlStart  = regexp.MustCompile(`^\s*(Creator .*\s+)?graph\s*\[`)
	htmlStart = regexp.MustCompile(`(?i)^\s*<(!doctype|html)`)
)

// refuseForeign names the format of a file that no reader takes, which would otherwise fail as a bad number.
func refuseForeign(head []byte) error {
	const tarMagicAt = 257
	format := ""
	switch {
	case htmlStart.Match(head): // A failed download leaves one under a data file's name.
		return &ParseError{Line: 1, Err: errors.New("this is an HTML page, not data")}
	case bytes.HasPrefix(head, []byte("version https://git-lfs")):
		return errors.New("this is a Git LFS pointer, not data; fetch the file with git lfs pull")
	case len(head) > tarMagicAt && head[tarMagicAt-1] == 0 && bytes.HasPrefix(head[tarMagicAt:], []byte("ustar")):
		return errors.New("this is a tar archive; unpack it and name the data file inside")
	case arffStart.Match(head):
		format = "an ARFF file"
	case jsonStart.Match(head):
		format = "JSON"
	case gmlStart.Match(head):
		format = "a GML graph"
	}
	for _, signature := range signatures {
		if bytes.HasPrefix(head, []byte(signature.start)) {
			format = signature.format
		}
	}
	if format == "" {
		return nil
	}
	return fmt.Errorf("this is %s, which cannot be read; save the data as CSV, LIBSVM text or an edge list", format)
}
