package catalog

import (
	"bufio"
	"bytes"
	"context"
	"crypto/md5" //nolint:gosec // The publishers' checksums are MD5. They guard against damage, not attack.
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/vrbench/vrbench/datasets"
)

// Fetcher downloads data sets into a folder. Beside a verified file NAME, the folder may hold
//
//	NAME.part     an unfinished download, which the next fetch resumes
//	NAME.bad      a file that had the official name and failed its verification
//	.fetch.lock   the lock that keeps a second fetch out
type Fetcher struct {
	Dir string

	// Mirror, if not nil, replaces the scheme and host of every address, and its path is put before theirs.
	Mirror *url.URL

	// Progress returns a writer that is given each downloaded byte. The size is -1 if unknown.
	Progress func(file string, have, size int64) io.WriteCloser

	// Notef tells the user of retries and of each file's outcome. Neither it nor Progress may be nil.
	Notef func(format string, args ...any)

	// Pause is the first wait before a retry, and Stall is how long a server may stay silent.
	Pause, Stall time.Duration
}

// Fetch brings a real data set's missing files. A file appears under its official name only once it is verified.
func (f *Fetcher) Fetch(ctx context.Context, e Entry) error {
	if err := os.MkdirAll(f.Dir, 0o777); err != nil {
		return err
	}

	// Two fetches would write to the same partial file. Where there are no locks, that fails its verification.
	lock := flock.New(filepath.Join(f.Dir, ".fetch.lock"),
		flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	defer lock.Close()
	if locked, err := lock.TryLock(); err == nil && !locked {
		return fmt.Errorf("another fetch is writing to %s", f.Dir)
	}

	for _, part := range e.Parts {
		if err := f.fetchPart(ctx, e, part); err != nil {
			return fmt.Errorf("fetching %s: %w", e.Name, err)
		}
	}
	return nil
}

// fetchPart accepts a sound file that is already there, and otherwise tries the part's forms in turn.
func (f *Fetcher) fetchPart(ctx context.Context, e Entry, part Part) error {
	for _, form := range part.Forms {
		present := filepath.Join(f.Dir, form.File())
		if _, err := os.Stat(present); err != nil {
			continue
		}
		err := f.verify(present, e, part, form)
		if err == nil {
			f.Notef("%s is already there", present)
			f.noteFlaws(part, form)
			return nil
		}
		f.Notef("%s is not the published file, and is set aside as .bad: %v", present, err)
		if err := os.Rename(present, present+".bad"); err != nil {
			return err
		}
	}

	var failures []error
	for k, form := range part.Forms {
		// Success and cancellation both end the search. Any other failure moves on to the next form.
		err := f.fetchForm(ctx, e, part, form)
		if err == nil {
			f.noteFlaws(part, form)
		}
		if err == nil || ctx.Err() != nil {
			return ctx.Err()
		}
		if k+1 < len(part.Forms) {
			f.Notef("passing over %s for %s: %v", form.File(), part.Forms[k+1].File(), err)
		}
		failures = append(failures, fmt.Errorf("%s: %w", f.address(form.URL), err))
	}
	return errors.Join(failures...)
}

// noteFlaws says why the part's flawed forms were not taken.
func (f *Fetcher) noteFlaws(part Part, taken Form) {
	for _, form := range part.Forms {
		if form.Flaw != "" && form != taken {
			f.Notef("passing over %s for %s: %s", form.File(), taken.File(), form.Flaw)
		}
	}
}

// fetchForm downloads to NAME.part, resuming any that is there, and renames it once it is verified.
func (f *Fetcher) fetchForm(ctx context.Context, e Entry, part Part, form Form) (err error) {
	final := filepath.Join(f.Dir, form.File())
	partial := final + ".part"
	if form.MD5 == "" && form.Sums != "" {
		form.MD5, err = f.listedMD5(ctx, form, final+".md5sums.part")
		if err != nil {
			return fmt.Errorf("its checksum list: %w", err)
		}
	}

	_, statErr := os.Stat(partial)
	leftOver := statErr == nil
	for {
		if err := f.download(ctx, f.address(form.URL), partial); err != nil {
			return err
		}
		err = f.verify(partial, e, part, form)
		if err == nil {
			f.Notef("verified %s", final)
			return os.Rename(partial, final)
		}
		// What an earlier fetch left may be the bad part, so that deserves one fresh try.
		if removeErr := os.Remove(partial); removeErr != nil || !leftOver {
			return errors.Join(err, removeErr)
		}
		leftOver = false
	}
}

// address returns where to ask for a file: its official address, or its place on the mirror.
func (f *Fetcher) address(official string) string {
	parsed, err := url.Parse(official)
	if f.Mirror == nil || err != nil {
		return official
	}
	return f.Mirror.JoinPath(parsed.Path).String()
}

// listedMD5 looks the form up in its publisher's list, as md5sum writes one, which it downloads to scratch.
func (f *Fetcher) listedMD5(ctx context.Context, form Form, scratch string) (string, error) {
	defer os.Remove(scratch)
	if err := f.download(ctx, f.address(form.Sums), scratch); err != nil {
		return "", err
	}
	list, err := os.Open(scratch)
	if err != nil {
		return "", err
	}
	defer list.Close()
	lines := bufio.NewScanner(list)
	for lines.Scan() {
		if fields := strings.Fields(lines.Text()); len(fields) == 2 && fields[1] == form.File() {
			return fields[0], nil
		}
	}
	return "", errors.Join(lines.Err(), fmt.Errorf("%s is not in it", form.File()))
}

// verify checks a file's checksum or, where none is known, its shape.
func (f *Fetcher) verify(path string, e Entry, part Part, form Form) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()

	head := make([]byte, 512)    // As much as DetectContentType looks at.
	n, _ := file.ReadAt(head, 0) // A short file is judged below.
	// A server may answer 200 with an error page, which deserves a better message than a wrong checksum.
	if strings.HasPrefix(http.DetectContentType(bytes.TrimSpace(head[:n])), "text/html") {
		return errors.New("the server sent an HTML page, not the data")
	}

	if form.MD5 != "" {
		hash := md5.New() //nolint:gosec // See the import.
		if _, err := io.Copy(hash, file); err != nil {
			return err
		}
		if got := hex.EncodeToString(hash.Sum(nil)); got != form.MD5 {
			return fmt.Errorf("wrong checksum: MD5 %s, expected %s", got, form.MD5)
		}
		return nil
	}
	// Nothing is known against which to check this file.
	if part.Rows == 0 {
		return nil
	}

	info, err := file.Stat()
	if err != nil {
		return err
	}
	progress := f.Progress("checking "+form.File(), 0, info.Size())
	defer progress.Close()

	// Keeping no row gives the shape of a file of any size in little memory.
	keepNone := datasets.ReadOptions{Keep: func(int) bool { return false }}
	data, summary, err := datasets.Read(io.TeeReader(file, progress), form.File(), keepNone)
	if err != nil {
		return err
	}
	_, cols := data.X.Dims()
	if summary.Rows != part.Rows || cols != e.Shape.Features {
		return fmt.Errorf("wrong shape: %d × %d, expected %d × %d", summary.Rows, cols, part.Rows, e.Shape.Features)
	}
	return nil
}
