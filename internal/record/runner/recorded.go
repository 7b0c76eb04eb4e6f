package runner

import (
	"os"
	"path/filepath"
	"time"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/store"
)

// Recorded tells how many samples a results folder has of a cell, without the cell's data. A record's key needs the
// data's digest, so this goes by the data's name, and for a user's file also by its age. The zero value has none.
type Recorded struct {
	latest map[recordedKey]recordedSamples
}

type recordedKey struct {
	settings string // Their hash.
	code     string
	kind     workload.Kind

	file, test string // The names of a user's files, which the settings lack.
}

type recordedSamples struct {
	count int
	last  time.Time // When the last was taken, rounded down to a second.
}

// ReadRecorded finds the samples that a run with c would not take again.
func ReadRecorded(results *store.Store, c Config) (Recorded, error) {
	if c.Force {
		return Recorded{}, nil
	}
	latest := map[recordedKey]recordedSamples{}
	for r, err := range results.Records() {
		if err != nil {
			return Recorded{}, err
		}
		build := c.Build
		build.Code = r.Build.Code // Each cell has its own.
		if !r.Build.Same(build) || r.Machine != c.Machine || len(r.Samples) == 0 {
			continue
		}
		key := recordedKey{settings: store.Hash(r.Settings), code: build.Code, kind: r.Data.Kind}
		key.test = r.Data.Test.File
		if key.kind == workload.File {
			key.file = filepath.Base(r.Data.Name)
		}
		if last := r.Samples[len(r.Samples)-1].Taken; !last.Before(latest[key].last) {
			latest[key] = recordedSamples{len(r.Samples), last}
		}
	}
	return Recorded{latest}, nil
}

// samples returns how many of the cell's repetitions are recorded.
func (r Recorded) samples(c *cell) int {
	origin := c.group.origin
	key := recordedKey{settings: store.Hash(c.settings), code: c.build.Code, kind: origin.Kind}
	var files []string
	if origin.Kind == workload.File {
		key.file, files = filepath.Base(origin.Files[0]), origin.Files[:1:1]
	}
	if test := c.group.problem.Test; test != "" {
		key.test, files = filepath.Base(test), append(files, test)
	}
	for _, file := range files {
		info, err := os.Stat(file)
		if err != nil || info.ModTime().Truncate(time.Second).After(r.latest[key].last) {
			return 0
		}
	}
	return min(r.latest[key].count, c.Reps)
}
