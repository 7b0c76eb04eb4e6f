// Package diskcache keeps what is slow to work out again: parsed data and certified optima.
// Everything in it can be deleted.
package diskcache

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/zeebo/xxh3"

	"github.com/vrbench/vrbench/solvers"
)

// Dir is a cache's folder. The empty Dir holds nothing.
type Dir string

// Default returns $VRBENCH_CACHE, or vrbench in the user's cache folder, or "" if there is none.
// It makes the latter, for its owner alone. The mode of a folder that the user named is the user's to set.
func Default() Dir {
	if dir := os.Getenv("VRBENCH_CACHE"); dir != "" {
		return Dir(dir)
	}
	dir, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	dir = filepath.Join(dir, "vrbench")
	_ = os.MkdirAll(dir, 0o700) // A write reports it.
	closeToOthers(dir)
	return Dir(dir)
}

// Downloads returns the folder for fetched data sets.
func (d Dir) Downloads() string {
	if d == "" {
		return ""
	}
	return filepath.Join(string(d), "data")
}

// The kinds of entries, each in a folder of that name.
const parsedKind, optimumKind = "parsed", "optima"

// path names an entry by the hash of its key, so that a key may be any bytes.
// Users who share a cache cannot read each other's entries, so they have different names for them.
func (d Dir) path(kind, key string) string {
	sum := xxh3.HashString128(fmt.Sprintln(os.Getuid(), key)).Bytes()
	return filepath.Join(string(d), kind, hex.EncodeToString(sum[:]))
}

// optimumFormat is the version of storedOptimum. An entry of another version is ignored.
const optimumFormat = 1

// storedOptimum is the JSON of a cached optimum.
type storedOptimum struct {
	Format int `json:"format"`
	solvers.Optimum
	Check uint64 `json:"check"`
}

// check ties an optimum to its problem, so that a damaged, edited or misplaced entry is not believed.
func check(problem string, o solvers.Optimum) uint64 { return xxh3.HashString(fmt.Sprint(problem, o)) }

// Optimum returns the stored optimum of the problem that the text identifies, if there is a sound one.
func (d Dir) Optimum(problem string) (solvers.Optimum, bool) {
	if d == "" {
		return solvers.Optimum{}, false
	}
	text, err := os.ReadFile(d.path(optimumKind, problem))
	if err != nil {
		return solvers.Optimum{}, false
	}
	var stored storedOptimum
	if err := json.Unmarshal(text, &stored); err != nil {
		return solvers.Optimum{}, false
	}
	sound := stored.Format == optimumFormat && stored.Check == check(problem, stored.Optimum)
	return stored.Optimum, sound
}

// PutOptimum stores the optimum of the problem that the text identifies.
func (d Dir) PutOptimum(problem string, o solvers.Optimum) error {
	text, err := json.Marshal(storedOptimum{optimumFormat, o, check(problem, o)})
	if err != nil || d == "" {
		return err
	}
	return d.write(d.path(optimumKind, problem), func(w io.Writer) error {
		_, err := w.Write(text)
		return err
	})
}
