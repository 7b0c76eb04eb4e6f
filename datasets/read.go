package datasets

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/data/textfile"
	"github.com/vrbench/vrbench/internal/support/suggest"
)

// Format names a file format.
type Format string

// The formats that can be read.
const (
	LIBSVM    Format = "libsvm"
	CSV       Format = "csv" // Separated by commas, semicolons, tabs or bars.
	TSV       Format = "tsv"
	Edges     Format = "edges"     // One arc a line.
	BVGraph   Format = "bvgraph"   // WebGraph's NAME.graph, with NAME.properties beside it.
	Adjacency Format = "adjacency" // WebGraph's text form: a node count, then a successor list a line.

	Table        Format = "table" // Separated by runs of spaces and tabs.
	MatrixMarket Format = "mtx"   // Read as a graph, with an arc for each entry.
)

// Base says how a LIBSVM file numbers its first feature.
type Base string

// The empty Base takes a file as zero-based if it uses index 0, and as one-based otherwise.
const (
	ZeroBased Base = "0"
	OneBased  Base = "1"
)

// Header says whether the first row of a table or an edge list names the columns.
type Header string

// The empty Header leaves it to a guess.
const (
	WithHeader    Header = "yes"
	WithoutHeader Header = "no"
)

// ReadOptions adjusts reading. The zero value guesses the format and refuses any bad row.
type ReadOptions struct {
	Format Format
	Base   Base

	// Features fixes a LIBSVM file's width. If it is 0, the largest index does.
	Features int

	// LabelColumn is a table column's name, its number counted from 1, or "last".
	// The default is the one named label, target, class, outcome or y, or else the first or the last column,
	// if just one of them has two classes. Failing that, the error is a [LabelError].
	LabelColumn string

	// IgnoreColumns are the columns to leave out, each given as LabelColumn is.
	IgnoreColumns []string `json:",omitempty"`

	// KeepColumns are columns to use whatever their names suggest, each given as LabelColumn is.
	// A table's other columns are used as well. For an edge list they are the two ends of an arc.
	KeepColumns []string `json:",omitempty"`

	Header Header `json:",omitempty"`

	// Positive, if not nil, has the classes that become +1, as numbers or words. All others become −1.
	// The file must have each of them, unless it is read to Match another.
	Positive []string `json:",omitempty"`

	// Labelled says that the caller needs rows with labels, so text that may be a table is not guessed to be a graph.
	Labelled bool `json:",omitempty"`

	// Regression says that the labels are numbers to predict, so that two classes are no sign of them.
	Regression bool `json:",omitempty"`

	// NoLabel reads a table only to describe it. Each column of numbers is a feature, and each label is 0.
	NoLabel bool `json:",omitempty"`

	// Match, if not nil, gives a table's columns from 0, in place of the options and the guesses.
	// It makes one file read as another was. The header is nil if there is none.
	Match func(header []string, width int) (label int, features []int, err error) `json:"-"`

	// SkipBadRows leaves out the rows that cannot be parsed, and counts them.
	SkipBadRows bool

	// Keep, if not nil, chooses the rows to hold in memory by their position from 0.
	// The others are still checked, and still count towards the width and the base.
	Keep func(row int) bool `json:"-"`
}

// Validate reports options that no file could satisfy.
func (o ReadOptions) Validate() error {
	if o.Format != "" {
		formats := []Format{LIBSVM, CSV, TSV, Table, Edges, MatrixMarket, BVGraph, Adjacency}
		if err := suggest.OneOf("format", o.Format, formats); err != nil {
			return err
		}
	}
	if o.Base != "" && o.Base != ZeroBased && o.Base != OneBased {
		return fmt.Errorf("the index base is 0 or 1, not %q", o.Base)
	}
	if o.Header != "" && o.Header != WithHeader && o.Header != WithoutHeader {
		return fmt.Errorf("header is yes or no, not %q", o.Header)
	}
	if slices.ContainsFunc(o.Positive, func(class string) bool { return strings.TrimSpace(class) == "" }) {
		return errors.New("a positive class has no name")
	}
	if o.Features < 0 || o.Features > MaxDim {
		return fmt.Errorf("the number of features must be between 1 and %d, not %d", MaxDim, o.Features)
	}
	return nil
}

// Summary tells how a file was understood.
type Summary struct {
	Format  Format
	Rows    int      // Good rows, kept or not.
	Skipped int      // Bad rows left out.
	Notes   []string // Guesses and omissions that the user should hear of.

	// ThirdLabelLine is the line on which a third distinct label first appears, or 0.
	ThirdLabelLine int

	// LabelGuessed says that nothing named a table's label, so that it was sought by its two classes.
	LabelGuessed bool

	// The rest is what it takes to match the rows with those of another file.

	Base    Base     // A LIBSVM file's, as given or guessed.
	Header  []string // The names of all of a table's columns, or nil.
	Width   int      // The number of all of a table's columns.
	Columns []int    // A table's label column and then those of its features, from 0.
	Classes []string // If the labels are words: that of +1 and then, if there is one, that of −1.
}

func (s *Summary) notef(format string, args ...any) {
	s.Notes = append(s.Notes, fmt.Sprintf(format, args...))
}

// ParseError is a fault in a file's content.
type ParseError struct {
	Name string // Of the file. The readers leave it to Read and ReadFile to fill in.
	Line int    // From 1; 0 if no one line is at fault.
	Err  error
}

func (e *ParseError) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.Name, e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", e.Name, e.Line, e.Err)
}

func (e *ParseError) Unwrap() error { return e.Err }

// named attaches the file's name to an error that may already have a line.
func named(name string, err error) *ParseError {
	if parse, ok := errors.AsType[*ParseError](err); ok {
		parse.Name = name
		return parse
	}
	return &ParseError{Name: name, Err: err}
}

// ReadFile reads the file at path, which may be compressed with gzip, bzip2, xz or zstd.
func ReadFile(path string, o ReadOptions) (*Dataset, Summary, error) {
	if err := o.Validate(); err != nil {
		return nil, Summary{}, err
	}
	if o.Format == BVGraph || o.Format == "" && FormatOf(path) == BVGraph {
		return readBVGraphFiles(path, o)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, Summary{}, err
	}
	defer f.Close()
	return Read(f, path, o)
}

// Read reads any text format from r. The name appears in errors and helps to guess the format.
func Read(r io.Reader, name string, o ReadOptions) (*Dataset, Summary, error) {
	if err := o.Validate(); err != nil {
		return nil, Summary{}, err
	}
	var summary Summary
	data, err := readText(r, name, o, &summary)
	if err != nil {
		if path, ok := errors.AsType[*fs.PathError](err); ok {
			err = path.Err // The name is added below, and need not appear twice.
		}
		return nil, summary, named(name, err)
	}
	return data, summary, nil
}

// readText decodes r, settles its format, and hands it to that format's reader.
func readText(r io.Reader, name string, o ReadOptions, summary *Summary) (*Dataset, error) {
	text, err := textfile.DecodeLines(r)
	if err != nil {
		return nil, err
	}
	head, _ := text.Peek(textfile.Window) // A read error comes back with the next read.
	if err := refuseForeign(head); err != nil {
		return nil, err
	}
	format, doubt := chooseFormat(name, head, o)
	summary.Format = format
	if doubt != "" {
		summary.notef("%s", doubt)
	}
	data, err := readFormat(text, o, summary)
	if err != nil && doubt != "" {
		fault := named(name, err)
		fault.Err = fmt.Errorf("%w (%s)", fault.Err, doubt) // The guess may be the cause.
		return nil, fault
	}
	return data, err
}

// readFormat reads the text in the summary's format.
func readFormat(text *bufio.Reader, o ReadOptions, summary *Summary) (*Dataset, error) {
	// An option that the format has no use for is a sign that the file is not what the caller thinks.
	tabular := summary.Format == CSV || summary.Format == TSV || summary.Format == Table
	if len(o.IgnoreColumns)+len(o.KeepColumns) > 0 && !tabular && summary.Format != Edges {
		return nil, fmt.Errorf("columns to ignore or keep were given, but the file is read as %s", summary.Format)
	}
	if o.Header != "" && !tabular && summary.Format != Edges {
		return nil, fmt.Errorf("the header option was given, but the file is read as %s", summary.Format)
	}
	if o.LabelColumn != "" && !tabular {
		return nil, fmt.Errorf("a label column was given, but the file is read as %s", summary.Format)
	}
	if (o.Base != "" || o.Features != 0) && summary.Format != LIBSVM {
		return nil, fmt.Errorf("an index base or a width was given, but the file is read as %s", summary.Format)
	}

	switch summary.Format {
	case MatrixMarket:
		return readMatrixMarket(text, o, summary)
	case CSV, TSV, Table:
		return readCSV(text, o, summary)
	case Edges:
		return readEdges(text, o, summary)
	case Adjacency:
		return readAdjacency(text, o, summary)
	case BVGraph:
		return nil, errors.New("a BVGraph is two files and must be read by path")
	default:
		return readLIBSVM(text, o, summary)
	}
}

// FormatOf returns the format that a file's name implies, past any compression suffix, or "".
func FormatOf(name string) Format {
	name = strings.ToLower(name)
	for _, suffix := range []string{".gz", ".bz2", ".xz", ".zst"} {
		name = strings.TrimSuffix(name, suffix)
	}
	return formatByExtension[filepath.Ext(name)]
}

var formatByExtension = map[string]Format{
	".svm": LIBSVM, ".libsvm": LIBSVM, ".svmlight": LIBSVM,
	".csv": CSV, ".tsv": TSV,
	".edges": Edges, ".edgelist": Edges, ".el": Edges, ".konect": Edges, ".mtx": MatrixMarket,
	".graph": BVGraph, ".properties": BVGraph, ".graph-txt": Adjacency,
}
