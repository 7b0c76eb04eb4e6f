// Package support groups small helpers that any stage may import, and that know nothing of solvers:
// atomicfile for safe writes, embedded for the public packages' sources,
// lists for slices without repeats, machine for what the computer has, scratch for files that end with the process,
// suggest for "did you mean", and table for rows of text.
package support
