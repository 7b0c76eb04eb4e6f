// Package store keeps a results folder. docs/results.md describes its files.
//
// A [Record] has the samples of one cell, and a [Manifest] says which records make up an experiment.
//
// Each invocation appends lines to a log of its own, and a reader takes the union of all logs. Nothing is ever
// rewritten, so any number of runs on any hosts may share a folder without a lock, and folders are joined by copying.
//
// Two runs never add to one record. A run that finds a cell's samples too few begins a record that continues the
// stored one, so a manifest names exactly the samples that its run saw, whatever others did meanwhile.
//
// To store something new, give it a kind in line.go, a method in log.go that appends it, and a case in Store.add.
package store
