//go:build linux || darwin

package diskcache

import "golang.org/x/sys/unix"

// changeTime catches an edit that kept the size and restored the modification time.
func changeTime(file string) int64 {
	var stat unix.Stat_t
	if unix.Stat(file, &stat) != nil {
		return 0
	}
	return stat.Ctim.Nano()
}
