package outside

import (
	"time"

	"github.com/vrbench/vrbench/internal/engine/threads"
)

const (
	// probeRest is longer than a team spins after a task, before it sleeps and leaves its CPUs to the program.
	probeRest = 3 * time.Millisecond

	// probeEvery is how long a program runs before a check is worth that rest.
	probeEvery = 10 * time.Millisecond
)

// A prober measures the latency between a program's CPUs, while the program waits for a request.
type prober struct {
	team   *threads.Team // Nil unless the program is pinned to several CPUs.
	rounds [][]time.Duration
	last   time.Time
}

// probe adds a round. It must be called on the team's leader, whose thread otherwise has all the CPUs to hand down.
func (p *prober) probe() {
	if p.team == nil {
		return
	}
	cpus := p.team.CPUs()
	defer bindThread(cpus)
	if bindThread(cpus[:1]) {
		p.rounds, p.last = append(p.rounds, p.team.Latencies()), time.Now()
	}
}

// rest returns once the team is asleep.
func (p *prober) rest() { time.Sleep(time.Until(p.last.Add(probeRest))) }
