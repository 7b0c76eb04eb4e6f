package threads

import (
	"slices"
	"time"

	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/machine"
)

// A Trip is the latency between two CPUs.
type Trip struct {
	From    int           `json:"from"`
	To      int           `json:"to"`
	Across  string        `json:"across"` // The largest thing that parts them.
	Latency time.Duration `json:"latency_ns"`
}

// Trips measures the latency from the first CPU to one other at each distance.
func Trips() []Trip {
	trips := []Trip{}
	if machine.CPUs() < 2 {
		return trips
	}
	order := machine.OwnTopology().Order(nil)
	for k := 1; k < len(order); k++ {
		trip := Trip{From: order[0].ID, To: order[k].ID, Across: distance(order[0], order[k])}
		if !slices.ContainsFunc(trips, func(t Trip) bool { return t.Across == trip.Across }) {
			runOn(2, []int{trip.From, trip.To}, func(team *Team) {
				if latencies := team.Latencies(); latencies != nil {
					trip.Latency = latencies[0]
				}
			})
			trips = append(trips, trip)
		}
	}
	return trips
}

func distance(a, b machine.CPU) string {
	switch {
	case a.Socket != b.Socket:
		return "between sockets"
	case a.Node != b.Node:
		return "between NUMA nodes"
	case a.Cache != b.Cache:
		return "between caches"
	case a.Core != b.Core:
		return "between cores"
	default:
		return "within a core"
	}
}

// StolenShare keeps up to two CPUs busy for a moment, and returns the share of it that the host took from them.
// An idle virtual CPU has nothing to steal.
func StolenShare() float64 {
	const moment = 20 * machine.Tick
	var share float64
	Run(min(2, machine.CPUs()), func(team *Team) {
		before := machine.ReadUsage()
		team.Do(func(int) {
			for start := time.Now(); time.Since(start) < moment; {
				kernel.Pause()
			}
		})
		after := machine.ReadUsage()
		for _, cpu := range team.CPUs() {
			share += float64(after[cpu].Stolen-before[cpu].Stolen) / float64(moment) / float64(team.size)
		}
	})
	return share
}
