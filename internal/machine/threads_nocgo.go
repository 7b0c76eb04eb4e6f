//go:build linux && !cgo

package machine

// Without cgo, threads take their memory from the heap.
const threadStack, threadArena = 0, 0
