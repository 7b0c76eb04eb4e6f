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
	var furthest int64 // The most bytes that the file has held.
	failures := 0
	for {
		have, err := f.resume(ctx, address, partial)
		if err == nil {
			return nil
		}
		failures++
		// A try that got further starts the count again, so a large file survives any number of cuts.
		if have > furthest {
			furthest, failures = have, 0
		}

		// Neither a refusal nor a fault of the local disk goes away with waiting.
		_, refused := errors.AsType[refusal](err)
		_, local := errors.AsType[*fs.PathError](err)
		if refused || local || failures == tries || ctx.Err() != nil {
			if have == 0 {
				_ = os.Remove(partial) // There is nothing to resume from.
			}
			return err
		}

		// The pause doubles with each failure in a row.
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

	// A large file may take any time, so the limit is on silence and not on the whole request.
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

	if response.StatusCode == http.StatusRequestedRangeNotSatisfiable && have > 0 {
		return have, nil // It is complete, or else will fail its verification.
	}
	have, err = alignFile(file, have, response)
	if err != nil {
		return have, err
	}

	size := response.ContentLength // Negative if unknown.
	if size >= 0 {
		size += have
	}

	// What arrives before a failure stays in the file, for the next try.
	progress := f.Progress(path.Base(address), have, size)
	defer progress.Close()
	written, err := io.Copy(io.MultiWriter(file, progress, watchdog{silence, f.Stall}), response.Body)
	if err == nil {
		err = file.Sync()
	}
	return have + written, err
}

// alignFile readies a file of have bytes for the response's body, and returns how many of them stay.
// It fails if the body is not the data.
func alignFile(file *os.File, have int64, response *http.Response) (int64, error) {
	status := response.StatusCode
	switch {
	case status == http.StatusPartialContent:
		if strings.HasPrefix(response.Header.Get("Content-Range"), fmt.Sprintf("bytes %d-", have)) {
			return have, nil
		}
		return 0, errors.Join(errors.New("the server sent another range than was asked for"), file.Truncate(0))
	case status == http.StatusOK: // Any range was ignored, so the file starts again.
		if _, err := file.Seek(0, io.SeekStart); err != nil {
			return 0, err
		}
		return 0, file.Truncate(0)
	case status >= 500 || status == http.StatusTooManyRequests || status == http.StatusRequestTimeout:
		return have, fmt.Errorf("the server answered %s", response.Status)
	default:
		return have, refusal{fmt.Errorf("the server answered %s", response.Status)}
	}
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
