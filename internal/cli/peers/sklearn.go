//go:build peers

package main

import (
	"bufio"
	"cmp"
	_ "embed"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"

	"github.com/vrbench/vrbench/internal/data/workload"
)

//go:embed sklearn_fit.py
var script string

// sklearn is a Python process that holds the data and fits on request.
type sklearn struct {
	python   string
	workload *workload.Workload
	version  string

	process  *exec.Cmd // Nil until the first fit.
	requests io.WriteCloser
	replies  *bufio.Reader
}

// start launches Python, reads scikit-learn's version, and sends the data.
func (s *sklearn) start() (err error) {
	process := exec.Command(s.python, "-c", script)
	process.Stderr = os.Stderr
	requests, inErr := process.StdinPipe()
	replies, outErr := process.StdoutPipe()
	startErr := process.Start()
	if err := cmp.Or(inErr, outErr, startErr); err != nil {
		return err
	}
	s.process = process
	s.requests = requests
	s.replies = bufio.NewReader(replies)
	s.version, err = s.replies.ReadString('\n')
	if err != nil {
		return fmt.Errorf("%s could not load scikit-learn (on Debian, install python3-sklearn)", s.python)
	}
	s.version = strings.TrimSpace(s.version)

	// The data is a line of sizes, and then four arrays in the machine's byte order.
	rows, cols := s.workload.X.Dims()
	offsets, indices, values := s.workload.X.Raw()
	_, err = fmt.Fprintln(requests, rows, cols, len(offsets), len(indices), len(values))
	for _, array := range []any{signs(s.workload), offsets, indices, values} {
		err = cmp.Or(err, binary.Write(requests, binary.NativeEndian, array))
	}
	return err
}

// fit asks for so many passes of a solver. The reply is the seconds that Python measured, and then the
// weights.
func (s *sklearn) fit(solver string, passes int) (weights []float64, seconds float64, err error) {
	if s.process == nil {
		if err := s.start(); err != nil {
			return nil, 0, err
		}
	}
	_, err = fmt.Fprintln(s.requests, solver, passes)
	reply := make([]float64, 1+s.workload.Facts.Features)
	err = cmp.Or(err, binary.Read(s.replies, binary.NativeEndian, reply))
	return reply[1:], reply[0], err
}

// stop closes Python's input, which ends it, and waits.
func (s *sklearn) stop() {
	if s.process != nil { // Its failures have shown as failed fits.
		_ = s.requests.Close()
		_ = s.process.Wait()
	}
}
