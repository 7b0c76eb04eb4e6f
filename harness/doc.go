// Package harness runs specs from Go, and reads what a run has stored.
//
// A spec is a YAML file that describes an experiment: its data, the variants of methods to compare,
// the thread counts to sweep over, and the claims to test. docs/specs.md is its reference.
//
// [Run] does what the command vrbench run does. It lays a spec out as cells, one for each data set,
// variant and point of a sweep. It tunes each cell's step, takes several samples of it, and stores them
// in a results folder. Samples that the folder already has are not taken again.
//
//	experiments, err := harness.Run(ctx, harness.Config{Results: "results"}, "my-spec.yaml")
//
// [Open] reads such a folder without running anything, whichever program or release wrote it.
//
// Both return an [Experiment] for each spec. It has the cells, whose samples hold the traces of
// the runs, and a [Verdict] on each claim. [Experiment.Measure] works out the metrics of figures and claims.
//
// Solvers and losses that the program has registered with package solvers can be named in its specs.
// Clusters are simulated; to run on MPI, use the command line through vrbench.Main.
package harness
