package kernel

import "unsafe"

// A Packed row lies in one piece of an array of words, so that a visit to it waits for memory only once. From Start
// on it has PackedHead words for the caller, then its Count values, and then its indices, two to a word.
// The assembly depends on the order of the fields.
type Packed struct{ Start, Count uint32 }

const (
	// PackedHead is the number of words before a Packed row's values.
	PackedHead = 4
	// PackedAhead is how far ahead PackedDots prefetches.
	PackedAhead = 12
)

// PackedWords returns the length of a row with so many entries.
func PackedWords(count int) int { return PackedHead + count + (count+1)/2 }

// In returns the row's entries.
func (p Packed) In(words []float64) (indices []int32, values []float64) {
	count := int(p.Count)
	all := words[p.Start:][:PackedWords(count)]
	values = all[PackedHead:][:count]
	return unsafe.Slice((*int32)(unsafe.Pointer(unsafe.SliceData(all[PackedHead+count:]))), count), values
}

func packedDotsGo(x, words []float64, rows []Packed, dots []float64, threshold float64) {
	for k, row := range rows[:len(dots)] {
		indices, values := row.In(words)
		var sum float64
		for at, j := range indices {
			sum += values[at] * Soft(x[j], threshold)
		}
		dots[k] = sum
	}
}

func packedAxpysGo(x, words []float64, rows []Packed, alphas []float64) {
	for k, row := range rows {
		indices, values := row.In(words)
		SparseAxpy(x, indices, values, alphas[k])
	}
}
