//go:build !purego && !race

package kernel

// Publish is atomic.StoreUint64 for a flag that announces earlier stores. On amd64 a plain store keeps that
// order, and the thread need not wait, as it would in an atomic one, until other cores have given up their copies.
//
//go:noinline
func Publish(flag *uint64, value uint64) { *flag = value }
