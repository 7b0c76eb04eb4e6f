// Package data is the first stage: it turns a name, or a path, into a problem that is ready to solve.
// The code is in the folders below.
//
// Start in workload. Its Loader takes a description of data and a problem, and goes through these steps:
//
//  1. catalog says whether the name is one of the papers' data sets, and whether its real file is at hand.
//  2. If there is a file, the public package datasets parses it, after textfile has undone its
//     compression and encoding. If not, synth generates the rows: one of the papers' synthetic
//     sets, or a stand-in with the real set's shape.
//  3. workload scales the rows as asked, works out λ, and builds the solvers' problem.
//  4. diskcache keeps the parsed file and the certified optimum, which are slow to get again.
//
// A loaded problem carries its facts: its size, a digest, and whether it is real, synthetic or a
// stand-in. They go into every record, so that no later stage can show a stand-in as real data.
package data
