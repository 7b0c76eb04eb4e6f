package threads

import (
	"fmt"
	"time"

	"golang.org/x/sys/unix"

	"github.com/vrbench/vrbench/internal/machine"
)

// pin binds the calling thread to a CPU, and returns the one CPU that it then has, or -1.
func pin(cpu int) int {
	var set unix.CPUSet
	set.Set(cpu)
	if unix.SchedSetaffinity(0, &set) == nil {
		if cpus := machine.Affinity(); len(cpus) == 1 {
			return cpus[0]
		}
	}
	return -1
}

// reserve tells other teams, in any process, that a CPU is taken, and reports false if one has taken it.
// Two runs that start together would both find it idle otherwise. The mark is an advisory lock on the
// CPU's folder in sysfs, which needs no right to write, and ends with the process.
func reserve(cpu int) (release func(), ok bool) {
	folder, err := unix.Open(fmt.Sprintf("/sys/devices/system/cpu/cpu%d", cpu), unix.O_RDONLY|unix.O_CLOEXEC, 0)
	if err != nil {
		return func() {}, true // Nobody else can have reserved it either.
	}
	release = func() { _ = unix.Close(folder) }
	if err := unix.Flock(folder, unix.LOCK_EX|unix.LOCK_NB); err == unix.EWOULDBLOCK {
		release()
		return nil, false
	}
	return release, true
}

// cpuTime returns for how long the calling thread has run.
func cpuTime() time.Duration {
	var now unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &now) // Every Linux has this clock.
	return time.Duration(now.Nano())
}
