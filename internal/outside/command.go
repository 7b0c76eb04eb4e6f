// Package outside runs solvers that are programs of their own. docs/outside-solvers.md has the protocol.
//
// A [Command] is what a spec says, and can start nothing. [Command.Find] turns it into a [Program], and
// [Program.Solve] runs that on pinned CPUs and scores its weights as the engine scores a built-in solver's.
// Only the seconds are taken on trust, and only as far as our own clock allows.
//
// process.go owns the child and its pipes, and protocol.go what goes through them. stream.go follows a solver that
// reports as it goes, and search.go one that must start again for each budget. probe.go finds their CPUs' placement.
package outside

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/zeebo/xxh3"
)

// Budgets is what a solver is given if it cannot report as it goes. It is empty for one that can.
type Budgets string

// The kinds of budget.
const (
	Passes    Budgets = "passes"    // 1, 2, 3 and so on.
	Tolerance Budgets = "tolerance" // From 1 down, eight to a decade.
)

// Command describes an outside solver.
type Command struct {
	Args    []string // The program and its arguments.
	Files   []string // What it depends on, besides the files among Args.
	Budgets Budgets

	DefaultStepOverL float64 // 0 for a solver without a step.

	// Digest is of the contents of the program and its files. Find sets it.
	Digest string
}

// String returns the command line, with quotes around any argument that would not read as one.
func (c Command) String() string {
	words := make([]string, len(c.Args))
	for k, arg := range c.Args {
		words[k] = strconv.Quote(arg)
		if arg != "" && !strings.ContainsAny(words[k], ` \`) {
			words[k] = arg
		}
	}
	return strings.Join(words, " ")
}

// Failure is a fault of the command, which must cost no more than its own cell.
type Failure struct {
	Reason string
	// NotFinite is set if the weights were NaN or infinite, as too long a step may make them.
	NotFinite bool

	hung bool
}

func (f *Failure) Error() string { return f.Reason }

func failf(format string, args ...any) *Failure {
	return &Failure{Reason: "the command " + fmt.Sprintf(format, args...)}
}

// Program is a command that has been found on this machine.
type Program struct {
	Command
	path  string
	dir   string
	files []string // Those behind the digest.
}

// Find locates the program and digests its files, without starting it. Relative paths go from dir, where the
// program will also run, and a bare name is looked up in PATH. An error is a *Failure.
func (c Command) Find(dir string) (*Program, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, failf("has no folder to run in: %v", err)
	}
	p := &Program{Command: c, dir: dir}
	name := c.Args[0]
	if filepath.Base(name) != name {
		name = p.resolve(name)
	}
	p.path, err = exec.LookPath(name)
	if err != nil {
		return nil, failf("cannot start: %s", p.whyMissing(err))
	}

	p.files = []string{p.path}
	for _, arg := range c.Args[1:] {
		if isFile(p.resolve(arg)) {
			p.files = append(p.files, p.resolve(arg))
		}
	}
	for _, file := range c.Files {
		if !isFile(p.resolve(file)) {
			return nil, failf("depends on %q, which is not a file", file)
		}
		p.files = append(p.files, p.resolve(file))
	}
	p.Digest, err = p.digest()
	if err != nil {
		return nil, err
	}
	return p, nil
}

func (p *Program) resolve(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(p.dir, path)
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// whyMissing words a failed look-up, with the likely remedy.
func (p *Program) whyMissing(err error) string {
	name := p.Args[0]
	switch {
	case errors.Is(err, fs.ErrPermission):
		return fmt.Sprintf("%q is not executable", name)
	case len(p.Args) == 1 && strings.Contains(name, " "):
		return fmt.Sprintf("there is no program %q; write a program and its arguments as a list", name)
	case filepath.Base(name) != name:
		return fmt.Sprintf("there is no program %q, seen from the spec's folder", name)
	case isFile(p.resolve(name)):
		return fmt.Sprintf("there is no program %q in PATH; for the one beside the spec, write ./%s", name, name)
	default:
		return fmt.Sprintf("there is no program %q in PATH", name)
	}
}

// digest hashes the files' contents and not their paths, so that a folder can move.
func (p *Program) digest() (string, error) {
	var sums []byte
	for _, path := range p.files {
		file, err := os.Open(path)
		if err != nil {
			return "", failf("has a file that cannot be read: %v", err)
		}
		hash := xxh3.New()
		_, err = io.Copy(hash, file)
		file.Close()
		if err != nil {
			return "", failf("has a file that cannot be read: %v", err)
		}
		sums = hash.Sum(sums)
	}
	return fmt.Sprintf("%016x", xxh3.Hash(sums)), nil
}

// checkUnchanged keeps the samples of two versions of a program out of one record.
func (p *Program) checkUnchanged() error {
	digest, err := p.digest()
	if err == nil && digest != p.Digest {
		return failf("changed during the run: its program, or a file that it names, is no longer the same")
	}
	return err
}
