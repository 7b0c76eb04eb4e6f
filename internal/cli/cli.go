package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/vrbench/vrbench/internal"
	"github.com/vrbench/vrbench/internal/data/meter"
	"github.com/vrbench/vrbench/internal/engine/mpi"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/suggest"
	"github.com/vrbench/vrbench/solvers"
)

// The exit statuses besides 0: the work failed, or the command line was wrong.
const (
	exitFailure = 1
	exitUsage   = 2
)

// app is what all commands share. Results go to stdout, and notes and progress to stderr.
type app struct {
	stdout, stderr io.Writer
	progress       *meter.Meter // Stderr goes through it. Its tasks must have ended before anything goes to stdout.
	commandLine    []string
	// stranded is set while other ranks may be waiting for this one, so that a failure must abort the job.
	stranded *mpi.World

	// A signal's handler reads these: the folder with the copy of standard input, and what to say. Both may be nil.
	spool, farewell atomic.Pointer[string]
}

// failure wraps the errors of a command's work. All others come from its flags and arguments.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

// usageError is bad usage that a command finds once it has started.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// Run runs one command and returns its exit status.
// Under MPI, an error that would leave other ranks waiting aborts the whole job.
func Run(ctx context.Context, args []string, stdout, stderr *os.File) int {
	release := machine.LimitHeap()
	defer release()
	progress := meter.New(stderr)
	results := &checkedWriter{w: stdout}
	a := &app{
		stdout: screen{results}, stderr: screen{progress}, progress: progress,
		commandLine: slices.Concat(os.Args[:1], args),
	}
	defer a.endOnSignal()()
	defer a.removeSpool()
	root := group("vrbench", "Reproduce and benchmark parallel variance-reduced SGD",
		a.listCommand(), a.runCommand(), a.plotCommand(), a.compareCommand(), a.solveCommand(), a.dataCommand(),
		a.machineCommand(), a.speedupsCommand(), a.packCommand())
	root.Version = internal.Version()
	root.SilenceErrors = true
	root.SilenceUsage = true
	root.SetArgs(append([]string{}, args...)) // Nil would mean the process's.
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	command, err := root.ExecuteContextC(ctx)
	if results.err != nil && (err == nil || errors.Is(err, results.err)) {
		err = failure{results.err}
	}
	if err == nil {
		return 0
	}

	// Cobra's own reports are silenced above, so that each error is printed once, here.
	a.notef("%v", findLauncher().explain(err, command.Flags()))
	status := exitFailure
	if _, failed := errors.AsType[failure](err); !failed {
		fmt.Fprintf(stderr, "Run '%s --help' for usage.\n", command.CommandPath())
		status = exitUsage
	}
	if a.stranded != nil {
		a.stranded.Abort(status)
	}
	return status
}

// group returns a command that only holds others. It takes any arguments, so that it can answer a misspelt
// command with a suggestion.
func group(name, short string, commands ...*cobra.Command) *cobra.Command {
	parent := &cobra.Command{Use: name, Short: short, Args: cobra.ArbitraryArgs}
	parent.RunE = func(c *cobra.Command, args []string) error {
		if len(args) == 0 {
			return c.Help()
		}
		var names []string
		for _, command := range commands {
			names = append(names, command.Name())
		}
		return suggest.Unknown("command", args[0], names)
	}
	parent.AddCommand(commands...)
	return parent
}

// work adapts a command's body, and tells its failures from bad usage.
func work(body func(ctx context.Context, args []string) error) func(*cobra.Command, []string) error {
	return func(c *cobra.Command, args []string) error {
		err := body(c.Context(), args)
		_, misused := errors.AsType[usageError](err)
		_, misnamed := errors.AsType[spec.RequestError](err)
		_, refused := err.(*solvers.OptionError) //nolint:errorlint // A wrapped refusal is a fault in a spec.
		// Run takes any error that is not a failure for bad usage, and points to the help.
		if err == nil || misused || misnamed || refused {
			return err
		}
		return failure{err}
	}
}

// notef prints a line on stderr. It may be called concurrently.
func (a *app) notef(format string, args ...any) {
	fmt.Fprintf(a.stderr, "vrbench: "+format+"\n", args...)
}
