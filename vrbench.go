package vrbench

import (
	"context"
	"os"

	"github.com/vrbench/vrbench/internal/cli"
)

// Main runs the command line and returns the exit status: 0 for success, 1 for failure and 2 for bad usage.
// While it runs, SIGINT, SIGTERM and SIGHUP end the process once its temporary files are removed.
func Main() int {
	return cli.Run(context.Background(), os.Args[1:], os.Stdout, os.Stderr)
}
