package datasets

import (
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"slices"

	"github.com/vrbench/vrbench/internal/machine"
)

// builder gathers parsed rows of unknown number into a Dataset.
// It holds them in blocks until the end of the file settles the width, the index base and the storage.
type builder struct {
	options ReadOptions
	summary *Summary
	visit   func(row entries) // If not nil, it sees each good row, kept or not.

	extent     // Of all good rows, kept or not.
	blocks     []*block
	rows       int // Kept so far.
	nonzeros   int // Of the kept rows.
	seen       int // Nonzeros of all rows.
	classes    classSet
	words      wordClasses
	positives  *positives // Nil unless the options have some.
	oddities   oddities
	firstFault *ParseError // The first row that was skipped.
}

// block holds a chunk's kept rows in slices of exactly their size. Indices take
// 16 bits where they fit, or a dense file would peak at over 1.5 times its final size.
type block struct {
	labels  []float64
	lengths []int32  // The number of entries in each row.
	narrow  []uint16 // The indices as written, unless wide is set.
	wide    []int32
	values  []float64
}

// Estimates of the bytes that reading takes at its peak.
const (
	bytesPerNonzero = 13
	bytesPerRow     = 24
)

// add takes the rows of the file's next chunk. It copies what it keeps, so the chunk can be reused.
func (b *builder) add(c *chunk) error {
	// The chunk's rows precede its fault, so theirs is reported first.
	if b.options.Positive != nil {
		if b.positives == nil {
			b.positives = newPositives(b.options.Positive)
		}
		b.positives.sign(c)
	} else if err := b.words.number(c); err != nil {
		return err
	}
	if c.fault != nil && !b.options.SkipBadRows {
		return adviseSkipping(c.fault)
	}
	if b.firstFault == nil {
		b.firstFault = c.fault
	}
	b.summary.Skipped += c.skipped
	for kind, t := range c.oddities {
		b.oddities[kind].add(t.first, t.lines)
	}
	b.seen += len(c.values)
	b.include(c.extent)

	lengths, entries := b.selectRows(c)
	b.summary.Rows += len(c.ends)
	if b.summary.Rows > MaxDim {
		return &ParseError{Line: c.firstLine, Err: fmt.Errorf("more than %d rows", MaxDim)}
	}

	b.rows += len(lengths)
	b.nonzeros += entries
	need := bytesPerNonzero*float64(b.nonzeros) + bytesPerRow*float64(b.rows)
	if err := machine.Fit("the data up to this line", need); err != nil {
		return &ParseError{Line: c.firstLine, Err: err}
	}
	b.blocks = append(b.blocks, newBlock(c, lengths, entries))
	return nil
}

// selectRows moves the rows that Keep chooses to the front of the chunk, and returns their lengths
// and the sum of those. Keep may have state, so it is asked once for each row, in the file's order.
func (b *builder) selectRows(c *chunk) (lengths []int32, kept int) {
	start := 0
	for r, end := range c.ends {
		if b.classes.add(c.labels[r]) && len(b.classes) == 3 {
			b.summary.ThirdLabelLine = c.lines[r]
		}
		if b.visit != nil {
			b.visit(entries{c.indices[start:end], c.values[start:end]})
		}
		if b.options.Keep == nil || b.options.Keep(b.summary.Rows+r) {
			if kept != start {
				copy(c.indices[kept:], c.indices[start:end])
				copy(c.values[kept:], c.values[start:end])
			}
			if lengths == nil {
				lengths = make([]int32, 0, len(c.ends)-r)
			}
			c.labels[len(lengths)] = c.labels[r]
			lengths = append(lengths, int32(end-start))
			kept += end - start
		}
		start = end
	}
	return lengths, kept
}

// newBlock copies the rows that selectRows has left at the front of the chunk.
func newBlock(c *chunk, lengths []int32, entries int) *block {
	kept := &block{
		labels:  slices.Clone(c.labels[:len(lengths)]),
		lengths: lengths,
		values:  slices.Clone(c.values[:entries]),
	}
	if c.end > math.MaxUint16 {
		kept.wide = slices.Clone(c.indices[:entries])
		return kept
	}
	kept.narrow = make([]uint16, entries)
	for k, j := range c.indices[:entries] {
		kept.narrow[k] = uint16(j)
	}
	return kept
}

// denseShare is the share of nonzeros from which dense rows solve faster than CSR; see BenchmarkStorage in solvers.
const denseShare = 0.3

// vectorsPerSolve is about how many vectors of the data's width a solve holds.
const vectorsPerSolve = 10

// finish joins the blocks into a matrix of the given width, subtracting base from every index.
// It uses the blocks up, so it can be called only once.
func (b *builder) finish(base, cols int) (*Dataset, error) {
	if err := b.summary.finish(b.firstFault); err != nil {
		return nil, err
	}
	if cols > MaxDim {
		return nil, &ParseError{Line: b.endLine, Err: fmt.Errorf("more than %d features", MaxDim)}
	}

	// One huge index makes a small file too wide to solve, so the error names the line that has it.
	what := fmt.Sprintf("solving with %d features (%s a vector)", cols, machine.Bytes(8*float64(cols)))
	if err := machine.Fit(what, vectorsPerSolve*8*float64(cols)); err != nil {
		return nil, &ParseError{Line: b.endLine, Err: err}
	}

	// The choice rests on the whole file, so that all shards of it are stored alike.
	m := &Matrix{rows: b.rows, cols: cols}
	if cols > 0 && float64(b.seen) >= denseShare*float64(b.summary.Rows)*float64(cols) {
		what := fmt.Sprintf("%d × %d values", b.rows, cols)
		if err := machine.Fit(what, 8*float64(b.rows)*float64(cols)); err != nil {
			return nil, err
		}
		m.values = machine.Alloc[float64](b.rows * cols)
	} else {
		m.offsets = make([]int64, 1, b.rows+1)
		m.indices = machine.Alloc[int32](b.nonzeros)[:0]
		m.values = machine.Alloc[float64](b.nonzeros)[:0]
	}
	data := &Dataset{X: m, Labels: make([]float64, 0, b.rows)}

	// The matrix's pages cost nothing until they are written. Returning the blocks
	// to the system as they are copied keeps the peak near the final size.
	releaseEvery := max(b.nonzeros/8, 1<<22) // In nonzeros. Less is not worth a collection.
	copied := 0
	for k, rows := range b.blocks {
		if rows.wide != nil {
			appendBlock(data, rows, rows.wide, int32(base))
		} else {
			appendBlock(data, rows, rows.narrow, int32(base))
		}
		b.blocks[k] = nil
		copied += len(rows.values)
		if copied >= releaseEvery {
			debug.FreeOSMemory()
			copied = 0
		}
	}
	if b.positives != nil && b.options.Match == nil {
		if err := b.positives.check(); err != nil {
			return nil, err
		}
	}
	b.oddities.note(b.summary)
	b.words.sign(data.Labels, b.summary)
	return data, nil
}

// appendBlock adds a block's rows to data, whose matrix has room for them.
// The number of labels so far is the position of the first.
func appendBlock[Index uint16 | int32](data *Dataset, rows *block, indices []Index, base int32) {
	m := data.X
	if m.IsDense() {
		// The rows are zeros to begin with, and k runs over the block's entries.
		k := 0
		for r, length := range rows.lengths {
			_, row := m.Row(len(data.Labels) + r)
			for end := k + int(length); k < end; k++ {
				row[int32(indices[k])-base] = rows.values[k]
			}
		}
	} else {
		for _, length := range rows.lengths {
			m.offsets = append(m.offsets, m.offsets[len(m.offsets)-1]+int64(length))
		}
		for _, j := range indices {
			m.indices = append(m.indices, int32(j)-base)
		}
		m.values = append(m.values, rows.values...)
	}
	data.Labels = append(data.Labels, rows.labels...)
}

// finish refuses a file with no good row, and notes the rows that were skipped.
func (s *Summary) finish(firstFault *ParseError) error {
	switch {
	case s.Rows == 0 && firstFault != nil:
		fault := fmt.Errorf("every row is bad, first this one: %w", firstFault.Err)
		return &ParseError{Line: firstFault.Line, Err: fault}
	case s.Rows == 0:
		return errors.New("the file is empty: it has no rows")
	case firstFault != nil:
		s.notef("skipped %d bad rows, the first on line %d: %v", s.Skipped, firstFault.Line, firstFault.Err)
	}
	return nil
}

// missingError marks a row's fault as a missing value.
type missingError struct{ error }

// adviseSkipping adds the remedy to a fault that ends the reading, if it is a missing value.
func adviseSkipping(fault *ParseError) error {
	if errors.As(fault, &missingError{}) {
		fault.Err = fmt.Errorf("%w; --skip-bad-rows leaves such rows out", fault.Err)
	}
	return fault
}
