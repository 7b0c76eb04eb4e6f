// Command runspec runs a spec from Go, and reads its cells, traces and verdicts back:
//
//	go run . runspec.yaml results
//
// It uses only exported packages, so it builds in a module of its own.
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"syscall"

	"github.com/vrbench/vrbench/harness"
)

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: runspec SPEC.yaml RESULTS_DIR")
	}
	// After Ctrl-C the samples so far are kept, and the next run takes the rest.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	err := run(ctx, os.Args[1], os.Args[2], os.Stdout)
	stop()
	if err != nil {
		log.Fatal(err)
	}
}

// run runs the spec, and prints a line for each cell and each verdict.
func run(ctx context.Context, spec, results string, out io.Writer) error {
	if _, err := harness.Run(ctx, harness.Config{Results: results, Progress: os.Stderr}, spec); err != nil {
		return err
	}
	// Run returns the experiments too. Open is how a later program would get them.
	experiments, err := harness.Open(results)
	if err != nil {
		return err
	}
	for _, e := range experiments {
		for _, cell := range e.Cells {
			fmt.Fprintf(out, "%s on %s, threads %d: %s\n",
				cell.Variant, cell.DataLabel, cell.Threads, describe(e, cell))
		}
		for _, v := range e.Verdicts {
			fmt.Fprintf(out, "%s: %s, at %s\n", v.Says, v.Outcome, v.Ours)
		}
	}
	return nil
}

// describe gives one number from all of a cell's samples, and one from a single trace.
func describe(e *harness.Experiment, cell harness.Cell) string {
	passes, err := e.Measure(cell, "passes", "gap 1e-6")
	if err != nil {
		return err.Error() // Such as that the cell was skipped.
	}
	if passes.Lo != passes.Hi {
		return fmt.Sprintf("no gap of 1e-6 in %g passes", passes.Lo)
	}
	trace := cell.Samples[0].Trace
	return fmt.Sprintf("%g passes to a gap of 1e-6; the first run ends at %.1e", passes.Lo, trace[len(trace)-1].Gap)
}
