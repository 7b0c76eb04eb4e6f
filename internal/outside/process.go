package outside

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"sync"
	"time"

	"github.com/vrbench/vrbench/internal/support/table"
)

// lingering is how long a process gets to end by itself, and its children to let go of its standard error.
const lingering = 250 * time.Millisecond

// A process is a running program. Whoever starts one must call kill.
type process struct {
	cmd     *exec.Cmd
	input   *os.File
	output  *os.File
	replies *bufio.Reader // Its buffer bounds the length of a line.

	exited chan struct{} // Closed once the process is reaped and its group killed.
	stderr tail          // To be read only after that.
	kill   func()        // Ends the process and its group, and unblocks the pipes. It may be called concurrently.
}

// start launches the program, which inherits the calling thread's CPUs.
func (p *Program) start(threads int) (*process, error) {
	// The pipes are ours and not the Cmd's, whose Wait would close them under a reader.
	stdin, input, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer stdin.Close()
	output, stdout, err := os.Pipe()
	if err != nil {
		input.Close()
		return nil, err
	}
	defer stdout.Close()

	c := &process{input: input, output: output, replies: bufio.NewReader(output), exited: make(chan struct{})}
	c.cmd = exec.Command(p.path, p.Args[1:]...)
	c.cmd.Dir, c.cmd.WaitDelay = p.dir, lingering
	c.cmd.Stdin, c.cmd.Stdout, c.cmd.Stderr = stdin, stdout, &c.stderr
	c.cmd.Env = c.cmd.Environ()
	for _, library := range []string{"OMP", "OPENBLAS", "MKL"} {
		c.cmd.Env = append(c.cmd.Env, fmt.Sprint(library, "_NUM_THREADS=", threads))
	}
	killGroup, err := startGroup(c.cmd)
	if err != nil {
		input.Close()
		output.Close()
		return nil, failf("cannot start: %v", err)
	}

	// A child may outlive the program and hold its output open, so the group goes when the program does.
	go func() {
		_ = c.cmd.Wait() // ProcessState has the outcome.
		killGroup()
		close(c.exited)
	}()
	c.kill = sync.OnceFunc(func() {
		killGroup()
		<-c.exited
		input.Close()
		output.Close()
	})
	return c, nil
}

// finish closes the process's input and gives it a moment before it is killed. It reports whether that was enough.
func (c *process) finish() (ended bool) {
	defer c.kill()
	c.input.Close()
	select {
	case <-c.exited:
		return true
	case <-time.After(2 * lingering):
		return false
	}
}

// exchange runs talk, which uses the pipes, and cuts it short at the limit or when ctx ends. After any error the
// process is gone, and unless ctx ended, the error is a *Failure. The task, such as "report", is for messages.
func (c *process) exchange(ctx context.Context, limit time.Duration, task string, talk func() error) error {
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	disarm := context.AfterFunc(limited, c.kill)
	err := talk()
	inTime := disarm()
	if err == nil && inTime {
		return nil
	}

	defer c.kill()
	failure, refused := errors.AsType[*Failure](err)
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case !inTime:
		failure = failf("hung: it did not %s within %v", task, limit.Round(time.Millisecond))
		failure.hung = true
	case refused:
	case c.finish():
		failure = failf("ended (%v) before it could %s", c.cmd.ProcessState, task)
	default:
		failure = failf("closed its input or output before it could %s", task)
	}
	c.kill()
	if last := c.stderr.String(); last != "" {
		failure.Reason += "; its standard error ends: " + last
	}
	return failure
}

// tail keeps the end of what is written to it.
type tail struct {
	kept []byte
	cut  bool
}

func (t *tail) Write(text []byte) (int, error) {
	const size = 300 // Enough for an exception and its line, and short enough for a caption.
	t.kept = append(t.kept, text...)
	if excess := len(t.kept) - size; excess > 0 {
		t.kept, t.cut = append(t.kept[:0], t.kept[excess:]...), true
	}
	return len(text), nil
}

// String returns the text as one printable line.
func (t *tail) String() string {
	text := table.OneLine(string(t.kept))
	if t.cut {
		return strings.TrimSpace("… " + text)
	}
	return text
}
