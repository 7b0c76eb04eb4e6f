package harness

import (
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/vrbench/vrbench/internal/data/meter"
)

// progress counts runs, and gives the meter the share that is done and the time that is left.
type progress struct {
	out     io.Writer
	meter   *meter.Meter
	whole   *meter.Task
	started time.Time
	mpi     bool

	mutex       sync.Mutex
	stage       string
	done, total int           // In runs, with an estimate for the tuning trials.
	spent       time.Duration // On the runs that are done.
	samples     int
}

func newProgress(c Config, plans []*plan) *progress {
	p := &progress{out: c.Progress, meter: c.Loader.Progress, started: time.Now(), mpi: c.Loader.World != nil}
	for _, plan := range plans {
		for _, c := range plan.cells() {
			p.total += c.weight(0)
		}
		for _, g := range plan.groups {
			for l := range g.allLineUps {
				p.total += len(l.cells)
			}
		}
	}
	p.whole = p.meter.BeginFunc(p.words)
	return p
}

// weight estimates the runs that a cell needs once it has so many samples.
func (c *cell) weight(have int) int {
	runs := 0
	for rep := have; rep < c.Reps; rep++ {
		runs += 1 + c.tuningWeight(rep)
	}
	return runs
}

// tuningWeight estimates the trials that come before a repetition.
func (c *cell) tuningWeight(rep int) int {
	if rep >= c.tunings() {
		return 0
	}
	return usualTrials
}

// begin names the stage that the following runs belong to.
func (p *progress) begin(stage string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.stage = stage
}

// running starts the task of taking one of a cell's samples.
func (p *progress) running(c *cell) *meter.Task {
	return p.meter.Begin("running " + c.Variant + " on " + c.Setting(c.mode.Count(c.Threads, p.mpi)))
}

func (p *progress) advance(runs int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.done += runs
	p.spent = time.Since(p.started)
}

// drop takes runs off the total that turn out not to be needed.
func (p *progress) drop(runs int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.total -= runs
}

func (p *progress) words() string {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.done == 0 {
		return p.stage
	}
	share := float64(p.done) / float64(max(p.total, p.done))
	left := time.Duration(float64(p.spent) * (1 - share) / share)
	return fmt.Sprintf("[%.0f%%, about %v left] %s", 100*share, left.Round(time.Second), p.stage)
}

func (p *progress) finish() {
	p.whole.End()
	fmt.Fprintf(p.out, "took %d new samples in %v\n", p.samples, time.Since(p.started).Round(100*time.Millisecond))
}

// sampled counts a new sample, and the run that it took.
func (p *progress) sampled() {
	p.mutex.Lock()
	p.samples++
	p.mutex.Unlock()
	p.advance(1)
}
