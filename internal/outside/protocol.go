package outside

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/vrbench/vrbench/internal/support/table"
)

// version is the protocol's. New lines in the header do not raise it, since a solver ignores those it does not know.
const version = "1"

// number writes v so that it reads back exactly, and a whole one so that it also reads as an integer.
func number(v float64) string {
	if v == math.Trunc(v) && math.Abs(v) < 1<<53 {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// writeProblem sends the header and the data.
func (r *run) writeProblem(to io.Writer) error {
	o := r.options
	x := r.X.ToCSR()
	rows, features := x.Dims()
	offsets, indices, values := x.Raw()
	first, last := offsets[0], offsets[rows]

	// The buffer keeps its first error for Flush.
	w := bufio.NewWriter(to)
	line := func(key string, value any) { fmt.Fprintln(w, key, value) }
	line("vrbench", version)
	line("loss", r.Loss)
	line("rows", rows)
	line("features", features)
	line("nonzeros", last-first)
	line("storage", r.Facts.Storage)
	line("lambda", number(r.Lambda))
	if r.L1 > 0 {
		line("l1", number(r.L1))
	}
	line("smoothness", number(r.Problem.Smoothness()))
	line("threads", o.Threads)
	line("seed", o.Seed)
	if r.program.Budgets != "" {
		line("budgets", r.program.Budgets)
	}
	if o.Step > 0 {
		line("step", number(o.Step))
	}
	for _, name := range slices.Sorted(maps.Keys(o.Parameters)) {
		line("parameter."+name, number(o.Parameters[name]))
	}
	for _, name := range slices.Sorted(maps.Keys(o.Words)) {
		line("parameter."+name, o.Words[name])
	}
	fmt.Fprintln(w)

	fromZero := make([]int64, len(offsets))
	for i, offset := range offsets {
		fromZero[i] = offset - first
	}
	return errors.Join(writeArray(w, r.labels), writeArray(w, fromZero),
		writeArray(w, indices[first:last]), writeArray(w, values[first:last]), w.Flush())
}

// writeArray goes in chunks, since binary.Write copies all that it is given.
func writeArray[T int32 | int64 | float64](w io.Writer, array []T) error {
	for chunk := range slices.Chunk(array, 1<<13) {
		if err := binary.Write(w, binary.LittleEndian, chunk); err != nil {
			return err
		}
	}
	return nil
}

// readWords reads one line.
func readWords(r *bufio.Reader) ([]string, error) {
	line, err := r.ReadSlice('\n')
	if errors.Is(err, bufio.ErrBufferFull) {
		return nil, failf("wrote over %d bytes without ending the line", r.Size())
	}
	return strings.Fields(string(line)), err
}

func unexpected(words []string, want string) error {
	return failf("wrote %.60q in place of %q (other output belongs on standard error)", strings.Join(words, " "), want)
}

// readReady reads the answer to the problem, and returns what the solver says of itself.
// A solver ignores the keys that it does not know, so one that is sent an L1 term must say that it takes it.
func readReady(r *bufio.Reader, hasL1 bool) (about string, err error) {
	words, err := readWords(r)
	takesL1 := err == nil && slices.Equal(words, []string{"takes", "l1"})
	if takesL1 {
		words, err = readWords(r)
	}
	switch {
	case err != nil:
		return "", err
	case len(words) < 2 || words[0] != "ready":
		return "", unexpected(words, "ready "+version)
	case words[1] != version:
		return "", failf("speaks version %.20q of the protocol, and this vrbench speaks %s", words[1], version)
	case hasL1 && !takesL1:
		return "", failf(`has not said that it takes an L1 term, by the line "takes l1" before "ready"`)
	}
	return fmt.Sprintf("%.80s", table.OneLine(strings.Join(words[2:], " "))), nil
}

// A report is a solver's cost so far. Passes is 0 if the solver does not count them.
type report struct{ seconds, passes float64 }

// errDone is the answer of a solver that has stopped by a rule of its own.
var errDone = errors.New("done")

// readReport reads a report, and its weights into x.
func readReport(r *bufio.Reader, x []float64) (report, error) {
	words, err := readWords(r)
	if err != nil {
		return report{}, err
	}
	if slices.Equal(words, []string{"done"}) {
		return report{}, errDone
	}
	const form = "report SECONDS PASSES LENGTH"
	if len(words) != 4 || words[0] != "report" {
		return report{}, unexpected(words, form)
	}
	seconds, badSeconds := strconv.ParseFloat(words[1], 64)
	passes, badPasses := strconv.ParseFloat(words[2], 64)
	length, badLength := strconv.Atoi(words[3])
	if errors.Join(badSeconds, badPasses, badLength) != nil {
		return report{}, unexpected(words, form)
	}
	if length != len(x) {
		return report{}, failf("reported %d weights for %d features", length, len(x))
	}
	return report{seconds, passes}, binary.Read(r, binary.LittleEndian, x)
}

// check refuses costs that cannot be true, given the report before and how long we have waited in all.
func (r report) check(before report, waited time.Duration) error {
	// The solver's clock may be coarser than ours, and it may round what it prints.
	most := 1.001*waited.Seconds() + 0.001
	switch {
	case !(r.seconds >= 0): // Also NaN.
		return failf("reported %v seconds", r.seconds)
	case r.seconds < before.seconds:
		return failf("reported %v seconds after %v: its clock went backwards", r.seconds, before.seconds)
	case r.seconds > most:
		return failf("reported %v seconds, but vrbench had waited for only %.3g; its clock must stop between a "+
			"report and the next request", r.seconds, waited.Seconds())
	case !(r.passes >= 0) || math.IsInf(r.passes, 0):
		return failf("reported %v passes", r.passes)
	case r.passes < before.passes:
		return failf("reported %v passes after %v: its count went backwards", r.passes, before.passes)
	default:
		return nil
	}
}

// checkWeights refuses weights that have no score.
func checkWeights(x []float64) error {
	for j, weight := range x {
		if math.IsNaN(weight) || math.IsInf(weight, 0) {
			failure := failf("reported %v as weight %d", weight, j)
			failure.NotFinite = true
			return failure
		}
	}
	return nil
}
