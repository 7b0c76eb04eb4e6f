package store

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"time"
)

// The journal is the folder of logs. The releases that write format 1 never look there.
const (
	journal    = "journal"
	openEnding = ".open"      // Of a log whose run is under way, or was cut short.
	logEnding  = ".jsonl"     // Of one that will not change.
	packEnding = ".jsonl.zst" // Of several that were packed.
)

// journalName matches the store's files in the journal. Any other is the user's, and is never read or removed.
var journalName = regexp.MustCompile(`^\d{8}T\d{6}Z-[A-Z2-7]{12}\.(open|jsonl|jsonl\.zst)$`)

// unique returns a word that no other process will choose.
func unique() string { return rand.Text()[:12] }

// newPath returns that of a new file in a folder's journal, without its ending.
func newPath(dir string) string {
	return filepath.Join(dir, journal, time.Now().UTC().Format("20060102T150405Z-")+unique())
}

// A Log is what one invocation adds to a results folder. It is safe for concurrent use on distinct records.
type Log struct {
	begun sync.Map // Its keys are the IDs of the records in this log.

	mutex  sync.Mutex
	file   *os.File
	failed error // After it, the last line may be torn, and so nothing may follow.
}

// NewLog begins a log, and creates the folder if need be.
func NewLog(dir string) (*Log, error) {
	if err := os.MkdirAll(filepath.Join(dir, journal), 0o777); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(newPath(dir)+openEnding, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	return &Log{file: file}, err
}

// Close ends the log, which may then be packed.
func (l *Log) Close() error {
	path := l.file.Name()
	return errors.Join(l.file.Close(), os.Rename(path, strings.TrimSuffix(path, openEnding)+logEnding))
}

// PutRecord stores a record, and gives it a new ID. The samples of one that has an ID already are not stored again.
func (l *Log) PutRecord(r *Record) error {
	begin := recordLine{Record: *r}
	if r.ID != "" && len(r.Samples) > 0 {
		begin.Continues, begin.Kept, begin.Samples = r.ID, len(r.Samples), nil
	}
	begin.ID = r.Key() + "-" + unique()
	if err := l.write(encode(recordKind, &begin)); err != nil {
		return err
	}
	r.ID = begin.ID
	l.begun.Store(r.ID, nil)
	return nil
}

// AddSample stores a record's next sample, and appends it to the record. The first stores the rest of the record too.
func (l *Log) AddSample(r *Record, s Sample) error {
	if _, own := l.begun.Load(r.ID); !own || len(r.Samples) == 0 {
		if err := l.PutRecord(r); err != nil {
			return err
		}
	}
	if err := l.write(encode(sampleKind, &sampleLine{r.ID, len(r.Samples), s})); err != nil {
		return err
	}
	r.Samples = append(r.Samples, s)
	return nil
}

// PutManifest stores a manifest. [Store.Manifests] says what becomes of the experiment's earlier ones.
func (l *Log) PutManifest(m *Manifest) error { return l.write(encode(manifestKind, m)) }

// write appends what encode has returned, and waits for the disk.
func (l *Log) write(text []byte, err error) error {
	if err != nil {
		return fmt.Errorf("writing %s: %w", l.file.Name(), err)
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.failed == nil {
		_, l.failed = l.file.Write(text)
	}
	if l.failed == nil {
		l.failed = l.file.Sync()
	}
	return l.failed
}
