package outside

import (
	"syscall"

	"golang.org/x/sys/unix"
)

// bindThread lets the calling thread, and so the processes that it starts, run on just these CPUs.
func bindThread(cpus []int) bool {
	var set unix.CPUSet
	for _, cpu := range cpus {
		set.Set(cpu)
	}
	return unix.SchedSetaffinity(0, &set) == nil
}

// dieWithParent has the kernel kill a process when the thread that started it ends.
func dieWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGKILL }
