//go:build !unix

package outside

import "os/exec"

// startGroup starts cmd and returns a function that kills it. Without process groups, its children are spared.
func startGroup(cmd *exec.Cmd) (kill func(), err error) {
	return func() { _ = cmd.Process.Kill() }, cmd.Start()
}
