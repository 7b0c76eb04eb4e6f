//go:build !linux

package machine

// Affinity returns nothing, since only Linux says where a thread may run.
func Affinity() []int { return nil }
