package runner

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// progress counts runs: as a bar on a terminal, and as plain lines elsewhere. It draws
// only between runs, never from a goroutine of its own, which would disturb the timing.
type progress struct {
	mutex       sync.Mutex
	out         io.Writer
	bar         *progressbar.ProgressBar // Nil unless out is a terminal.
	stage       string
	done, total int // In runs, with an estimate for the tuning trials.
	samples     int
	started     time.Time
	lastLine    time.Time
	stride      float64 // The least share of the work between two lines.
	nextShare   float64 // No line is due before this share is done.
}

// terseStride is the share of the work between two terse lines, of which there are thus at most three.
const terseStride = 0.3

func newProgress(c Config, plans []*Plan) *progress {
	out := c.Progress
	p := &progress{out: out, started: time.Now()}
	if c.Terse {
		// The first line waits for a pace by which to tell the time left, and a short run prints none.
		p.stride, p.lastLine = terseStride, p.started
	}
	for _, plan := range plans {
		for _, c := range plan.cells() {
			p.total += c.weight(0)
		}
	}
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		p.bar = progressbar.NewOptions(steps, progressbar.OptionSetWriter(out), progressbar.OptionSetWidth(20),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
	}
	return p
}

// steps is the bar's length. The total falls as stored samples are found, so the bar shows a share.
const steps = 1000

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
	p.draw()
}

func (p *progress) advance(runs int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.done += runs
	p.draw()
}

// drop takes runs off the total that turn out not to be needed.
func (p *progress) drop(runs int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.total -= runs
}

// draw shows the share done and the time left. The caller holds the mutex.
func (p *progress) draw() {
	const lineEvery = 20 * time.Second
	share := float64(p.done) / float64(max(p.total, 1))
	status := p.stage
	if p.done > 0 {
		left := time.Duration(float64(time.Since(p.started)) * (1 - share) / share)
		status += fmt.Sprintf(", about %v left", left.Round(time.Second))
	}
	if p.bar != nil {
		// The bar stays short of full, since only finish may end it.
		p.bar.Describe(status)
		_ = p.bar.Set(min(int(share*steps), steps-1)) // Progress is not worth failing a run for.
	} else if time.Since(p.lastLine) > lineEvery && p.due(share) {
		fmt.Fprintf(p.out, "[%3.0f%%] %s\n", 100*share, status)
		p.lastLine, p.nextShare = time.Now(), share+p.stride
	}
}

// due reports whether enough work has been done since the last line, and enough is left to be worth another.
func (p *progress) due(share float64) bool {
	return p.stride == 0 || share >= p.nextShare && share < 1-p.stride/2
}

func (p *progress) finish() {
	if p.bar != nil {
		_ = p.bar.Finish()
	}
	fmt.Fprintf(p.out, "took %d new samples in %v\n", p.samples, time.Since(p.started).Round(100*time.Millisecond))
}

// sampled counts a new sample, and the run that it took.
func (p *progress) sampled() {
	p.mutex.Lock()
	p.samples++
	p.mutex.Unlock()
	p.advance(1)
}
