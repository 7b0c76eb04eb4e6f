package session

import (
	"runtime"
	"testing"
	"testing/fstest"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/record/runner"
)

func TestTheHashesFollowTheirSources(t *testing.T) {
	readers := []string{"datasets/read.go", "internal/data/textfile/open.go", "internal/data/diskcache/write.go"}
	for _, name := range []string{"parse", "pieces", "read", "subset"} {
		readers = append(readers, "internal/data/workload/"+name+".go")
	}
	const solver, test = "solvers/svrg.go", "datasets/read_test.go"
	sources := fstest.MapFS{}
	for _, path := range append(readers, solver, test) {
		sources[path] = &fstest.MapFile{}
	}
	for path, file := range sources {
		before, err := identify(sources)
		if err != nil {
			t.Fatal(err)
		}
		file.Data = []byte("edited")
		after, err := identify(sources)
		if err != nil || (after.All == before.All) != (path == test) ||
			(after.Readers == before.Readers) != (path == test || path == solver) {
			t.Errorf("editing %s turns %+v into %+v, %v", path, before, after, err)
		}
	}
}

func TestAPlanKnowsItsBuildAndMachine(t *testing.T) {
	seen := map[string]bool{}
	for _, code := range []string{"a", "b"} {
		s := &Session{Config: runner.Config{Loader: &workload.Loader{Code: workload.Code{All: code}}}}
		if _, err := s.Plan(nil); err != nil {
			t.Fatal(err)
		}
		b := s.Build
		if seen[b.Code] || b.Go != runtime.Version() || b.Vector != kernel.Vector() || s.Machine.CPUs == 0 {
			t.Errorf("got %+v on %+v", b, s.Machine)
		}
		seen[b.Code] = true
	}
}
