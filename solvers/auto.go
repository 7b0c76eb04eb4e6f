package solvers

import (
	"math"

	"github.com/vrbench/vrbench/internal/engine/ascent"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/engine/steps"
	"github.com/vrbench/vrbench/internal/engine/steps/split"
	"github.com/vrbench/vrbench/internal/machine"
)

// Auto is no algorithm of its own. It picks a method, a write policy and how many of the threads to use,
// and hands over to another method if that one stalls. All of that is on the clock.
// It times nothing and never sees the optimum, so a run repeats.
var autoMethod = Method{
	Name:       "auto",
	Summary:    "the method and write policy that suit the data, λ and the threads",
	Kind:       wholePasses,
	Mean:       NoMean,
	Proximal:   true,
	Overshoots: true,
	Revision:   2,
	choose:     chooseMethods,
}

// chooseMethods looks at the data's shape, at λ and at a few hundred rows. It returns the methods to try in turn.
// Which is the faster, Newton's or the dual one, cannot be told for sure, so each backs the other up.
// Newton's comes last, since it alone can go on from any point.
func chooseMethods(p *objective.Problem, threads int) []choice {
	threads = usefulThreads(p, threads)
	if !p.Reg.Uniform() {
		return []choice{chooseInBox(threads)}
	}
	coherence := p.Coherence()
	switch {
	case p.Custom == objective.Hinge:
		return []choice{{solver: ascentMethod.Name, threads: 1, reason: "the loss is the hinge"}}
	case p.Reg.L1() > 0:
		return chooseProximal(p, coherence, threads)
	}
	newton, dual := chooseNewton(p, threads), chooseDual(p, coherence, threads)
	newton.reason = whyNewton(p, coherence, threads)

	// Newton's method takes up to so many times the passes of the dual one, but shares each out better.
	passes := 6.0
	if unalike(coherence) {
		passes = 3
	}
	if newton.reason == "" && threads > 2 && passes*newtonPass(p, newton.threads) < dualPass(p, coherence, dual) {
		newton.reason = "it makes the best use of so many threads"
	}
	if newton.reason == "" {
		return []choice{dual, newton}
	}
	return []choice{newton, dual, newton}
}

// usefulThreads returns how many of some threads the problem has work for.
func usefulThreads(p *objective.Problem, threads int) int {
	const entriesPerThread = 10_000 // With fewer, a thread costs more to coordinate than it saves.
	return max(1, min(threads, p.N, p.Stored/entriesPerThread))
}

// whyNewton returns a reason to prefer Newton's method even on few threads, or "" if there is none.
// The thresholds are from measurements on two threads; docs/performance.md lists the data.
func whyNewton(p *objective.Problem, coherence objective.Coherence, threads int) string {
	const cached = 250_000 // So many entries stay in two cores' own caches, where a whole pass is very cheap.

	condition := meanCondition(p, coherence)
	switch {
	case sampleShare(p) > 0:
		return "there are few features"
	case condition > 500:
		return "λ is tiny for the size of the values"
	case condition > 100 && unalike(coherence) && p.N >= 2*p.Cols:
		return "λ is small and the rows outnumber the features"
	case threads > 1 && unalike(coherence) && p.Stored <= cached && p.Stored >= 6*p.Cols:
		return "the data is small"
	}
	return ""
}

// meanCondition returns L/(λn) for the mean row. The passes of an accelerated method grow with its root.
// Unit rows and λ = 1/n make it 1/4.
func meanCondition(p *objective.Problem, coherence objective.Coherence) float64 {
	return p.MaxCurvature() * coherence.SquaredNorm / (p.Reg.Convexity() * float64(p.N))
}

func unalike(l objective.Coherence) bool { return l.Product < 0.15*l.SquaredNorm }

// chooseNewton adds threads for as long as each shortens a pass by enough to be worth its copy of x.
func chooseNewton(p *objective.Problem, threads int) choice {
	c := choice{solver: "newton", threads: min(threads, 2)}
	for c.threads < threads && pays(newtonPass(p, c.threads), newtonPass(p, c.threads+1), c.threads) {
		c.threads++
	}
	return c
}

// pays reports whether one more thread gains at least a quarter of what it ideally would.
func pays(before, after float64, threads int) bool { return before-after > before/float64(threads+1)/4 }

// chooseAscent reports false if there is no room for its copy of the data.
func chooseAscent(p *objective.Problem, threads int, reason string) (choice, bool) {
	const entriesPerThread, mostThreads = 50_000, 4 // With more threads, the passes grow about as fast.
	threads = max(1, min(threads, mostThreads, p.Work()/entriesPerThread))
	words := ascent.Words(p)
	fits := words < math.MaxUint32 && machine.Fit("", float64(p.Matrix.Bytes())+8*float64(words)) == nil
	return choice{solver: ascentMethod.Name, threads: threads, reason: reason}, fits
}

// chooseDual picks how dual ascent shares its work. Threads that each have a copy of x must add those up, which costs
// too much if the features are nearly as many as the entries. They then split the features.
func chooseDual(p *objective.Problem, coherence objective.Coherence, threads int) choice {
	const entriesPerFeature = 10
	copies, fits := chooseAscent(p, threads, "there are many features")
	if fits && p.Work() >= entriesPerFeature*p.Cols && (!p.Dense || p.N >= p.Cols && unalike(coherence)) {
		return copies
	}
	dual := func(threads int, writes Writes, reason string) choice {
		return choice{solver: "acc-sdca", threads: threads, writes: writes, reason: reason}
	}

	// A split pays if each thread has enough of a row, and of a batch, to outweigh its messages.
	const leastEntries, leastOfRow, leastOfBatch = 100_000, 24, 700
	entries := p.Work() / p.N
	if threads == 1 || p.Stored < leastEntries || entries < 2*leastOfRow ||
		splitBatch(p, coherence, 2)*entries < 2*leastOfBatch {
		return dual(1, "", "there are many features")
	}
	c := dual(2, Split, "the rows are long and the features many")
	for c.threads < threads {
		more := dual(c.threads+1, Split, c.reason)
		if !pays(dualPass(p, coherence, c), dualPass(p, coherence, more), c.threads) {
			break
		}
		c = more
	}
	return c
}

// splitBatch returns the rows in a batch of accelerated SDCA under split writes.
func splitBatch(p *objective.Problem, coherence objective.Coherence, threads int) int {
	eta := 1 / max(p.Reg.Convexity()*float64(p.N), ascent.InnerRidge*p.MaxCurvature()*coherence.SquaredNorm)
	return split.SafeBatch(p, steps.RowSums{}, coherence, threads, eta)
}

// message is what it takes a thread to hear from another. Like the estimates below, it is in entries of a sparse row.
const message = 50

// newtonPass estimates the time of a pass of Newton's method.
func newtonPass(p *objective.Problem, threads int) float64 {
	const meetings = 6 // Of all threads, in a pass.
	t, d := float64(threads), float64(p.Cols)
	shared := float64(p.Work()+objective.RowCost*p.N) + d
	adding := 2 * d // However many threads there are, each adds up as many words as x has.
	return shared/t + adding + meetings*message*t
}

// dualPass estimates the time of a pass of a dual method.
func dualPass(p *objective.Problem, coherence objective.Coherence, c choice) float64 {
	t, n := float64(c.threads), float64(p.N)
	pass := (float64(p.Work()) + objective.RowCost*n) / t
	if c.writes == Split { // Every thread spends some time on every row, and hears from all others in every batch.
		pass += objective.RowCost*n/2 + n/float64(splitBatch(p, coherence, c.threads))*message*(t-1)
	}
	return pass
}

// chooseInBox is for a problem with bounds, which neither Newton's method nor a dual one keeps.
func chooseInBox(threads int) choice {
	const fewestBeyondTwo = 5 // More than two replicas need about twice the passes.
	if threads < fewestBeyondTwo {
		threads = min(threads, 2)
	}
	c := choice{solver: "acc-svrg", threads: threads, reason: "x has bounds"}
	if threads > 1 {
		c.writes = Replica
	}
	return c
}

// chooseProximal is for a problem with an L1 term. The passes of dual ascent grow with the root of L/(λn), and
// Newton's far less.
func chooseProximal(p *objective.Problem, coherence objective.Coherence, threads int) []choice {
	newton := choice{solver: proximalNewtonMethod.Name, threads: 1, reason: "there is an L1 term, and λ is tiny"}
	dual, fits := chooseAscent(p, threads, "there is an L1 term")
	switch {
	case meanCondition(p, coherence) > 500 && sampleShare(p) > 0:
		return []choice{newton}
	case !fits:
		dual.solver, dual.threads = "saga", 1
	}
	return []choice{dual, newton}
}
