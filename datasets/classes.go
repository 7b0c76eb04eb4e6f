package datasets

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"
)

// Fold returns the form in which names of columns and classes are compared: lower case, or for what is not UTF-8,
// the bytes as they are.
func Fold(name string) string {
	if !utf8.ValidString(name) {
		return name
	}
	return strings.ToLower(name)
}

// classSet holds the first three distinct values, which is enough to tell whether there are two.
type classSet []float64

func (s *classSet) add(value float64) (added bool) {
	if added = len(*s) < 3 && !slices.Contains(*s, value); added {
		*s = append(*s, value)
	}
	return added
}

// count returns the number of classes, or 3 if there are more. A fraction is a measurement, and so counts as many.
func (s classSet) count() int {
	if slices.ContainsFunc(s, func(value float64) bool { return value != math.Trunc(value) }) {
		return 3
	}
	return len(s)
}

// wordClasses are the classes of a file whose labels are words, in order of appearance. Case does not matter.
// They are gathered from all rows, kept or not, so that every subset and shard gives a class the same sign.
type wordClasses []string

// number sets each label in the chunk to the position of its word.
func (w *wordClasses) number(c *chunk) error {
	for r, word := range c.words {
		k := slices.Index(*w, word)
		if k < 0 {
			k = slices.IndexFunc(*w, func(class string) bool { return Fold(class) == Fold(word) })
		}
		if k < 0 && len(*w) == 2 {
			fault := fmt.Errorf("label %s is a third class after %s and %s, and words can name only two; "+
				"--positive A,B sets some classes against the rest",
				quote([]byte(word)), quote([]byte((*w)[0])), quote([]byte((*w)[1])))
			return &ParseError{Line: c.lines[r], Err: fault}
		}
		if k < 0 {
			k = len(*w)
			*w = append(*w, word)
		}
		c.labels[r] = float64(k)
	}
	return nil
}

// sign turns positions into labels. The class that is later in the alphabet is +1,
// which holds for yes, true and positive, and does not depend on the order of the rows. A plus sign comes last.
func (w wordClasses) sign(labels []float64, summary *Summary) {
	if len(w) == 0 {
		return
	}
	positive := 0
	key := func(class string) string { return strings.Replace(Fold(class), "+", "\xff", 1) }
	if len(w) == 2 && key(w[1]) > key(w[0]) {
		positive = 1
	}
	for i, position := range labels {
		labels[i] = -1
		if int(position) == positive {
			labels[i] = 1
		}
	}
	summary.Classes = []string{w[positive]}
	if len(w) == 1 {
		summary.notef("the only class, %s, is +1", quote([]byte(w[0])))
		return
	}
	summary.Classes = append(summary.Classes, w[1-positive])
	summary.notef("class %s is +1 and %s is -1", quote([]byte(w[positive])), quote([]byte(w[1-positive])))
}

// positives sets some classes against the rest.
type positives struct {
	names   []string
	numbers []float64 // NaN for a word.
	seen    []bool
	others  []string // The first few of the other classes, for a message.
}

func newPositives(names []string) *positives {
	p := &positives{seen: make([]bool, len(names))}
	for _, name := range names {
		name = strings.TrimSpace(name)
		number, ok := parseNumber([]byte(name))
		if !ok {
			number = math.NaN()
		}
		p.names, p.numbers = append(p.names, name), append(p.numbers, number)
	}
	return p
}

// sign sets each label in the chunk to +1 or −1.
func (p *positives) sign(c *chunk) {
	const few, firstRows = 12, 200
	for r := range c.ends {
		label := c.labels[r]
		c.labels[r] = -1
		for k, name := range p.names {
			if len(c.words) > 0 && Fold(c.words[r]) == Fold(name) || len(c.words) == 0 && label == p.numbers[k] {
				c.labels[r], p.seen[k] = 1, true
			}
		}
		if c.labels[r] > 0 || len(p.others) == few || r >= firstRows {
			continue
		}
		other := fmt.Sprint(label)
		if len(c.words) > 0 {
			other = quote([]byte(c.words[r]))
		}
		if !slices.Contains(p.others, other) {
			p.others = append(p.others, other)
		}
	}
}

// check refuses a class that no row has, which is likely misspelt.
func (p *positives) check() error {
	if k := slices.Index(p.seen, false); k >= 0 {
		return fmt.Errorf("no row has the positive class %s; the other labels include %s",
			quote([]byte(p.names[k])), strings.Join(p.others, ", "))
	}
	return nil
}
