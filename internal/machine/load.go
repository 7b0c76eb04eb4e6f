package machine

import (
	"io/fs"
	"strconv"
	"strings"
	"time"

	"github.com/shirou/gopsutil/v4/cpu"
	"github.com/shirou/gopsutil/v4/load"
)

// Tick is the unit in which Linux reports CPU times.
const Tick = 10 * time.Millisecond

// Usage is how one CPU has spent its time since the machine started.
type Usage struct {
	Busy time.Duration

	// Stolen is the time for which a virtual CPU had work and its host ran something else.
	Stolen time.Duration
}

// ReadUsage returns each CPU's usage, or nothing if the system does not say.
func ReadUsage() map[int]Usage {
	duration := func(seconds float64) time.Duration { return time.Duration(seconds * 1e9).Round(Tick) }
	times, _ := cpu.Times(true)
	all := map[int]Usage{}
	for _, t := range times {
		id, _ := strconv.Atoi(strings.TrimPrefix(t.CPU, "cpu"))
		all[id] = Usage{Busy: duration(t.User + t.Nice + t.System + t.Irq + t.Softirq), Stolen: duration(t.Steal)}
	}
	return all
}

// Alone reports whether the calling thread is the only one on the machine that can run at this moment.
// It is false if the system does not say.
func Alone(root fs.FS) bool {
	const runnable = 3 // The column that reads "runnable/all".
	fields := strings.Fields(readText(root, "proc/loadavg"))
	return len(fields) > runnable && strings.HasPrefix(fields[runnable], "1/")
}

// BusyCPUs returns the CPUs that worked for more than half of the time between two readings.
func BusyCPUs(before, after map[int]Usage, between time.Duration) map[int]bool {
	busy := map[int]bool{}
	for id, usage := range after {
		if usage.Busy-before[id].Busy > between/2 {
			busy[id] = true
		}
	}
	return busy
}

// Settings are what the system says of things that make timings vary. An empty string means that it does not say.
type Settings struct {
	Governor string  `json:"governor"`
	Turbo    string  `json:"turbo"` // on or off.
	Load     float64 `json:"load"`  // The runnable threads, averaged over a minute.
	Virtual  bool    `json:"virtual"`
}

// ReadSettings reads a CPU's settings from the file systems below root, and the load.
func ReadSettings(root fs.FS, id int) Settings {
	s := Settings{
		Governor: readText(root, cpuFile(id, "cpufreq/scaling_governor")),
		Virtual:  strings.Contains(readText(root, "proc/cpuinfo"), " hypervisor"),
	}
	// Intel's driver has a switch of its own, with the opposite sense.
	boost, noTurbo := readText(root, cpuDir+"/cpufreq/boost"), readText(root, cpuDir+"/intel_pstate/no_turbo")
	switch {
	case boost == "1" || noTurbo == "0":
		s.Turbo = "on"
	case boost == "0" || noTurbo == "1":
		s.Turbo = "off"
	}
	if average, err := load.Avg(); err == nil {
		s.Load = average.Load1
	}
	return s
}
