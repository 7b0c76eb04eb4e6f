package report

import (
	"regexp"
	"testing"
	"time"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

func TestFiguresNameTheirOwnMachinesAndBuilds(t *testing.T) {
	var all []*metric.Experiment
	for _, name := range []string{"first", "second"} {
		e := invented.New(t, twoMethods)
		e.Spec.Name, e.Manifest.Name, e.Manifest.Profile = name, name, "quick"
		e.Manifest.Machine.CPU, e.Manifest.Build.Version, e.Manifest.Build.Code = name+"-cpu", "v1", name+"-code"
		e.Ran("svrg", 1, invented.Timed(2)...).Record.Machine = e.Manifest.Machine
		all = append(all, e.Experiment)
	}
	dir := t.TempDir()
	must(t, WriteBench(dir, all))
	must(t, WriteClaims(dir, all))
	for _, name := range []string{"first", "second"} {
		wantPhrases(t, read(t, dir, "bench.txt"),
			"cpu: "+name+"-cpu", "# "+name+" (quick) ran with vrbench v1, solver code "+name+"-code")
		wantPhrases(t, read(t, dir, "claims.json"), `"cpu": "`+name+`-cpu"`, `"code": "`+name+`-code"`)
	}
}

func TestBenchFiles(t *testing.T) {
	e := invented.New(t, twoMethods)
	e.Ran("svrg", 1, invented.Timed(2, 0.5)...).Record.Data.Kind = workload.Real
	// One run missed its target, so only the cost of a step is given: 2 s over 50 steps.
	e.Ran("saga", 2, invented.Run(1, 0), invented.TimedOut(invented.Run(1, 0.5))).Record.Data.Kind = workload.StandIn
	e.Ran("svrg", 4, invented.Run(1, 0.5, 0.5, 0))
	e.Ran("svrg", 8, invented.Timed(7)...)
	dir := t.TempDir()
	must(t, WriteBench(dir, only(e)))

	const head = "cpu: Abacus, 4 CPUs, 8 GiB, linux/amd64\n"
	common := regexp.MustCompile(`/spec=demo/profile=quick|/settings=[0-9a-f]{8}`)
	for file, want := range map[string]string{
		"bench.txt": head + `
BenchmarkTimeToTarget*/data=a-real/variant=svrg*/threads=1 1 2 sec/op
BenchmarkTimeToTarget*/data=a-real/variant=svrg*/threads=1 1 0.5 sec/op
BenchmarkStep*/data=a-real/variant=svrg*/threads=1 1 0.02 sec/op
BenchmarkStep*/data=a-real/variant=svrg*/threads=1 1 0.005 sec/op
BenchmarkStep*/data=a-standin/variant=saga*/threads=2 1 0.04 sec/op
BenchmarkStep*/data=a-standin/variant=saga*/threads=2 1 0.04 sec/op
`,
		"bench-simulated.txt": head + `
BenchmarkSimulatedPassesToTarget*/data=a/variant=svrg*/threads=4 1 3 passes/op
BenchmarkModelledTimeToTarget*/data=a/variant=svrg/step=0.5/spread=2/compute=10*/workers=8/threads=1 1 7 modelled-sec/op
`,
	} {
		if got := common.ReplaceAllString(read(t, dir, file), "*"); got != want {
			t.Errorf("%s: got\n%s\nwant\n%s", file, got, want)
		}
	}
}

func TestSettingsInANameTellUnlikeWorkApart(t *testing.T) {
	hashOf := func(change func(*store.Record)) string {
		e := invented.New(t, twoMethods)
		c := e.Ran("svrg", 1, invented.Timed(1)...)
		change(c.Record)
		return settingsHash(e.Experiment, c)
	}
	plain := hashOf(func(*store.Record) {})
	for _, test := range []struct {
		name    string
		change  func(*store.Record)
		renames bool
	}{
		{"target", func(r *store.Record) { r.Settings.Options.Target = 1e-4 }, true},
		{"rows", func(r *store.Record) { r.Settings.Problem.Source.Rows = 7 }, true},
		{"kind of data", func(r *store.Record) { r.Data.Kind = workload.Real }, true},
		{"seeds", func(r *store.Record) {
			r.Settings.Options.Seed = 7
			r.Settings.Problem.Source.Seed = 7
		}, false},
		{"deadline", func(r *store.Record) { r.Settings.Options.Timeout = time.Hour }, false},
		{"threads", func(r *store.Record) { r.Settings.Options.Threads, r.Settings.TunedAt = 8, 8 }, false},
		{"draw", func(r *store.Record) { r.Data.Digest = "other" }, false},
	} {
		if renamed := hashOf(test.change) != plain; renamed != test.renames {
			t.Errorf("%s: changes the name: %v, want %v", test.name, renamed, test.renames)
		}
	}
	file := func(digest string) string {
		return hashOf(func(r *store.Record) { r.Data.Kind, r.Data.Digest = workload.File, digest })
	}
	if file("one") == file("other") {
		t.Error("files of different content share a name")
	}
}

func TestDataThatGrowsWithTheWorkersKeepsItsSettings(t *testing.T) {
	e := invented.New(t, "{data: {a: {rows_per_worker: 10}}, variants: {svrg: {}}, sweeps: {s: {workers: [2, 4]}}}")
	two := e.Ran("svrg", 2, invented.Timed(1)...)
	four := e.Ran("svrg", 4, invented.Timed(1)...)
	if settingsHash(e.Experiment, two) != settingsHash(e.Experiment, four) {
		t.Error("the settings in a name depend on the number of workers")
	}
}

func TestASpecCanKeepItsCellsOutOfBenchmarks(t *testing.T) {
	for key, want := range map[string]int{"false": 2, "true": 0} {
		e := invented.New(t, "{data: {a: {}}, variants: {svrg: {}}, no_benchmarks: "+key+"}")
		e.Ran("svrg", 1, invented.Steady(1)...)
		if got := len(benchmarks([]*metric.Experiment{e.Experiment})); got != want {
			t.Errorf("no_benchmarks: %s gives %d benchmarks, want %d", key, got, want)
		}
	}
}

func TestAKeptInterceptChangesTheName(t *testing.T) {
	e := invented.New(t, twoMethods)
	c := e.Ran("svrg", 1, invented.Timed(2)...)
	zeroed := settingsHash(e.Experiment, c)
	if c.Record.Data.Constants = 1; settingsHash(e.Experiment, c) == zeroed {
		t.Error("the two problems share a name")
	}
}
