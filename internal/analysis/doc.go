// Package analysis is the last stage: it turns records into numbers, verdicts, figures and benchmark lines.
// It runs no solver and loads no data, so it works on a results folder from any machine.
// The code is in the folders below, each of which builds on the one before.
//
// Package metric opens an experiment and measures its cells. A value has one span for each repetition or round.
// A run that met its target gives a point, and one that was cut short gives only a bound. What was not recorded
// is missing, and never 0.
//
// Package caveat lists what a reader must know of some cells: what in them is not real, and what may have tilted them.
//
// Package claims forms the ratios that a spec's claims name, and compares their intervals with the claims' bounds.
// It also works out when a test could say nothing.
//
// Package figure draws a spec's panels and tables, with a caption that says what is simulated or a stand-in.
//
// Package report writes the rest: the terminal's summary, claims.json, benchstat's input, the HTML page,
// and the comparison of two results folders.
package analysis
