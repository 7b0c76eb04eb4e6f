package steps

// Delay summarises how many other writes came between each step's read and its write.
type Delay struct {
	Mean float64 `json:"mean"`
	Max  int64   `json:"max"`
}

// Delays is a tally of those.
type Delays struct{ Sum, Count, Most int64 }

// Add counts one step's delay.
func (d *Delays) Add(delay int64) { d.Merge(Delays{delay, 1, delay}) }

// Merge counts those of another tally.
func (d *Delays) Merge(other Delays) {
	d.Sum += other.Sum
	d.Count += other.Count
	d.Most = max(d.Most, other.Most)
}

// Summary returns their mean and the greatest.
func (d *Delays) Summary() *Delay {
	return &Delay{Mean: float64(d.Sum) / float64(max(d.Count, 1)), Max: d.Most}
}

// LostWrites makes the writes of simulated racy threads get lost: a word is saved before a step, and restored after it.
type LostWrites struct {
	saved         []savedWord
	lost, written int64
}

type savedWord struct {
	word  *float64
	value float64
}

// Lose marks a word whose write by the coming step is to be lost.
func (l *LostWrites) Lose(word *float64) { l.saved = append(l.saved, savedWord{word, *word}) }

// Undo follows the step, which has written so many coordinates of all arrays.
func (l *LostWrites) Undo(written int) {
	for _, lost := range l.saved {
		*lost.word = lost.value
	}
	l.lost += int64(len(l.saved))
	l.written += int64(written)
	l.saved = l.saved[:0]
}

// Share returns that of all writes so far which were lost.
func (l *LostWrites) Share() float64 { return float64(l.lost) / float64(max(l.written, 1)) }
