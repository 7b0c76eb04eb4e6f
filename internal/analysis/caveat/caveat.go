// Package caveat lists what a reader must know of some cells before trusting their numbers.
//
// [Of] derives the list from the records. Captions, verdicts, tables and the screen all print from it, each the kinds
// that concern it, and as a [Caveat.Tag], a [Caveat.Sentence] or a [Caveat.Note].
// A new kind needs a constant and its words here, and a line that finds it in derive.go.
package caveat

import (
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/support/lists"
)

// Kind is one reason for caution.
type Kind int

// The kinds, in the order in which they are told.
const (
	FewerRows Kind = iota
	StandIn
	Synthetic
	Narrowed
	SimulatedThreads
	ModelledThreads
	ModelledCluster
	Padded
	SelfTimed
	Failed
	Skipped
	Capped
	ListEnd
	Unlike
	Picked
	Unpinned
	Disturbed
	Invocations
	Stretched
	Pooled
	Unblocked
	kinds // Their number.
)

// The kinds that are told together.
var (
	// Substitutes take the place of real data or of a real machine.
	Substitutes = []Kind{StandIn, Synthetic, Narrowed, SimulatedThreads, ModelledThreads, ModelledCluster}
	// OfTuning say that a better setting may lie beyond those that were tried.
	OfTuning = []Kind{Capped, ListEnd}
	// OfClock concern measured times, and no other number.
	OfClock = []Kind{Unpinned, Disturbed, Invocations, Stretched, Pooled, Unblocked}
)

// words has each kind's tag and sentence, in which %s stands for the subjects.
var words = [kinds]struct{ tag, sentence string }{
	FewerRows:        {"", "Smaller data than published."},
	StandIn:          {"stand-ins", "Stand-ins are generated data."},
	Synthetic:        {"synthetic data", ""}, // Its label says all.
	Narrowed:         {"narrowed data", "Narrowed data lacks some features, and is another problem."},
	SimulatedThreads: {"simulated threads", "Simulated threads ignore locks and memory traffic."},
	ModelledThreads:  {"modelled threads", "Modelled threads are an unreliable prediction, not a measurement."},
	ModelledCluster:  {"a modelled cluster", "The cluster is simulated, with assumed costs."},
	Padded:           {"", "A padded run does so many nanoseconds of private work for each nonzero."},
	SelfTimed:        {"", "A self-timed variant reports its own seconds."},
	Failed:           {"", "%s failed."},
	Skipped:          {"", "Runs were skipped on %s."},
	Capped:           {"capped step", "The tuned step is at a limit for %s."},
	ListEnd:          {"at an end of those tried", "At an end of the values tried: %s."},
	Unlike:           {"", "The variants differ in %s."},
	Picked:           {"", "%s picked the method, and may have left threads idle."},
	Unpinned:         {"unpinned", "Threads could not be pinned."},
	Disturbed:        {"%s disturbed", "Something else used the CPUs during %s of the runs."},
	Invocations:      {"%s invocations", "Times come from %s invocations, so drift may not have hit all alike."},
	Stretched:        {"", "Long runs are timed in stretches."},
	Pooled:           {"placements pooled", "Runs of %s are too few to tell near CPUs from far."},
	Unblocked:        {"", "These times are not from blocks: drift and placement may tilt their ratios."},
}

// A Caveat is all that there is of one kind among some cells.
type Caveat struct {
	Kind     Kind
	Subjects []string // The variants, data or settings that it is about, or a count.
	Details  []string // Sentences for those who want more.
}

// Tag words the caveat for a table's cell or the side of a verdict. Not every kind has one.
func (c Caveat) Tag() string { return fill(words[c.Kind].tag, c.Subjects) }

// Sentence words the caveat for a caption. Of many subjects it names the first few.
func (c Caveat) Sentence() string { return fill(words[c.Kind].sentence, metric.AtMost(4, c.Subjects)) }

// Note words the caveat in full.
func (c Caveat) Note() string {
	return strings.Join(append([]string{fill(words[c.Kind].sentence, c.Subjects)}, c.Details...), " ")
}

func fill(format string, subjects []string) string {
	return strings.Replace(format, "%s", metric.Enumerate(subjects), 1)
}

// List has at most one caveat of each kind, in the kinds' order.
type List []Caveat

// Only keeps those of the given kinds.
func (l List) Only(kinds ...Kind) List {
	return lists.Filter(l, func(c Caveat) bool { return slices.Contains(kinds, c.Kind) })
}

// Has reports whether there is one of the kind.
func (l List) Has(kind Kind) bool { return l.Only(kind) != nil }

// Tags returns the tags of those that have one.
func (l List) Tags() []string { return lists.Collect(l, Caveat.Tag) }

// Notes returns the notes of those that have one.
func (l List) Notes() []string { return lists.Collect(l, Caveat.Note) }

// UnderTable words what must stand under a table that sets variants side by side.
func (l List) UnderTable() string { return strings.Join(l.Only(Capped, ListEnd, Unlike).Notes(), " ") }
