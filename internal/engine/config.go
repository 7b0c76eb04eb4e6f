package engine

import (
	"time"

	"github.com/vrbench/vrbench/internal/engine/model"
)

// Update says which coordinates a step writes. The values are those of solvers.Update.
type Update string

// The update rules.
const (
	Dense  Update = "dense"
	Lazy   Update = "lazy"
	Sparse Update = "sparse"
)

// Writes says how threads share the iterate. The values are those of solvers.Writes.
type Writes string

// The write policies.
const (
	CAS     Writes = "cas"
	Racy    Writes = "racy"
	Lock    Writes = "lock"
	RWLock  Writes = "rwlock"
	Replica Writes = "replica"
	Split   Writes = "split"
)

// MeanUse says when a method changes the mean gradient ḡ. The values are those of solvers.MeanUse.
type MeanUse string

// The uses of ḡ.
const (
	ChangingMean MeanUse = ""
	FixedMean    MeanUse = "fixed"
	NoMean       MeanUse = "none"
)

// Config describes a run on threads. It has been validated, and solvers.Options explains its fields.
type Config struct {
	Layout Layout
	Mean   MeanUse
	Update Update
	Writes Writes

	Permute bool // Sample in a new random order on each pass, and not with replacement.
	Seed    uint64
	Step    float64 // 0 asks for the program's default.
	Epoch   float64 // Steps between full gradients, over n, if the method says.

	// Compact leaves the features that no row has out of the run, if they may be many. The algorithm then sees fewer.
	Compact bool

	// Spent is what the method has used before this run, and what its trace and its budget go on from.
	Spent Point

	// From, if not nil, is the x to start at in place of 0.
	From []float64

	Threads      int
	Simulate     bool
	MaxDelay     int
	Overlap      float64
	ObserveDelay bool
	StepCost     float64 // Nanoseconds of padding for each nonzero of a step.

	// Machine, if not nil, gives simulated threads a clock.
	Machine *model.Constants

	// Fit, if not nil, makes this a short run that only fits those constants to the problem.
	Fit *model.Constants
}

// Clock is what a run's seconds are. The values are those of solvers.Clock.
type Clock string

// The clocks.
const (
	Measured Clock = "measured"
	Modelled Clock = "modelled"
	NoClock  Clock = "none"
)

// Report is what a run observed besides its trace, which the Monitor has. solvers.Result explains its fields.
type Report struct {
	Clock           Clock
	CPUs            []int
	Latency         time.Duration
	Disturbed       bool
	Delay           *Delay
	LostShare       float64
	StoredGradients int
	Memory          uint64
	Messages, Bytes int64

	Fitted *model.Constants // What Config.Fit asked for.
}

// Delay summarises how many other writes came between each step's read and its write.
type Delay struct {
	Mean float64
	Max  int64
}

type delayTally struct{ sum, count, most int64 }

func (d *delayTally) add(delay int64) {
	d.sum += delay
	d.count++
	d.most = max(d.most, delay)
}

func (d *delayTally) summary() *Delay {
	return &Delay{Mean: float64(d.sum) / float64(max(d.count, 1)), Max: d.most}
}
