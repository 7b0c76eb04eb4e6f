//go:build !linux

package threads

import "time"

// Only Linux pins threads and watches them. Elsewhere they run unpinned, and their records say so.

func pin(int) int { return -1 }

func reserve(int) (release func(), ok bool) { return func() {}, true }

func cpuTime() time.Duration { return 0 }
