//go:build unix

package outside

import (
	"os/exec"
	"strconv"
	"sync"
	"syscall"
)

// startGroup starts cmd as the leader of a process group, and returns a function that kills the whole group.
func startGroup(cmd *exec.Cmd) (kill func(), err error) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(cmd.SysProcAttr)
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	dismiss := guard(cmd.Process.Pid)
	return sync.OnceFunc(func() {
		// Either may be gone already. The leader is named too, in case it has left its group.
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL)
		_ = cmd.Process.Kill()
		dismiss()
	}), nil
}

// guard has a process group killed if this process dies first, be it by Ctrl-C or by kill -9. A shell waits for
// the end of a pipe that only we hold. It has a group of its own, so that a signal to ours spares it.
// On a system without a shell there is no guard.
func guard(group int) (dismiss func()) {
	shell := exec.Command("/bin/sh", "-c", `read -r line; kill -s KILL -- "-$1"`, "vrbench-guard", strconv.Itoa(group))
	shell.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	_, err := shell.StdinPipe() // The Cmd keeps our end open until Wait.
	if err != nil || shell.Start() != nil {
		return func() {}
	}
	return func() {
		_ = shell.Process.Kill()
		_ = shell.Wait()
	}
}
