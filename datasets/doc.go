// Package datasets holds labelled rows in memory, and reads and writes them as
// LIBSVM text, CSV and edge lists. It also reads tables separated by spaces, and graphs in the formats of
// Matrix Market, KONECT and WebGraph.
//
// # Rows and labels
//
// A [Dataset] is a [Matrix] with a label for each row. The matrix is sparse ([NewCSR]) or dense ([NewDense]).
// Its constructors check every index and value, which is why the solvers' loops need not.
//
// A graph is a data set too. [FromArcs] gives each arc a row, in the form that the vertex cover problem takes.
//
// # Reading
//
// [ReadFile] works out a file's compression and its [Format], unless [ReadOptions] name one.
// Beside the data it returns a [Summary] of what it guessed, skipped or merged, for the caller to show.
//
// A reader never passes over what it does not understand. A bad line is a [ParseError] that says where and why,
// and a file too large for the memory is refused before it is loaded.
//
// # Identity
//
// [Dataset.Digest] depends on the numbers alone, and not on the file that they came from.
// Stored results and cached optima name their data by it.
package datasets
