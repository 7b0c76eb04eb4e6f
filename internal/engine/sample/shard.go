// Package sample deals rows out among threads, and draws them for steps.
package sample

import "sort"

// A Shard is a set of rows, as ascending runs of consecutive ones.
type Shard []Span

// Span is the rows from Lo to Hi-1.
type Span struct{ Lo, Hi int }

// FirstRows returns the rows from 0 to n-1.
func FirstRows(n int) Shard { return Shard{{0, n}} }

// Size returns the number of rows.
func (s Shard) Size() int {
	size := 0
	for _, run := range s {
		size += run.Hi - run.Lo
	}
	return size
}

// With adds the rows from lo to hi-1, which must come after all others. Like append, it may reuse s.
func (s Shard) With(lo, hi int) Shard {
	if last := len(s) - 1; last >= 0 && s[last].Hi == lo {
		s[last].Hi = hi
		return s
	}
	return append(s, Span{lo, hi})
}

// Within returns its rows from lo to hi-1.
func (s Shard) Within(lo, hi int) (part Shard) {
	for _, run := range s[sort.Search(len(s), func(k int) bool { return s[k].Hi > lo }):] {
		if run.Lo >= hi {
			break
		}
		part = append(part, Span{max(run.Lo, lo), min(run.Hi, hi)})
	}
	return part
}

// rows lists them one by one.
func (s Shard) rows() []int32 {
	rows := make([]int32, 0, s.Size())
	for _, run := range s {
		for i := run.Lo; i < run.Hi; i++ {
			rows = append(rows, int32(i))
		}
	}
	return rows
}

// Deal divides n rows so that part k has Dealt(n, k, parts) of them. It deals short
// blocks in turn: parts stay alike if the rows are sorted, and still read memory in order.
func Deal(n, parts int) []Shard {
	const maxBlock, minBlocks = 256, 32 // Blocks shrink until each part gets that many, or they are single rows.
	shards := make([]Shard, parts)
	block := min(maxBlock, max(1, n/(minBlocks*parts)))
	next := 0
	for next+block*parts <= n {
		for k := range shards {
			shards[k] = shards[k].With(next, next+block)
			next += block
		}
	}

	// What is left is less than a block for each.
	rest := int64(n - next)
	for k := 0; next < n; k++ {
		size := int(Dealt(rest, k, parts))
		shards[k] = shards[k].With(next, next+size)
		next += size
	}
	return shards
}

// Dealt returns how many of count things part k gets when they are dealt one by one.
func Dealt(count int64, k, parts int) int64 { return (count + int64(parts-1-k)) / int64(parts) }
