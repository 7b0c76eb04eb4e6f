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

	"github.com/cenkalti/backoff/v5"
)

// download completes the file at partial from address. It gives up after a round of tries that gets no further,
// so a large file survives any number of cuts.
func (f *Fetcher) download(ctx context.Context, address, partial string) error {
	file, err := os.OpenFile(partial, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	defer file.Close()
	pauses := &backoff.ExponentialBackOff{InitialInterval: f.Pause, Multiplier: 2, MaxInterval: f.Stall}
	for furthest := int64(0); ; {
		have, err := backoff.Retry(ctx, func() (int64, error) { return f.resume(ctx, address, file) },
			backoff.WithBackOff(pauses), backoff.WithMaxTries(4), backoff.WithMaxElapsedTime(0),
			backoff.WithNotify(func(err error, pause time.Duration) {
				f.Notef("%s: %v; trying again in %v", path.Base(address), err, pause)
			}))
		if err == nil {
			return file.Sync()
		}
		if have == 0 {
			_ = os.Remove(partial) // There is nothing to resume from.
		}
		if have <= furthest {
			return err
		}
		furthest = have
	}
}

// resume makes one request for what the file lacks, and returns the file's size afterwards.
func (f *Fetcher) resume(ctx context.Context, address string, file *os.File) (int64, error) {
	have, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return 0, backoff.Permanent(err)
	}

	// A large file may take any time, so the limit is on silence and not on the whole request.
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	silence := time.AfterFunc(f.Stall, func() { cancel(fmt.Errorf("the server was silent for %v", f.Stall)) })
	defer silence.Stop()

	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return have, backoff.Permanent(err)
	}
	request.Header.Set("Accept-Encoding", "identity") // Ranges and checksums are of the file as it is.
	request.Header.Set("Range", fmt.Sprintf("bytes=%d-", have))
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return have, err
	}
	defer response.Body.Close()

	switch status := response.StatusCode; {
	case status == http.StatusPartialContent:
		if !strings.HasPrefix(response.Header.Get("Content-Range"), fmt.Sprintf("bytes %d-", have)) {
			return 0, errors.Join(errors.New("the server sent another range than was asked for"), file.Truncate(0))
		}
	case status == http.StatusRequestedRangeNotSatisfiable:
		return have, nil // It is complete, or else will fail its verification.
	case status == http.StatusOK: // The range was ignored, so the file starts again.
		have = 0
		if err := file.Truncate(0); err != nil {
			return 0, backoff.Permanent(err)
		}
	case status >= 500 || status == http.StatusTooManyRequests || status == http.StatusRequestTimeout:
		return have, fmt.Errorf("the server answered %s", response.Status)
	default:
		return have, backoff.Permanent(fmt.Errorf("the server answered %s", response.Status))
	}

	size := response.ContentLength // Negative if unknown.
	if size >= 0 {
		size += have
	}
	progress := f.Progress(path.Base(address), have, size)
	defer progress.Close()
	out := io.MultiWriter(io.NewOffsetWriter(file, have), progress, watchdog{silence, f.Stall})
	written, err := io.Copy(out, response.Body)
	if _, local := errors.AsType[*fs.PathError](err); local { // A full disk does not go away with waiting.
		err = backoff.Permanent(err)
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
