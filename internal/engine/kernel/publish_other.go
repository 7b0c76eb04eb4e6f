//go:build !amd64 || purego || race

package kernel

import "sync/atomic"

// Publish sets a flag that announces earlier stores.
func Publish(flag *uint64, value uint64) { atomic.StoreUint64(flag, value) }
