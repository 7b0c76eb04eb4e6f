// Package lists filters, groups and rids of repeats. Every result keeps the order in which its items first came.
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

// Collect returns the distinct values that the items have for something, other than the zero value.
func Collect[T any, V comparable](items []T, of func(T) V) []V {
	var zero V
	var values []V
	for _, item := range items {
		if value := of(item); value != zero {
			values = append(values, value)
		}
	}
	return Distinct(values)
}

// Filter returns the items that match, in a list of their own.
func Filter[S ~[]T, T any](items S, match func(T) bool) (kept S) {
	for _, item := range items {
		if match(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// GroupBy divides the items among lists of one key each.
func GroupBy[S ~[]T, T any, K comparable](items S, key func(T) K) (groups []S) {
	index := map[K]int{}
	for _, item := range items {
		k, known := index[key(item)]
		if !known {
			k, groups = len(groups), append(groups, nil)
			index[key(item)] = k
		}
		groups[k] = append(groups[k], item)
	}
	return groups
}
