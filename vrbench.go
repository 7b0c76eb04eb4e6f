package vrbench

import (
	"context"
	"embed"
	"io/fs"
	"os"

	"github.com/vrbench/vrbench/internal/cli"
	"github.com/vrbench/vrbench/internal/support/scratch"
)

// timedSources is the code on which a sample depends. Records are keyed by its hash rather
// than the executable's, so that editing a built-in spec or a plot does not void them.
//
//go:embed solvers/*.go datasets/*.go internal/data internal/engine internal/support/machine
//go:embed internal/record/outside internal/record/runner internal/record/theory
var timedSources embed.FS

// Sources returns the source files on which a sample depends. Their hash is part of every record's key.
func Sources() fs.FS { return timedSources }

// Main runs the command line and returns the exit status: 0 for success, 1 for failure and 2 for bad usage.
// While it runs, SIGINT, SIGTERM and SIGHUP end the process once its temporary files are removed.
func Main() int {
	defer scratch.RemoveOnSignal()()
	return cli.Run(context.Background(), os.Args[1:], os.Stdout, os.Stderr, timedSources)
}
