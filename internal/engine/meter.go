package engine

import "time"

// A Meter gives a run its seconds. It is told of the work that threads do outside a mode's own steps,
// which only a modelled clock needs to know.
type Meter interface {
	// SetUp follows the solver's start.
	SetUp()

	// Share follows a job that the threads have shared, and after which they have met.
	Share(job Job)

	// Sum follows the threads' adding up of so many words, of which each had its own version.
	Sum(words int)

	// Seconds returns the time on the clock, given the real time that the run has taken.
	Seconds(elapsed time.Duration) float64
}

// A Job is an amount of work.
type Job struct {
	// These are shared evenly among the threads.
	Entries float64 // Of the matrix, as in a full gradient.
	Rows    float64 // With a number or two for each, and not their entries.
	Steps   float64 // On a thread's own copy of x.

	Words float64 // Of dense vectors, by the busiest thread.
}

// stopwatch is the meter of a run without a model.
type stopwatch struct{}

func (stopwatch) SetUp()    {}
func (stopwatch) Share(Job) {}
func (stopwatch) Sum(int)   {}

func (stopwatch) Seconds(elapsed time.Duration) float64 { return elapsed.Seconds() }
