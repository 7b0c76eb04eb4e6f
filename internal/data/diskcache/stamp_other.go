//go:build !linux && !darwin

package diskcache

// changeTime is not known here, so a stamp rests on the size and the modification time.
func changeTime(string) int64 { return 0 }
