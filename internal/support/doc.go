// Package support groups small helpers that any stage may import, and that know nothing of solvers:
// atomicfile for safe writes, machine for what the computer has, suggest for "did you mean", and
// table for rows of text.
package support
