package engine

import (
	"slices"
	"time"
)

// Timing says where the time of a run on real threads went, and under what conditions.
type Timing struct {
	// Phases add up to the run's seconds.
	Phases Phases `json:"phases,omitzero"`

	// SerialSeconds are those of them in which one thread worked alone.
	SerialSeconds float64 `json:"serial_seconds,omitempty"`

	// CPUs has each thread's CPU. It is nil if they were not pinned.
	CPUs []int `json:"cpus,omitempty"`

	// The time that a cache line takes from the first thread to each other one is probed at the start and at every
	// check, with the clock stopped. Probes has its range for each, and Latency is the slowest pair's median.
	Latency time.Duration `json:"latency_ns,omitempty"`
	Probes  []Probe       `json:"probes,omitempty"`

	// Memory is the bytes that the run allocated before its first check.
	Memory uint64 `json:"memory,omitempty"`
}

// Phases are the seconds of a solver's set-up, of its full gradients and other passes over all rows, and of its
// steps, with whatever else it does between them.
type Phases struct {
	Setup     float64 `json:"setup"`
	Gradients float64 `json:"gradients"`
	Steps     float64 `json:"steps"`
}

// A Probe is the range of the latencies between two threads.
type Probe struct {
	Least time.Duration `json:"least_ns"`
	Most  time.Duration `json:"most_ns"`
}

// A Clock is the real time of the runs that share a monitor, which go on from each other.
type Clock struct {
	Timing

	elapsed, setup, gradients, together time.Duration
	slowest                             []time.Duration // Of each round of probes.
}

func (c *Clock) clone() Clock {
	clone := *c
	clone.Probes, clone.slowest = slices.Clone(c.Probes), slices.Clone(c.slowest)
	return clone
}

// SetUp books time that was spent before a run.
func (c *Clock) SetUp(spent time.Duration) {
	c.elapsed += spent
	c.setup += spent
}

// read brings the phases up to a check.
func (c *Clock) read() {
	c.Phases = Phases{c.setup.Seconds(), c.gradients.Seconds(), (c.elapsed - c.setup - c.gradients).Seconds()}
	c.SerialSeconds = (c.elapsed - c.together).Seconds()
}

// note adds a round of probes.
func (c *Clock) note(latencies []time.Duration) {
	for k, latency := range latencies {
		if k == len(c.Probes) {
			c.Probes = append(c.Probes, Probe{latency, latency})
		}
		c.Probes[k] = Probe{min(c.Probes[k].Least, latency), max(c.Probes[k].Most, latency)}
	}
	if latencies != nil {
		c.slowest = append(c.slowest, slices.Max(latencies))
	}
}

// settle follows a run's last probe.
func (c *Clock) settle() {
	if len(c.slowest) > 0 {
		slices.Sort(c.slowest)
		c.Latency = c.slowest[len(c.slowest)/2]
	}
}

// Probed returns a Timing's Latency and Probes, given rounds of [threads.Team.Latencies].
func Probed(rounds [][]time.Duration) (time.Duration, []Probe) {
	var c Clock
	for _, latencies := range rounds {
		c.note(latencies)
	}
	c.settle()
	return c.Latency, c.Probes
}

// resume starts the clock. Threads that have fallen asleep wake before that.
func (e *Engine) resume() {
	if e.team != nil {
		e.clock.note(e.team.Latencies())
		e.watch.Resume()
		e.together = e.team.Together()
	}
	e.started = time.Now().Add(-e.clock.elapsed)
}

// pause stops it.
func (e *Engine) pause() {
	e.clock.elapsed = time.Since(e.started)
	if e.team != nil {
		e.clock.together += e.team.Together() - e.together
		e.watch.Pause()
		e.clock.note(e.team.Latencies())
	}
}
