package cluster

import (
	"slices"
	"testing"
)

func TestOwnerKeepsShardsWithinOneRow(t *testing.T) {
	for _, workers := range []int{1, 2, 3, 8, 61} {
		sizes := make([]int, workers)
		for row := range 1000 {
			sizes[Owner(row, workers)]++
			if slices.Max(sizes)-slices.Min(sizes) > 1 {
				t.Fatalf("%d rows make shards of %v", row+1, sizes)
			}
		}
	}
}

// Dealing in plain turns would give each of an even number of workers a single label.
func TestOwnerMixesAlternatingLabels(t *testing.T) {
	const shardSize = 1000
	for _, workers := range []int{2, 4, 16} {
		evenRows := make([]int, workers)
		for row := 0; row < shardSize*workers; row += 2 {
			evenRows[Owner(row, workers)]++
		}
		// A fair coin gives 500, with a standard deviation of 16.
		if slices.Min(evenRows) < 430 || slices.Max(evenRows) > 570 {
			t.Errorf("shards of %d rows have %v even ones", shardSize, evenRows)
		}
	}
}
