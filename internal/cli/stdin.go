package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
)

// spoolInput copies standard input to a temporary file and returns its path, since data may be read more than once.
// The file is named "standard input", and the output leaves its folder out.
func (a *app) spoolInput() (string, error) {
	if l := findLauncher(); l.size > 0 {
		return "", usagef("%s gives standard input to only one MPI rank; save the data to a file", l.name)
	}
	// A terminal would leave the command waiting in silence.
	info, err := os.Stdin.Stat()
	if err == nil && info.Mode()&os.ModeCharDevice != 0 {
		return "", errors.New("standard input is empty: nothing is piped or redirected to it")
	}
	defer a.progress.Begin("reading standard input").End()
	spool, err := os.MkdirTemp("", "vrbench-")
	if err != nil {
		return "", fmt.Errorf("copying standard input: %w", err)
	}
	a.spool.Store(&spool)
	file, err := os.OpenFile(filepath.Join(spool, "standard input"), os.O_WRONLY|os.O_CREATE, 0o600)
	if err == nil {
		_, err = io.Copy(file, os.Stdin)
		err = errors.Join(err, file.Close())
	}
	if err != nil {
		return "", fmt.Errorf("copying standard input: %w", err)
	}
	folder := spool + string(filepath.Separator)
	a.stdout, a.stderr = omitting{a.stdout, folder}, omitting{a.stderr, folder}
	return file.Name(), nil
}

// removeSpool removes the copy of standard input, if there is one.
func (a *app) removeSpool() {
	if spool := a.spool.Load(); spool != nil {
		_ = os.RemoveAll(*spool) // The system clears its temporary folder in the end.
	}
}

// omitting drops a text from each message that is written.
type omitting struct {
	w    io.Writer
	text string
}

func (o omitting) Write(p []byte) (int, error) {
	if _, err := io.WriteString(o.w, strings.ReplaceAll(string(p), o.text, "")); err != nil {
		return 0, err
	}
	return len(p), nil
}
