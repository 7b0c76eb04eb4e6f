// Command vrbench reproduces and benchmarks parallel variance-reduced SGD. Run it without arguments for help.
package main

import (
	"os"

	"github.com/vrbench/vrbench"
)

func main() { os.Exit(vrbench.Main()) }
