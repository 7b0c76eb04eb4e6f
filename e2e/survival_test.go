//go:build unix

package e2e

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"reflect"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/store"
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

// awaitFirstRound waits until a run can be drawn.
func (f folder) awaitFirstRound() {
	f.t.Helper()
	for start := time.Now(); len(f.experiments()) == 0; time.Sleep(20 * time.Millisecond) {
		if time.Since(start) > 3*time.Minute {
			f.t.Fatal("no manifest appeared")
		}
	}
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
	t.Parallel()
	for _, s := range []os.Signal{os.Interrupt, os.Kill} {
		f := newFolder(t, map[string]string{"s.yaml": smallSpec})
		long := f.command("vrbench", "run", "s.yaml", "--threads", "1", "--reps", "10000")
		var stderr strings.Builder
		long.Stderr = &stderr
		if err := long.Start(); err != nil {
			t.Fatal(err)
		}
		f.awaitFirstRound()
		if err := long.Process.Signal(s); err != nil {
			t.Fatal(err)
		}
		if long.Wait() == nil {
			t.Fatal("the run succeeded")
		}
		if s == os.Interrupt {
			wantAll(t, stderr.String(), `samples so far are kept in results.*\n.*vrbench run s.yaml --threads 1 --reps`)
		}
		before := f.experiments()[0].Cells[0].Samples
		stdout, _ := f.succeed("vrbench", "run", "s.yaml", "--threads", "1", "--format", "svg",
			"--reps", fmt.Sprint(len(before)+1))
		after := f.experiments()[0].Cells[0].Samples
		if len(after) != len(before)+1 || !reflect.DeepEqual(after[:len(before)], before) {
			t.Errorf("%d samples became %d", len(before), len(after))
		}
		if !strings.Contains(stdout, "(2 invocations)") {
			t.Errorf("the invocations are not marked:\n%s", stdout)
		}
	}
}

// start returns a command that runs until a signal ends it.
func (f folder) start(stdin io.Reader, script string) *exec.Cmd {
	f.t.Helper()
	c := f.command("sh", "-c", script)
	c.Env, c.Stdin = append(c.Env, "TMPDIR="+f.dir), stdin
	if err := c.Start(); err != nil {
		f.t.Fatal(err)
	}
	return c
}

func (f folder) checkDiesOf(c *exec.Cmd, want syscall.Signal) {
	f.t.Helper()
	_ = c.Process.Signal(want) // Wait tells whether it arrived.
	err := c.Wait()
	if status, _ := c.ProcessState.Sys().(syscall.WaitStatus); status.Signal() != want {
		f.t.Errorf("%v: got %v, want %v", c.Args, err, want)
	}
}

func TestASignalLeavesNothingBehind(t *testing.T) {
	t.Parallel()
	endless, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer endless.Close()
	defer writer.Close()

	// Members of a gzip file follow each other, so this one is small and takes minutes to read.
	var member bytes.Buffer
	packer := gzip.NewWriter(&member)
	_, err = packer.Write([]byte("1 1:1\n" + strings.Repeat("#"+strings.Repeat(" ", 1000)+"\n", 1000)))
	if err := errors.Join(err, packer.Close()); err != nil {
		t.Fatal(err)
	}
	files := map[string]string{"s.yaml": smallSpec, "long.svm.gz": strings.Repeat(member.String(), 10_000)}

	for _, c := range []struct {
		command, holds string
		count          int
	}{
		{"data info long.svm.gz", "cache/parsed/.[0-9a-f]*[0-9]", 1},
		{"solve -", "vrbench-*/standard input", 1},
	} {
		for _, s := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
			if signal.Ignored(s) {
				continue
			}
			f := newFolder(t, files)
			process := f.start(endless, "exec vrbench "+c.command)
			f.await(c.holds, c.count)
			f.checkDiesOf(process, s)
			if left := f.glob(c.holds); left != nil {
				t.Errorf("%s leaves %v after %v", c.command, left, s)
			}
		}
	}
}

func TestAnIgnoredHangUpStaysIgnored(t *testing.T) {
	t.Parallel()
	f := newFolder(t, map[string]string{"s.yaml": smallSpec})
	process := f.start(nil, "trap '' HUP; exec vrbench run s.yaml --threads 1 --reps 10000")
	f.await("results/journal/*.open", 1)
	if err := process.Process.Signal(syscall.SIGHUP); err != nil {
		t.Fatal(err)
	}
	f.awaitFirstRound()
	f.checkDiesOf(process, syscall.SIGTERM)
}

func TestFullDiskLosesNothingStored(t *testing.T) {
	t.Parallel()
	f := newFolder(t, map[string]string{"s.yaml": smallSpec})
	f.succeed("vrbench", "run", "s.yaml", "--format", "svg")
	f.fail("write results/journal/", "sh", "-c", "ulimit -f 1; exec vrbench run s.yaml --reps 7")
	_, stderr := f.succeed("vrbench", "run", "s.yaml", "--format", "svg")
	if !strings.Contains(stderr, "took 0 new samples") {
		t.Error(stderr)
	}
}

func TestDamagedAndNewerLines(t *testing.T) {
	t.Parallel()
	f := newFolder(t, map[string]string{"s.yaml": smallSpec})
	f.succeed("vrbench", "run", "s.yaml", "--format", "svg")
	log := f.glob("results/journal/*.jsonl")[0]
	f.write(log, bytes.Replace(f.read(log), []byte(`"trace":[[0,`), []byte(`"trace":[[1,`), 1))
	_, stderr := f.succeed("vrbench", "plot", "results", "--format", "svg")
	wantAll(t, stderr, log+`:\d+ is left out, being damaged`)
	_, stderr = f.succeed("vrbench", "run", "s.yaml", "--format", "svg")
	wantAll(t, stderr, "took 6 new samples")

	newer := []byte(`{"format": 3, "all else": "differs"}`)
	f.write(log, newer)
	f.fail("newer vrbench", "vrbench", "run", "s.yaml", "--force")
	f.fail("newer vrbench", "vrbench", "plot", "results")
	if !bytes.Equal(f.read(log), newer) {
		t.Error("the newer log was touched")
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
	if len(seeds) != 7 || len(r.Tuning.Trials) < 3 || r.Options.Step != r.Tuning.Winner.StepOverL/r.Smoothness ||
		r.Data.Digest == "" || r.Build.Code == "" || r.Machine.CPUs == 0 {
		t.Errorf("%+v", r)
	}
}
