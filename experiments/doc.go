// Package experiments holds the built-in specs, one YAML file for each figure or table.
//
// A file's name starts with the paper that it reproduces: reddi, zhao, mania or de. The others are the
// suite's own experiments. docs/specs.md is the reference for the keys.
//
// A spec reads from top to bottom as a paper's experiment does: the problem and the data, the
// variants to compare, the sweeps over threads or workers, the panels to draw, and the claims to test.
// Its profiles then set the sizes: paper has the published ones, and quick fits a small machine.
//
// No Go code knows a particular spec. A file that is added here is built in.
package experiments
