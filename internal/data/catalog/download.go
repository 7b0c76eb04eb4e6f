package catalog

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path"
	"strings"
	"time"
)

// refusal is a failure that another try would only repeat.
type refusal struct{ error }

// download completes the file at partial from address. It gives up after a few tries in a row that get no further.
func (f *Fetcher) download(ctx context.Context, address, partial string) error {
	const tries = 4
	var furthest int64
	for failures := 0; ; {
		have, err := f.resume(ctx, address, partial)
		if err == nil {
			return nil
		}
		failures++
		if have > furthest {
			furthest, failures = have, 0
		}
		_, refused := errors.AsType[refusal](err)
		if _, local := errors.AsType[*fs.PathError](err); refused || local || failures == tries || ctx.Err() != nil {
			if have == 0 {
				_ = os.Remove(partial) // There is nothing to resume from.
			}
			return err
		}
		pause := f.Pause << max(failures-1, 0)
		f.Notef("%s: %v; trying again in %v", path.Base(address), err, pause)
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// resume makes one request for what the file lacks, and returns the file's size afterwards.
func (f *Fetcher) resume(ctx context.Context, address, partial string) (have int64, err error) {
	file, err := os.OpenFile(partial, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	have, err = file.Seek(0, io.SeekEnd)
	if err != nil {
		return 0, err
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	silence := time.AfterFunc(f.Stall, func() { cancel(fmt.Errorf("the server was silent for %v", f.Stall)) })
	defer silence.Stop()

	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return have, refusal{err}
	}
	request.Header.Set("Accept-Encoding", "identity") // Ranges and checksums are of the file as it is.
	if have > 0 {
		request.Header.Set("Range", fmt.Sprintf("bytes=%d-", have))
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return have, err
	}
	defer response.Body.Close()

	switch status := response.StatusCode; {
	case status == http.StatusRequestedRangeNotSatisfiable && have > 0:
		return have, nil // It is complete, or else will fail its verification.
	case status == http.StatusPartialContent && strings.HasPrefix(response.Header.Get("Content-Range"), fmt.Sprintf("bytes %d-", have)):
	case status == http.StatusPartialContent:
		return 0, errors.Join(errors.New("the server sent another range than was asked for"), file.Truncate(0))
	case status == http.StatusOK: // Any range was ignored.
		have, err = file.Seek(0, io.SeekStart)
		if err != nil {
			return 0, err
		}
		if err := file.Truncate(0); err != nil {
			return 0, err
		}
	case status >= 500 || status == http.StatusTooManyRequests || status == http.StatusRequestTimeout:
		return have, fmt.Errorf("the server answered %s", response.Status)
	default:
		return have, refusal{fmt.Errorf("the server answered %s", response.Status)}
	}
	size := response.ContentLength
	if size >= 0 {
		size += have
	}
	progress := f.Progress(path.Base(address), have, size)
	defer progress.Close()
	written, err := io.Copy(io.MultiWriter(file, progress, watchdog{silence, f.Stall}), response.Body)
	if err == nil {
		err = file.Sync()
	}
	return have + written, err
}

// watchdog restarts its timer whenever bytes arrive.
type watchdog struct {
	timer *time.Timer
	limit time.Duration
}

func (w watchdog) Write(p []byte) (int, error) {
	w.timer.Reset(w.limit)
	return len(p), nil
}
