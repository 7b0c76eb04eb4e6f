// Package meter shows how far the download or the reading of a file has come.
package meter

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/vrbench/vrbench/internal/support/machine"
)

// Func returns a writer that counts a file's bytes. The count starts at have, and size is negative if unknown.
type Func = func(what string, have, size int64) io.WriteCloser

// New draws a bar if out is a terminal, and otherwise gives notef a line at most every ten seconds.
func New(out io.Writer, notef func(format string, args ...any)) Func {
	return func(what string, have, size int64) io.WriteCloser {
		file, ok := out.(*os.File)
		if !ok || !term.IsTerminal(int(file.Fd())) {
			return &lines{notef: notef, what: what, have: have, size: size}
		}
		bar := progressbar.NewOptions64(size,
			progressbar.OptionSetWriter(out), progressbar.OptionSetDescription(what),
			progressbar.OptionShowBytes(true), progressbar.OptionThrottle(200*time.Millisecond),
			progressbar.OptionClearOnFinish())
		_ = bar.Set64(have) // Progress is not worth failing for.
		return forgiving{bar}
	}
}

// forgiving keeps a bar's complaint, such as of a file that grew, from failing the work that it shows.
type forgiving struct{ io.WriteCloser }

func (f forgiving) Write(chunk []byte) (int, error) {
	_, _ = f.WriteCloser.Write(chunk)
	return len(chunk), nil
}

// lines is progress for a log.
type lines struct {
	notef      func(format string, args ...any)
	what       string
	have, size int64
	last       time.Time // When the last line was printed.
}

func (l *lines) Write(chunk []byte) (int, error) {
	l.have += int64(len(chunk))
	if time.Since(l.last) > 10*time.Second {
		total := "an unknown size"
		if l.size > 0 {
			total = fmt.Sprintf("%s (%d%%)", machine.Bytes(float64(l.size)), 100*l.have/l.size)
		}
		l.notef("%s: %s of %s", l.what, machine.Bytes(float64(l.have)), total)
		l.last = time.Now()
	}
	return len(chunk), nil
}

func (*lines) Close() error { return nil }
