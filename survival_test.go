//go:build unix

package vrbench

import (
	"bytes"
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/record/store"
)

const smallSpec = `data: {zipf: {rows: 300, features: 100}}
variants: {svrg: , saga: }
sweeps: {measured: {threads: [1, 2]}}
`

func (f folder) await(pattern string, count int) {
	f.t.Helper()
	for start := time.Now(); len(f.glob(pattern)) < count; time.Sleep(5 * time.Millisecond) {
		if time.Since(start) > 3*time.Minute {
			f.t.Fatalf("%s never appeared", pattern)
		}
	}
}

func (f folder) samples(record string) []store.Sample {
	f.t.Helper()
	key := strings.TrimSuffix(strings.TrimPrefix(record, "results/records/"), ".json")
	r, err := store.Open(f.dir+"/results", f.t.Errorf).Record(key)
	if r == nil {
		f.t.Fatalf("%s does not open: %v", record, err)
	}
	return r.Samples
}

func (f folder) experiments() []*metric.Experiment {
	f.t.Helper()
	all, err := metric.Load(store.Open(f.dir+"/results", f.t.Errorf))
	if err != nil {
		f.t.Fatal(err)
	}
	return all
}

func TestInterruptedRunKeepsItsSamples(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, os.Kill} {
		f := newFolder(t, map[string]string{"s.yaml": smallSpec})
		long := f.command("vrbench", "run", "s.yaml", "--threads", "1", "--reps", "10000")
		if err := long.Start(); err != nil {
			t.Fatal(err)
		}
		f.await("results/records/[0-9a-f]*.json", 2)
		f.fail("another run is using results", "vrbench", "run", "s.yaml")
		if err := long.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		if long.Wait() == nil {
			t.Fatal("the run succeeded")
		}
		record := f.glob("results/records/*.json")[0]
		before := f.samples(record)
		stdout, _ := f.succeed("vrbench", "run", "s.yaml", "--threads", "1", "--format", "svg",
			"--reps", fmt.Sprint(len(before)+1))
		if after := f.samples(record); len(after) != len(before)+1 || !reflect.DeepEqual(after[:len(before)], before) {
			t.Errorf("%d samples became %d", len(before), len(after))
		}
		if !strings.Contains(stdout, "(2 sittings)") {
			t.Errorf("the sittings are not marked:\n%s", stdout)
		}
	}
}

func TestFullDiskLosesNothingStored(t *testing.T) {
	f := newFolder(t, map[string]string{"s.yaml": smallSpec})
	f.succeed("vrbench", "run", "s.yaml", "--format", "svg")
	f.fail("writing results/records/", "sh", "-c", "ulimit -f 1; exec vrbench run s.yaml --reps 7")
	_, stderr := f.succeed("vrbench", "run", "s.yaml", "--format", "svg")
	if !strings.Contains(stderr, "took 0 new samples") {
		t.Error(stderr)
	}
}

func TestDamagedAndNewerRecords(t *testing.T) {
	f := newFolder(t, map[string]string{"s.yaml": smallSpec})
	f.succeed("vrbench", "run", "s.yaml", "--format", "svg")
	record := f.glob("results/records/*.json")[0]
	whole := f.read(record)
	damages := [][]byte{
		nil,
		whole[:len(whole)/2],
		bytes.Replace(whole, []byte(`"trace":[[0,`), []byte(`"trace":[[1,`), 1),
	}
	for _, damaged := range damages {
		f.write(record, damaged)
		_, stderr := f.succeed("vrbench", "plot", "results", "--format", "svg")
		if !strings.Contains(stderr, record+" is left out") {
			t.Error(stderr)
		}
		_, stderr = f.succeed("vrbench", "run", "s.yaml", "--format", "svg")
		if !strings.Contains(stderr, record+" is set aside") || !strings.Contains(stderr, "took 6 new samples") {
			t.Error(stderr)
		}
	}
	if aside := f.glob("results/damaged/*"); len(aside) != 3 {
		t.Errorf("set aside: %v", aside)
	}
	newer := []byte(`{"format": 2, "all else": "differs"}`)
	f.write(record, newer)
	f.fail("newer vrbench", "vrbench", "run", "s.yaml", "--force")
	f.fail("newer vrbench", "vrbench", "plot", "results")
	if !bytes.Equal(f.read(record), newer) {
		t.Error("the newer record was touched")
	}
}

func TestRecordHoldsWhatARunNeedsToBeTrusted(t *testing.T) {
	f := newFolder(t, map[string]string{"s.yaml": smallSpec})
	f.succeed("vrbench", "run", "s.yaml", "--format", "svg")
	c := f.experiments()[0].Cells[0]
	r := c.Record
	seeds := map[uint64]bool{c.Record.Tuning.Seed: true}
	for _, s := range c.Samples {
		seeds[s.Seed] = true
		if s.Reason == "" || s.Last().Gap > 1e-10 {
			t.Errorf("%+v", s)
		}
	}
	if len(seeds) != 7 || len(r.Tuning.Trials) < 3 || r.Options.Step != r.Tuning.Winner.Step/r.Smoothness ||
		r.Data.Digest == "" || r.Build.Code == "" || r.Machine.CPUs == 0 {
		t.Errorf("%+v", r)
	}
}
