// Package lists builds lists that have no repeats, and keep the order in which their items first came.
package lists

import "slices"

// AppendNew appends an item unless the list has it.
func AppendNew[T comparable](list []T, item T) []T {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

// FindOrAdd returns the first item that matches, or else appends fresh and returns that.
// The pointer is good until the list grows.
func FindOrAdd[T any](list *[]T, fresh T, match func(T) bool) *T {
	if k := slices.IndexFunc(*list, match); k >= 0 {
		return &(*list)[k]
	}
	*list = append(*list, fresh)
	return &(*list)[len(*list)-1]
}

// Distinct returns the items without repeats. Unlike AppendNew, it suits long lists.
func Distinct[T comparable](items []T) (distinct []T) {
	seen := map[T]bool{}
	for _, item := range items {
		if !seen[item] {
			seen[item] = true
			distinct = append(distinct, item)
		}
	}
	return distinct
}
