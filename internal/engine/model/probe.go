package model

import (
	"errors"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/threads"
	"github.com/vrbench/vrbench/internal/machine"
)

// The probes work on a vector that fits a second-level cache.
const (
	probeLines   = 4096
	probeEntries = 48 // In a row, each on a line of its own.
	probeRows    = 128
	probeSweeps  = 4
	probeRepeats = 5
)

// Probe measures this machine's constants on two pinned threads, in some milliseconds. It runs no solver.
// The costs of private work are those of data in the cache, so a caller should fit them to its problem.
func Probe() (Constants, error) {
	if machine.CPUs() < 2 {
		return Constants{}, errors.New("the host's model needs two CPUs to probe; give a file that describes a machine")
	}
	c := Constants{Name: "host"}
	threads.Run(2, func(team *threads.Team) {
		p := newProber(team)
		watch := team.Watch()
		watch.Resume()
		p.work(&c)
		c.Latency = team.Latency().Seconds()
		p.moves(&c)
		watch.Pause()
		c.Disturbed = watch.Disturbed()
	})
	return c, nil
}

// A prober times two threads that do one task, each on a vector of its own or both on the same.
type prober struct {
	team    *threads.Team
	vectors [2][]float64
	orders  [2]*iterate.Sweep

	// The rows of the one set seldom collide, and those of the other are all the same.
	scattered, crowded rowSet
}

// A rowSet has each member's rows, as the lines that they touch.
type rowSet [2][][]int32

func newProber(team *threads.Team) *prober {
	rng := rand.New(rand.NewPCG(1, 1))
	p := &prober{team: team, scattered: drawRows(rng, probeLines/probeEntries), crowded: drawRows(rng, 1)}
	for member := range p.vectors {
		p.vectors[member] = slices.Repeat([]float64{1}, probeLines*kernel.LineWords)
		p.orders[member] = iterate.NewSweep(probeLines*kernel.LineWords, member)
	}
	return p
}

// drawRows gives each entry of a row one of so many lines. The entries have stretches of their own, in order.
func drawRows(rng *rand.Rand, choices int) rowSet {
	const stretch = probeLines / probeEntries
	var rows rowSet
	for member := range rows {
		for range probeRows {
			row := make([]int32, probeEntries)
			for k := range row {
				row[k] = int32(k*stretch + rng.IntN(choices)*(stretch/choices))
			}
			rows[member] = append(rows[member], row)
		}
	}
	return rows
}

// A task is what one member does to a vector.
type task func(member int, x []float64)

// An axpy is one of the kernels that add a sparse row to a vector.
type axpy func(x []float64, indices []int32, values []float64, alpha float64)

// stepsOn returns the task of reading each of a member's rows, and then writing it. As in a solver,
// the write depends on the read.
func stepsOn(rows rowSet, write axpy) task {
	values := slices.Repeat([]float64{1}, probeEntries)
	var words rowSet
	for member := range rows {
		for _, row := range rows[member] {
			row = slices.Clone(row)
			for k := range row {
				row[k] *= kernel.LineWords
			}
			words[member] = append(words[member], row)
		}
	}
	return func(member int, x []float64) {
		for _, row := range words[member] {
			margin := kernel.SparseDot(x, row, values)
			write(x, row, values, 1e-9*kernel.LogisticSlope(margin/probeEntries, 1))
		}
	}
}

func (p *prober) sweeps(member int, x []float64) {
	for range probeSweeps {
		p.orders[member].Over(x, func(lo, hi int) { kernel.Scale(x[lo:hi], -1) })
	}
}

// work measures the costs of a thread that shares nothing.
func (p *prober) work(c *Constants) {
	c.PerRow = p.alone(func(_ int, x []float64) {
		var slope float64
		for range probeRows {
			slope = kernel.LogisticSlope(slope, 1) // Most of a row's fixed cost is its loss.
		}
		x[0] = slope
	}) / probeRows

	const entries = probeRows * probeEntries
	plainSteps := stepsOn(p.scattered, kernel.SparseAxpy)
	plain := p.alone(plainSteps)
	c.PerNonzero = plain / entries
	c.GradientNonzero = c.PerNonzero
	c.PerFeature = c.PerNonzero // To set a feature up is about as much work.
	c.PerAtomic = max(0, p.alone(stepsOn(p.scattered, kernel.SparseAxpyCAS))-plain) / entries
	c.PerCoordinate = p.alone(func(_ int, x []float64) { kernel.Scale(x, -1) }) / (probeLines * kernel.LineWords)
	c.Slowdown = slowdown(plain, p.apart(plainSteps))
}

// slowdown compares a task's time on two threads that share nothing with its time on one. At worst the two
// take turns on one core. Any more is a wait for the scheduler, which on a busy machine is a thousand tasks long.
func slowdown(alone, apart float64) float64 {
	const takingTurns = 2
	return min(max(apart/alone, 1), takingTurns)
}

// moves gives each cost of a line the value at which the model of a probe takes as long as the probe did.
func (p *prober) moves(c *Constants) {
	fit := func(rows rowSet, write axpy, set func(cost float64) Store) {
		t := stepsOn(rows, write)
		work, want := p.apart(t)/probeRows, p.together(t)
		set(solve(want, c.Latency, func(cost float64) float64 {
			store := set(cost)
			return replay(c, rows, work, store)
		}))
	}
	plain := func() Store { return Store{PerMove: c.WriteLine, PerContested: max(c.WriteLine, c.ContestedLine)} }
	atomic := func() Store {
		return Store{PerMove: c.AtomicLine, PerContested: max(c.AtomicLine, c.ContestedAtomic)}
	}

	// A step's loads and its plain stores cannot be timed apart, so they share the cost evenly.
	fit(p.scattered, kernel.SparseAxpy, func(cost float64) Store {
		c.ReadLine, c.WriteLine = cost, cost
		return plain()
	})
	fit(p.crowded, kernel.SparseAxpy, func(cost float64) Store {
		c.ContestedLine = max(cost, c.WriteLine)
		return plain()
	})
	fit(p.scattered, kernel.SparseAxpyCAS, func(cost float64) Store {
		c.AtomicLine = cost
		return atomic()
	})
	fit(p.crowded, kernel.SparseAxpyCAS, func(cost float64) Store {
		c.ContestedAtomic = max(cost, c.AtomicLine)
		return atomic()
	})

	// Between a sweep and its reverse, the other thread writes about two lines in three.
	c.SweepLine = max(0, p.together(p.sweeps)-p.apart(p.sweeps)) / probeSweeps / (probeLines * 2 / 3)
}

// replay returns the model's time for two threads that step through their rows. Each step has so much work.
func replay(c *Constants, rows rowSet, work float64, prices Store) float64 {
	memory := NewMemory(c, probeLines)
	for k := 1; k < probeLines; k += 2 {
		memory.Give(1, k, k+1) // The probe is timed once both threads have been at work.
	}
	reading := min(work/2, probeEntries*c.PerNonzero/2)
	prices.Burst, prices.PerLine = RowBurst, (work-reading)/probeEntries

	// The thread whose clock is behind goes on with its write, or else reads its next row.
	var clocks [2]float64
	stores := [2]Store{prices, prices}
	done := func(member int) bool { return len(rows[member]) == 0 && len(stores[member].Lines) == 0 }
	for !done(0) || !done(1) {
		member := 0
		if done(0) || !done(1) && clocks[1] < clocks[0] {
			member = 1
		}
		store := &stores[member]
		if len(store.Lines) > 0 {
			clocks[member] = memory.Write(store, clocks[member], nil)
			continue
		}
		store.Thread, store.ReadAt = member, clocks[member]
		store.Lines, rows[member] = rows[member][0], rows[member][1:]
		clocks[member] = memory.Read(member, clocks[member], store.Lines) + reading
	}
	return max(clocks[0], clocks[1])
}

// solve returns the cost, from 0 to most, at which a time that grows with it is the one wanted.
// The time is nearly linear in the cost, so a few rounds of false position will do.
func solve(want, most float64, timeAt func(cost float64) float64) float64 {
	const rounds = 4
	lo, hi := 0.0, most
	atLo, atHi := timeAt(lo), timeAt(hi)
	if want <= atLo {
		return lo
	}
	if want >= atHi {
		return hi
	}
	var cost float64
	for range rounds {
		cost = lo + (hi-lo)*(want-atLo)/(atHi-atLo)
		if at := timeAt(cost); at < want {
			lo, atLo = cost, at
		} else {
			hi, atHi = cost, at
		}
	}
	return cost
}

// alone returns the time of a task on the faster of the two CPUs, which is where a single thread would run.
func (p *prober) alone(t task) float64 {
	var times [2]float64
	for turn := range times {
		p.team.Do(func(member int) {
			if member == turn {
				times[turn] = medianSeconds(func() { t(member, p.vectors[member]) })
			}
		})
	}
	return min(times[0], times[1])
}

// apart returns its time on both threads at once, with a vector each.
func (p *prober) apart(t task) float64 {
	return medianSeconds(func() { p.team.Do(func(member int) { t(member, p.vectors[member]) }) })
}

// together returns its time on both threads at once, with one vector.
func (p *prober) together(t task) float64 {
	return medianSeconds(func() { p.team.Do(func(member int) { t(member, p.vectors[0]) }) })
}

func medianSeconds(action func()) float64 {
	times := make([]float64, probeRepeats)
	for k := range times {
		start := time.Now()
		action()
		times[k] = time.Since(start).Seconds()
	}
	slices.Sort(times)
	return times[len(times)/2]
}
