// Package testkit groups what tests share: textbook has an independent minimiser, invented builds
// experiments from made-up traces, realdata finds the public data sets where they are present, and
// vary changes each field of a cache's input in turn.
package testkit
