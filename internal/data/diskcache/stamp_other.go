//go:build !linux && !darwin

package diskcache

func changeTime(string) int64 { return 0 }
