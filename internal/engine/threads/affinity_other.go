//go:build !linux

package threads

// Only Linux pins threads. Elsewhere they run unpinned, and their records say so.

func cpuOrder() []int { return nil }

func pin(int) int { return -1 }
