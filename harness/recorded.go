package harness

import (
	"os"
	"path/filepath"
	"time"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/store"
)

// recorded tells how many samples a results folder has of a cell, without the cell's data. A record's key needs the
// data's digest, so this goes by the data's name, and for a user's file also by its age.
type recorded map[string]*store.Record

// nameKey is a record's key with the names of its data in place of their digests.
func nameKey(r store.Record) string {
	r.Data.Digest, r.Data.Test.Digest = r.Data.Name, r.Data.Test.File
	return r.Key()
}

func lastTaken(r *store.Record) time.Time { return r.Samples[len(r.Samples)-1].Taken }

func readRecorded(stored *store.Store) (recorded, error) {
	all, err := stored.Records()
	latest := recorded{}
	for _, r := range all {
		key := nameKey(*r)
		if len(r.Samples) > 0 && (latest[key] == nil || lastTaken(r).After(lastTaken(latest[key]))) {
			latest[key] = r
		}
	}
	return latest, err
}

// samples returns how many of the cell's repetitions are recorded on that machine.
func (r recorded) samples(c *cell, on machine.Info) int {
	g := c.group
	facts := workload.Facts{Name: g.name(), Kind: g.origin.Kind}
	var files []string
	if facts.Kind == workload.File {
		files = append(files, g.origin.Files[0])
	}
	if test := g.problem.Test; test != "" {
		facts.Test.File, files = filepath.Base(test), append(files, test)
	}
	found := r[nameKey(store.Record{Settings: c.settings, Data: facts, Build: c.build, Machine: on})]
	if found == nil {
		return 0
	}
	for _, file := range files {
		info, err := os.Stat(file)
		if err != nil || info.ModTime().Truncate(time.Second).After(lastTaken(found)) { // That is in whole seconds.
			return 0
		}
	}
	return min(len(found.Samples), c.Reps)
}
