package solvers

import (
	"embed"

	"github.com/vrbench/vrbench/internal/support/embedded"
)

// sourceFiles are hashed into the key of every record.
//
//go:embed *.go
var sourceFiles embed.FS

func init() { embedded.Solvers = sourceFiles }
