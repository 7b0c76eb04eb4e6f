// Package experiments holds the built-in specs, one for each figure or table.
package experiments

import "embed"

// Specs has NAME.yaml for each of them.
//
//go:embed *.yaml
var Specs embed.FS
