package threads

import (
	"time"

	"github.com/vrbench/vrbench/internal/machine"
)

// A member's account compares its CPU time with the wall's. A member spins when it waits, so
// unless it chose to sleep, the two differ only if something else had its CPU.
type account struct {
	_    Pad
	wall time.Time     // When the watch was last resumed. Sleep moves it forward.
	cpu  time.Duration // The thread's CPU time then.
	lost time.Duration

	start, end time.Duration // Of its last task, since the call.
	_          Pad
}

// A Watch finds out whether anything else used a team's CPUs while a run's clock went.
type Watch struct {
	team    *Team
	began   time.Time
	usage   map[int]machine.Usage // At the beginning.
	resumed time.Time
	watched time.Duration
}

// Watch returns a watch that is paused.
func (t *Team) Watch() *Watch {
	return &Watch{team: t, began: time.Now(), usage: machine.ReadUsage()}
}

// Resume starts watching. It also wakes the members that have fallen asleep.
func (w *Watch) Resume() {
	w.team.Do(func(member int) {
		own := &w.team.accounts[member]
		own.cpu = cpuTime()
		own.wall = time.Now()
	})
	w.resumed = time.Now()
}

// Pause stops watching.
func (w *Watch) Pause() {
	w.watched += time.Since(w.resumed)
	w.team.Do(func(member int) {
		own := &w.team.accounts[member]
		own.lost += time.Since(own.wall) - (cpuTime() - own.cpu)
	})
}

// Disturbed reports whether some member lost a tenth of the watched time to another thread, or to the
// host of a virtual machine. It is false for a team that is not pinned, of which nothing is known.
func (w *Watch) Disturbed() bool {
	elapsed := time.Since(w.began)
	usage := machine.ReadUsage()
	for member, cpu := range w.team.CPUs() {
		stolen := usage[cpu].Stolen - w.usage[cpu].Stolen
		if disturbed(w.team.accounts[member].lost, w.watched, stolen, elapsed) {
			forgetLoad()
			return true
		}
	}
	return false
}

// disturbed judges one member. Stolen time is known only for the whole run, and only to a tick.
func disturbed(lost, watched, stolen, elapsed time.Duration) bool {
	const negligible = 200 * time.Microsecond // An interrupt or two, which every run has.
	return lost > max(watched/10, negligible) || stolen-machine.Tick > elapsed/10
}
