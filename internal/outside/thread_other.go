//go:build !linux

package outside

import "syscall"

// Only Linux pins a process, or ties its life to its parent's.

func bindThread([]int) bool { return false }

func dieWithParent(*syscall.SysProcAttr) {}
