package record

import (
	"embed"

	"github.com/vrbench/vrbench/internal/support/sources"
)

// sourceFiles are the code that takes samples. They are hashed into the key of every record.
//
//go:embed median outside runner theory
var sourceFiles embed.FS

func init() { sources.Add("internal/record", sourceFiles) }
