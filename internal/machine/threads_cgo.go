//go:build linux && cgo

package machine

// With cgo, the C library gives each thread a stack, and reserves address space for its allocations.
const threadStack, threadArena = 8 << 20, 64 << 20
