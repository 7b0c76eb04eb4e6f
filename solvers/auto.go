package solvers

import (
	"fmt"
	"time"

	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/objective"
)

// Auto is no algorithm of its own. It looks at the data's shape, at λ and at a few hundred rows, on the clock, and
// picks a method, a write policy and how many of the threads to use. It times nothing, so its choice repeats.
var autoMethod = Method{
	Name:    "auto",
	Summary: "the method and write policy that suit the data, λ and the threads",
	Kind:    wholePasses,
	Mean:    NoMean,
	choose:  chooseMethod,
}

// A choice is what auto picks, and why.
type choice struct {
	solver  string
	threads int
	writes  Writes
	reason  string
}

func (c choice) String() string {
	switch {
	case c.threads == 1:
		return fmt.Sprintf("%s on 1 thread, since %s", c.solver, c.reason)
	case c.writes == "":
		return fmt.Sprintf("%s on %d threads, since %s", c.solver, c.threads, c.reason)
	default:
		return fmt.Sprintf("%s on %d threads with %s writes, since %s", c.solver, c.threads, c.writes, c.reason)
	}
}

// settle replaces a method that only chooses by the one that it picks, and says what that is. Any other stays.
func (m *Method) settle(problem *Problem, o Options) (Options, *Method, string, error) {
	if m.choose == nil {
		return o, m, "", nil
	}
	start := time.Now()
	picked := m.choose(problem.p, o.Threads)
	o.Solver, o.Threads, o.Writes = picked.solver, picked.threads, picked.writes
	o, m, err := o.resolve(problem)
	o.spent = time.Since(start)
	return o, m, picked.String(), err
}

// chooseMethod has thresholds from measurements on two threads; docs/performance.md lists the data.
func chooseMethod(p *objective.Problem, threads int) choice {
	const (
		entriesPerThread = 10_000  // With fewer, a thread costs more to coordinate than it saves.
		cached           = 250_000 // So many entries stay in two cores' own caches, where a whole pass is very cheap.
	)
	threads = max(1, min(threads, p.Stored/entriesPerThread))
	if !p.Plain {
		return chooseInBox(threads)
	}
	newton := func(reason string) choice { return choice{solver: "newton", threads: threads, reason: reason} }
	if sampleShare(p) > 0 {
		return newton("there are few features")
	}

	// The passes of a stochastic method grow with the root of the stiffness. Unit rows and λ = 1/n make it 1/4.
	likeness := p.Likeness()
	stiffness := p.MaxBend() * likeness.SquaredNorm / (p.MinRidge * float64(p.N))
	unalike := likeness.Product < 0.15*likeness.SquaredNorm
	switch {
	case stiffness > 500:
		return newton("λ is tiny for the size of the values")
	case stiffness > 5 && unalike && p.N >= 2*p.Cols:
		return newton("λ is small and the rows outnumber the features")
	case threads > 1 && unalike && p.Stored <= cached && p.Stored >= 6*p.Cols:
		return newton("the data is small")
	case threads >= 8 && p.Stored >= 8*threads*p.Cols:
		return newton("it makes the best use of so many threads")
	}
	return chooseDual(p, likeness, threads, unalike)
}

// chooseDual picks the write policy for accelerated SDCA.
func chooseDual(p *objective.Problem, likeness objective.Likeness, threads int, unalike bool) choice {
	dual := func(threads int, writes Writes, reason string) choice {
		return choice{solver: "acc-sdca", threads: threads, writes: writes, reason: reason}
	}
	const leastEntries = 100_000 // For which a second thread repays its set-up.
	if threads == 1 || p.Stored < leastEntries {
		return dual(1, "", "there are many features")
	}

	// A split pays if each thread has enough of a row, and of a batch, to outweigh its messages.
	const leastOfRow, leastOfBatch = 24, 700
	entries := p.Work() / p.N
	splitters := min(threads, entries/leastOfRow)
	eta := 1 / max(p.MinRidge*float64(p.N), innerRidge*p.MaxBend()*likeness.SquaredNorm)
	batch := engine.SafeBatch(p, engine.RowSums{}, likeness, max(splitters, 1), eta)
	switch {
	case unalike && p.N >= p.Cols && (p.Dense || splitters < 2):
		return dual(2, Replica, "the rows are unalike and outnumber the features") // More would cost passes.
	case splitters < 2:
		return dual(1, "", "the rows are too short to split")
	case batch*entries < leastOfBatch*splitters:
		return dual(1, "", "the rows are too alike to work on at once")
	default:
		return dual(splitters, Split, "the rows are long and the features many")
	}
}

// chooseInBox is for a problem with bounds, which neither Newton's method nor a dual one keeps.
func chooseInBox(threads int) choice {
	c := choice{solver: "acc-svrg", threads: threads, reason: "x has bounds"}
	if threads > 1 {
		c.writes = Replica
	}
	return c
}
