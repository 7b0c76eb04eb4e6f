// Package harness runs specs from Go, and reads what a run has stored.
//
// A spec is a YAML file that describes an experiment: its data, the variants of methods to compare,
// the thread counts to sweep over, and the claims to test. docs/specs.md is its reference.
//
// [Run] is what the command vrbench run calls. It lays a spec out as cells, one for each data set, variant and
// point of a sweep, and skips those that the machine cannot hold. It tunes each cell's step, and then takes samples,
// each of which is one run of a solver. It goes in rounds over all cells, so that the machine's drift shows in their
// scatter. The samples go to a results folder, and those that it already has are not taken again.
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
