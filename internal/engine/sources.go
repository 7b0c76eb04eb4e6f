package engine

import (
	"embed"

	"github.com/vrbench/vrbench/internal/support/sources"
)

// sourceFiles are the whole folder, hidden files apart. They are hashed into the key of every record.
//
//go:embed [^._]*
var sourceFiles embed.FS

func init() { sources.Add("internal/engine", sourceFiles) }
