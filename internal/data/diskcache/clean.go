package diskcache

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"time"
)

// Old is a file of the cache that can go.
type Old struct {
	Path   string
	Source string // The file that it is a copy of, if that is known.
	Why    string
	Bytes  int64
}

// The cache may be any folder, so a file counts as ours only by both its name and its first bytes.
var (
	copyName       = regexp.MustCompile(`^[0-9a-f]{32}$`)
	unfinishedName = regexp.MustCompile(`^\.[0-9a-f]{32}[\w.]+$`)
	anyFormat      = regexp.MustCompile(`^([0-9a-f]{8}\n\{"Format":1,|vrbench parsed copy \d)`)
)

// abandonedAfter is how long an unfinished copy must have gone unwritten to be taken for a dead process's.
const abandonedAfter = time.Hour

// OldCopies lists the parsed copies that the given reader would never use, or with all set, every one.
// It lists no download, no optimum and nothing that vrbench did not write.
func (d Dir) OldCopies(reader string, all bool) ([]Old, error) {
	if d == "" {
		return nil, nil
	}
	dir := filepath.Join(string(d), parsedKind)
	files, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	var found []Old
	for _, file := range files {
		info, err := file.Info()
		if err != nil || !info.Mode().IsRegular() {
			continue
		}
		old := Old{Path: filepath.Join(dir, file.Name()), Bytes: info.Size()}
		switch {
		case copyName.MatchString(file.Name()):
			old.Source, old.Why = judge(old.Path, reader, all)
		case unfinishedName.MatchString(file.Name()) && time.Since(info.ModTime()) > abandonedAfter:
			old.Why = "it was never finished"
		}
		if old.Why != "" {
			found = append(found, old)
		}
	}
	return found, err
}

// judge returns what the file is a copy of, and why it can go, or "" if it must stay.
func judge(path, reader string, all bool) (of, why string) {
	file, err := os.Open(path)
	if err != nil {
		return "", ""
	}
	defer file.Close()
	start := make([]byte, len(magic))
	_, _ = file.ReadAt(start, 0) // A short file matches nothing.
	if !anyFormat.Match(start) {
		return "", ""
	}
	if string(start) != magic {
		return "", errVersion.Error()
	}
	h, err := readHeader(file)
	if err != nil {
		return "", err.Error()
	}
	_, stamp, _ := stampFiles(h.Source.Files)
	switch {
	case stamp == "":
		why = "its source is gone"
	case stamp != h.Source.Stamp:
		why = "its source has changed"
	case reader != h.Source.Reader:
		why = errVersion.Error()
	case all:
		why = "all were asked for"
	}
	if len(h.Source.Files) > 0 {
		of = h.Source.Files[0]
	}
	return of, why
}
