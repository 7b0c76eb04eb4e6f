package datasets

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
)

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
}

// textSignatures match the starts of such formats that are text. Many would otherwise pass for an edge list.
var textSignatures = []struct {
	start  *regexp.Regexp
	format string
}{
	{regexp.MustCompile(`(?i)^\s*(%.*\n\s*)*@relation\s`), "an ARFF file"},
	{regexp.MustCompile(`^\s*(\{\s*"|\[\s*[\[{])`), "JSON"},
	{regexp.MustCompile(`^\s*(Creator .*\s+)?graph\s*\[`), "a GML graph"},
	{regexp.MustCompile(`^\s*(//.*\n\s*)*(strict\s+)?(di)?graph(\s+("[^"]*"|\w+))?\s*\{[^'}]`), "a Graphviz graph"},
	{regexp.MustCompile(`(?i)^\s*((%|\*network).*\n\s*)*\*vertices\s`), "a Pajek network"},
	{regexp.MustCompile(`(?i)^\s*dl[\s,]+n[rc]?\s*=`), "a UCINET DL network"},
	{regexp.MustCompile(`^\s*nodedef>`), "a GDF graph"},
	{regexp.MustCompile(`^\s*([c#%].*\n\s*)*p\s+[\w-]+\s+\d.*\n\s*(c.*\n\s*)*[a-z]\s+\d`), "a DIMACS file"},
	{regexp.MustCompile(`^\s*(c.*\n\s*)*p\s+w?cnf\s+\d`), "a DIMACS formula"},
}

var htmlStart = regexp.MustCompile(`(?i)^\s*<(!doctype|html)`)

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
	}
	for _, signature := range textSignatures {
		if signature.start.Match(head) {
			format = signature.format
		}
	}
	for _, signature := range signatures {
		if bytes.HasPrefix(head, []byte(signature.start)) {
			format = signature.format
		}
	}
	if format == "" && bytes.IndexByte(head[:min(len(head), 4)], 0) >= 0 {
		format = "binary data, or UTF-32, or UTF-16 without a byte-order mark"
	}
	if format == "" {
		return nil
	}
	return fmt.Errorf("this is %s, which cannot be read; save the data as CSV, LIBSVM text or an edge list", format)
}
