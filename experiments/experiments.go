package experiments

import "embed"

// Specs has NAME.yaml for each of them.
//
//go:embed *.yaml
var Specs embed.FS
