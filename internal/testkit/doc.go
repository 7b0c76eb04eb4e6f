// Package testkit groups what tests share: textbook has an independent minimiser, invented builds
// experiments from made-up traces, and realdata finds the public data sets where they are present.
package testkit
