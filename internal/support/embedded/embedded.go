// Package embedded holds the source files of the public packages that run on the clock. No other package can
// embed those, and this spares them an exported name.
package embedded

import "embed"

// Each is set by the package of its name.
var (
	Datasets embed.FS
	Solvers  embed.FS
)

// Methods has the names of the methods whose code is all in Solvers.
var Methods []string
