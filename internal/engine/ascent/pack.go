package ascent

import (
	"math"
	"slices"
	"unsafe"

	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/machine"
)

// A layout is the data as the workers have it.
//
// Workers that all correct one error would overshoot together. So a step is magnified, and its change scaled back
// before it is added (CoCoA+, Ma et al. 2015). A feature's factor grows from 1 to the number of workers with the share
// of an error in it that one worker corrects between two meetings.
type layout struct {
	words   []float64
	rows    []kernel.Packed // In the data's order.
	entries int
	inPlace bool // The rows are dense, and only their heads are packed.

	// features has the data's number for each of u's, or is nil if those are the same. First come the hot ones,
	// whose changes the workers add up after each of a pass's rounds. The others wait for its end.
	features    []int32
	hot, rounds int

	// Either all features have the same factor, or the copy's values are multiplied by the root of their own.
	magnified float64
	scales    []float64
	weights   []float64 // One over the factor.
}

// mergedAfter returns how many features have their changes added up after a round.
func (l *layout) mergedAfter(round int) int {
	if round == l.rounds-1 {
		return len(l.weights)
	}
	return l.hot
}

// A head is what a packed row has before its entries.
type head struct {
	slope, label float64
	logit        float64 // The margin at which the logistic loss has about that slope, times the label.
	norm         float64 // Squared.
}

func (m *Method) head(row kernel.Packed) *head { return (*head)(unsafe.Pointer(&m.words[row.Start])) }

// Words returns the most that a problem's packed rows take.
func Words(p *objective.Problem) int {
	if p.Dense && p.Reg.L1() == 0 {
		return kernel.PackedHead * p.N
	}
	return wordsBefore(p, p.N)
}

// wordsBefore returns how many are enough for the rows before row i, even if each has an odd count.
func wordsBefore(p *objective.Problem, i int) int {
	entries := i * p.Cols
	if !p.Dense {
		entries = int(p.Offsets[i] - p.Offsets[0])
	}
	return (kernel.PackedHead+1)*i + entries + entries/2
}

// shareAll has all of so many features be hot, and magnified alike.
func (m *Method) shareAll(features int) {
	const workPerRound, most = 60_000, 16
	workers := len(m.workers)
	m.hot, m.rounds, m.magnified = features, 1, float64(workers)
	if workers > 1 {
		m.rounds = max(2, min((m.entries+objective.RowCost*m.p.N)/workers/workPerRound, most))
		m.weights = slices.Repeat([]float64{1 / m.magnified}, features)
	}
	m.each(func(w *worker) { w.makeRoom(features) })
}

// pack lays the data out for a problem without an L1 term.
func (m *Method) pack() {
	m.entries, m.inPlace = m.p.Stored, m.p.Dense
	m.shareAll(m.p.Cols)
	var numbers []int32
	if len(m.workers) > 1 && !m.inPlace {
		numbers = m.rank()
	}
	m.copyRows(numbers, nil)
}

// A tally is of one feature, over some rows.
type tally struct {
	rows    int32
	squares float32
}

// rank orders the features and gives each its factor, by a sample of the rows. It returns their places.
func (m *Method) rank() (numbers []int32) {
	p, workers := m.p, len(m.workers)
	const every = 4
	tallies := make([][]tally, workers)
	m.e.OverRows(func(thread, lo, hi int) {
		own := machine.Alloc[tally](p.Cols)
		for i := lo; i < hi; i += every {
			indices, values := p.Sparse(i)
			for k, j := range indices {
				own[j].rows++
				own[j].squares += float32(values[k] * values[k])
			}
		}
		tallies[thread] = own
	})

	// A feature is hot if adding up its changes costs far less than the steps on it.
	all, hotRows := tallies[0], int32(m.rounds)
	m.hot = 0
	for j := range all {
		for _, other := range tallies[1:] {
			all[j] = tally{all[j].rows + other[j].rows, all[j].squares + other[j].squares}
		}
		if all[j].rows >= hotRows {
			m.hot++
		}
	}
	numbers, m.features = make([]int32, p.Cols), make([]int32, p.Cols)
	m.scales, m.magnified = make([]float64, p.Cols), 1
	hot, cold := 0, m.hot
	const together = 20 // Features that go together share an error, and so correct more of it than each alone would.
	perSquare := together * m.gain * float64(every) / float64(workers)
	for j, t := range all {
		place, corrected := &cold, perSquare*float64(t.squares)
		if t.rows >= hotRows {
			place, corrected = &hot, corrected/float64(m.rounds)
		}
		factor := 1 + float64(workers-1)*min(corrected, 1)
		numbers[j], m.features[*place] = int32(*place), int32(j)
		m.scales[*place], m.weights[*place] = math.Sqrt(factor), 1/factor
		*place++
	}
	return numbers
}

// copyRows packs the rows, and makes all of them active that have any entries. Unless they are nil, numbers has each
// feature's new one, or −1 to leave it out, and heads has the rows' state so far.
func (m *Method) copyRows(numbers []int32, heads []head) {
	p := m.p
	if m.words == nil {
		m.words, m.rows = machine.Uncleared[float64](Words(p)+1), make([]kernel.Packed, p.N)
		m.order, m.next = make([]kernel.Packed, p.N), make([]kernel.Packed, p.N)
	}
	kept, active := make([]int, len(m.workers)), make([][]kernel.Packed, len(m.workers))
	m.e.OverRows(func(thread, lo, hi int) {
		const far = 40 // The logistic slope there is 0 to rounding.
		w, at := m.workers[thread], wordsBefore(p, lo)
		if m.inPlace {
			at = kernel.PackedHead * lo
		}
		c, entries, own := copier{m: m, numbers: numbers}, 0, m.next[lo:lo:hi]
		w.squares = 0
		for i := lo; i < hi; i++ {
			row, state := c.copy(i, at), head{label: p.Labels[i], logit: far}
			if !p.Logistic {
				state.logit = 0
			}
			if heads != nil {
				state = heads[i]
			}
			if state.norm = c.norm; state.norm > 0 {
				own = append(own, row)
			} else { // No step would change its margin.
				state.slope, state.logit = p.Slope(i, 0), 0
			}
			*m.head(row), m.rows[i] = state, row
			w.squares, entries, at = w.squares+state.norm, entries+int(row.Count), at+kernel.PackedWords(int(row.Count))
		}
		kept[thread], active[thread] = entries, own
	})
	m.order = m.order[:0]
	for _, own := range active {
		m.order = append(m.order, own...)
	}
	if !m.inPlace {
		m.entries = 0
		for _, entries := range kept {
			m.entries += entries
		}
	}
}

// A copier copies one thread's rows.
type copier struct {
	m       *Method
	numbers []int32
	indices []int32 // Room for a row's, until it is known where they go.
	norm    float64 // Of the last row.
}

// copy packs row i's entries for a head at that word.
func (c *copier) copy(i, at int) kernel.Packed {
	m, numbers := c.m, c.numbers
	indices, values := m.p.In(m.p.Span(i))
	row := kernel.Packed{Start: uint32(at), Count: uint32(len(values))}
	if m.inPlace {
		c.norm = kernel.Dot(values, values)
		return kernel.Packed{Start: row.Start}
	}
	toIndices, toValues := row.In(m.words)
	switch scales := m.scales; {
	case numbers == nil:
		copy(toIndices, indices)
		copy(toValues, values)
	case scales != nil:
		for k, j := range indices {
			toIndices[k], toValues[k] = numbers[j], values[k]*scales[numbers[j]]
		}
	default:
		c.indices = slices.Grow(c.indices[:0], len(values))[:len(values)]
		count := 0
		for k, value := range values { // No processor could predict a branch on whether an entry is kept.
			j := k
			if indices != nil {
				j = int(indices[k])
			}
			c.indices[count], toValues[count] = numbers[j], value
			count += int(1 + numbers[j]>>31)
		}
		row.Count = uint32(count)
		toIndices, toValues = row.In(m.words)
		copy(toIndices, c.indices)
	}
	c.norm = kernel.Dot(toValues, toValues)
	return row
}
