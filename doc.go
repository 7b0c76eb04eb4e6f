// Package vrbench is the vrbench command as a function, for a program that adds a solver or a loss
// and wants every command to know it:
//
//	func main() {
//		solvers.Register(myMethod)
//		os.Exit(vrbench.Main())
//	}
//
// The other public packages, in the order in which a run uses them:
//
//   - datasets reads files into matrices.
//   - solvers has the algorithms, and what a new one is written against.
//   - experiments holds the specs that reproduce the papers' figures.
//   - harness runs specs from Go, and reads their results.
//
// The examples folder has a whole program for each way to extend the suite.
package vrbench
