package solvers

import (
	"embed"

	"github.com/vrbench/vrbench/internal/support/sources"
)

// sourceFiles are hashed into the key of every record.
//
//go:embed *.go
var sourceFiles embed.FS

func init() { sources.Add("solvers", sourceFiles) }
