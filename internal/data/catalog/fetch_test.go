package catalog

import (
	"crypto/md5"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/vrbench/vrbench/internal/data/synth"
)

var content = strings.Repeat("1 1:1\n-1 2:1\n", 500)

type discard struct{ io.Writer }

func (discard) Close() error { return nil }

func serve(w http.ResponseWriter, r *http.Request) {
	http.ServeContent(w, r, "", time.Time{}, strings.NewReader(content))
}

func cut(w http.ResponseWriter) {
	w.Header().Set("Content-Length", fmt.Sprint(len(content)))
	fmt.Fprint(w, content[:1000])
}

// A handler answers a test server's requests, which try counts from 1.
type handler func(w http.ResponseWriter, r *http.Request, try int32)

func always(handle http.HandlerFunc) handler {
	return func(w http.ResponseWriter, r *http.Request, _ int32) { handle(w, r) }
}

func answer(body string) handler {
	return func(w http.ResponseWriter, _ *http.Request, _ int32) { fmt.Fprint(w, body) }
}

func TestFetch(t *testing.T) {
	for name, c := range map[string]struct {
		handle  handler
		noSum   bool
		want    string // The file that must arrive,
		wantErr string // or the error.
	}{
		"plain": {want: "a.svm", handle: always(serve)},
		"resumes a cut connection": {want: "a.svm", handle: func(w http.ResponseWriter, r *http.Request, try int32) {
			if try == 1 {
				cut(w)
			} else if r.Header.Get("Range") == "bytes=1000-" {
				serve(w, r)
			}
		}},
		"survives many cuts": {want: "a.svm", handle: func(w http.ResponseWriter, r *http.Request, _ int32) {
			var have int
			_, _ = fmt.Sscanf(r.Header.Get("Range"), "bytes=%d-", &have)
			w.Header().Set("Content-Length", fmt.Sprint(len(content)-have))
			w.Header().Set("Content-Range", fmt.Sprintf("bytes %d-%d/*", have, len(content)-1))
			w.WriteHeader(http.StatusPartialContent)
			fmt.Fprint(w, content[have:have+500])
		}},
		"wrong range": {want: "a.svm", handle: func(w http.ResponseWriter, r *http.Request, try int32) {
			if try == 1 {
				cut(w)
				return
			}
			r.Header.Set("Range", "bytes=0-")
			serve(w, r)
		}},
		"range ignored": {want: "a.svm", handle: func(w http.ResponseWriter, _ *http.Request, try int32) {
			if try == 1 {
				cut(w)
			} else {
				fmt.Fprint(w, content)
			}
		}},
		"busy, then silent": {want: "a.svm", handle: func(w http.ResponseWriter, r *http.Request, try int32) {
			switch try {
			case 1:
				w.WriteHeader(http.StatusServiceUnavailable)
			case 2:
				<-r.Context().Done()
			default:
				serve(w, r)
			}
		}},
		"other name": {want: "b.svm", handle: func(w http.ResponseWriter, r *http.Request, _ int32) {
			if r.URL.Path == "/mirror/sets/b.svm" {
				serve(w, r)
			} else {
				http.NotFound(w, r)
			}
		}},
		"shape for want of a checksum": {noSum: true, want: "a.svm", handle: always(serve)},

		"always cut": {
			wantErr: "unexpected EOF",
			handle:  func(w http.ResponseWriter, _ *http.Request, _ int32) { cut(w) },
		},
		"not found":      {wantErr: "404", handle: always(http.NotFound)},
		"error page":     {wantErr: "HTML page", handle: answer("<html>Sorry</html>")},
		"wrong checksum": {wantErr: "wrong checksum", handle: answer(content[6:])},
		"wrong shape":    {noSum: true, wantErr: "wrong shape", handle: answer(content[6:])},
	} {
		t.Run(name, func(t *testing.T) {
			var tries atomic.Int32
			server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				c.handle(w, r, tries.Add(1))
			}))
			defer server.Close()
			sum := fmt.Sprintf("%x", md5.Sum([]byte(content)))
			if c.noSum {
				sum = ""
			}
			e := Entry{Name: "a", Shape: synth.Shape{Features: 2}, Parts: []Part{{Rows: 1000, Forms: []Form{
				{URL: server.URL + "/sets/a.svm", MD5: sum}, {URL: server.URL + "/sets/b.svm", MD5: sum},
			}}}}
			mirror, _ := url.Parse(server.URL + "/mirror")
			f := &Fetcher{
				Dir: t.TempDir(), Mirror: mirror, Notef: t.Logf, Pause: time.Millisecond, Stall: time.Second,
				Progress: func(string, int64, int64) io.WriteCloser { return discard{io.Discard} },
			}
			err := f.Fetch(t.Context(), e)
			if c.wantErr != "" {
				if err == nil || !strings.Contains(err.Error(), c.wantErr) || e.Find(f.Dir) != nil {
					t.Errorf("got %v and files %v, want %s and none", err, e.Find(f.Dir), c.wantErr)
				}
				return
			}
			if got, _ := os.ReadFile(filepath.Join(f.Dir, c.want)); err != nil || string(got) != content {
				t.Fatalf("%d bytes of %s: %v", len(got), c.want, err)
			}
			before := tries.Load()
			if err := f.Fetch(t.Context(), e); err != nil || tries.Load() != before {
				t.Error("a file that is present was fetched again")
			}
		})
	}
}
