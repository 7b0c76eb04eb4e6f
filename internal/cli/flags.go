package cli

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/vrbench/vrbench/internal"
	"github.com/vrbench/vrbench/internal/data/workload"
)

// positive is a flag whose zero value means that it was not given, so that an explicit 0 must be refused.
type positive[T int | float64 | time.Duration] struct{ value *T }

// positiveVar declares a flag that takes only finite values above zero.
func positiveVar[T int | float64 | time.Duration](flags *pflag.FlagSet, value *T, name, usage string) {
	flags.Var(positive[T]{value}, name, usage)
}

// Type implements pflag.Value. It names the value in the help text.
func (p positive[T]) Type() string {
	plainer := strings.NewReplacer("float64", "float", "time.Duration", "duration")
	return plainer.Replace(fmt.Sprintf("%T", *p.value))
}

// String implements pflag.Value. It is empty for zero, so that the help text shows no default.
func (p positive[T]) String() string {
	if *p.value == 0 {
		return ""
	}
	return fmt.Sprint(*p.value)
}

// Set implements pflag.Value.
func (p positive[T]) Set(text string) (err error) {
	want := "a positive number"
	switch value := any(p.value).(type) {
	case *int:
		*value, err = strconv.Atoi(text)
		want = "a whole number from 1 to 2147483647"
		if *value > math.MaxInt32 {
			err = strconv.ErrRange
		}
	case *float64:
		*value, err = strconv.ParseFloat(text, 64)
	case *time.Duration:
		*value, err = time.ParseDuration(text)
		want = "a positive duration such as 30s or 2m"
	}
	v := float64(*p.value)
	if err != nil || v <= 0 || math.IsNaN(v) || math.IsInf(v, 0) {
		return errors.New("expected " + want)
	}
	return nil
}

// addDataDir declares --data-dir for a command that reads data sets.
func addDataDir(flags *pflag.FlagSet, dir *string) {
	flags.StringVar(dir, "data-dir", "",
		"look in this `folder` for the papers' data sets, under their official file names")
}

// sourceFlags say how to read or generate the DATA argument.
type sourceFlags struct {
	workload.Source
	dataDir string
}

// add declares the flags. Commands that take DATA share them, so that a name means the same data in each.
func (s *sourceFlags) add(flags *pflag.FlagSet) {
	addDataDir(flags, &s.dataDir)
	flags.StringVar((*string)(&s.Read.Format), "input-format", "",
		"libsvm, csv, tsv, table, edges, mtx, bvgraph or adjacency (default: guessed)")
	flags.StringVar((*string)(&s.Read.Base), "index-base", "",
		"0 or 1: a LIBSVM file's first index (default: 0 if the file uses it)")
	positiveVar(flags, &s.Features, "features", "the width of a LIBSVM file or of generated data")
	flags.StringVar(&s.Read.LabelColumn, "label-column", "",
		"a table's label `column`: a name, a number from 1, or last (default: told by its name or classes)")
	flags.StringSliceVar(&s.Read.Positive, "positive", nil, "the `classes` that are +1, such as A,B; all others are -1")
	flags.StringSliceVar(&s.Read.IgnoreColumns, "ignore-columns", nil,
		"`columns` to leave out, by name or number, such as A,B")
	flags.StringSliceVar(&s.Read.KeepColumns, "keep-columns", nil,
		"`columns` to use whatever their names suggest, or the two ends of an arc, such as A,B")
	flags.StringVar((*string)(&s.Read.Header), "header", "",
		"yes or no: whether a table or edge list has one (default: guessed)")
	flags.BoolVar(&s.Read.SkipBadRows, "skip-bad-rows", false, "leave out the rows that cannot be read, and count them")
	positiveVar(flags, &s.Rows, "rows", "generate this many rows, or take at most so many from a file, at random")
	flags.Uint64Var(&s.Seed, "seed", 1, "the seed of all that is random")
}

// open resolves the DATA argument, and says so if it means a stand-in.
func (s *sourceFlags) open(a *app, name string) (*workload.Loader, error) {
	if err := s.Read.Validate(); err != nil {
		return nil, usageError{err}
	}
	loader, err := internal.NewLoader(s.dataDir, a.notef, a.progress)
	if err != nil {
		return nil, err
	}
	loader.FilesFirst = true // On the command line, a file outranks a catalogue entry of the same name.
	s.Name = name
	if name == "-" {
		s.Name, err = a.spoolInput()
		if err != nil {
			return nil, err
		}
		loader.Cache = "" // No later run could use a parsed copy.
	}
	origin, err := loader.Resolve(s.Source)
	// For a file, --features is the width to read it at.
	if origin.Files != nil {
		s.Read.Features = s.Features
	}
	// Under mpirun every rank comes here, and one note is enough.
	if origin.Missing && !origin.Absent() && findLauncher().rank == 0 {
		a.notef("%s", origin.Advice())
	}
	return loader, err
}
