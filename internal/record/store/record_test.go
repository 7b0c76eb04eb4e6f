package store

import (
	"math"
	"reflect"
	"testing"
	"time"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/support/machine"
	"github.com/vrbench/vrbench/solvers"
)

func newRecord() *Record {
	r := &Record{
		Settings: Settings{Options: solvers.Options{Solver: "svrg", Threads: 2}},
		Data:     workload.Facts{Kind: workload.Real, Rows: 100, Digest: "abc"},
		Build:    Build{Version: "v1", Code: "c0de", Go: "go1.26", Vector: "avx2"},
		Machine:  machine.Info{CPU: "Abacus", CPUs: 4},
		Samples: []Sample{{
			Seed: math.MaxUint64, Status: solvers.Converged, Clock: solvers.Measured,
			Delay: &solvers.Delay{Mean: 1.5, Max: 3},
			Trace: Trace{
				{Gap: 1},
				{
					Seconds: 1.23456, Passes: 2.34567, Steps: 123456789012, Gradients: 7,
					Gap: 3.45678e-11, GradientNorm: 0.456789,
				},
			},
		}},
	}
	// A zero λ would be read back as the 1/n that it stands for.
	if err := r.Settings.Problem.Lambda.UnmarshalText([]byte("2/n")); err != nil {
		panic(err)
	}
	return r
}

func TestKeyFollowsWhatWasMeasuredAndNothingElse(t *testing.T) {
	for _, test := range []struct {
		name    string
		change  func(*Record)
		renames bool
	}{
		{"settings", func(r *Record) { r.Settings.Options.Threads++ }, true},
		{"digest", func(r *Record) { r.Data.Digest = "other" }, true},
		{"kind of data", func(r *Record) { r.Data.Kind = workload.StandIn }, true},
		{"code", func(r *Record) { r.Build.Code = "other" }, true},
		{"Go", func(r *Record) { r.Build.Go = "other" }, true},
		{"flags", func(r *Record) { r.Build.Flags = "-race" }, true},
		{"kernels", func(r *Record) { r.Build.Vector = "other" }, true},
		{"CPU", func(r *Record) { r.Machine.CPU = "other" }, true},
		{"CPUs", func(r *Record) { r.Machine.CPUs++ }, true},
		{"version", func(r *Record) { r.Build.Version = "v2" }, false},
		{"samples", func(r *Record) { r.Samples = nil }, false},
		{"tuned step", func(r *Record) { r.Options.Step = 1 }, false},
	} {
		r := newRecord()
		test.change(r)
		if renamed := r.Key() != newRecord().Key(); renamed != test.renames {
			t.Errorf("%s: changes the key: %v, want %v", test.name, renamed, test.renames)
		}
	}
}

func TestBuildsAreTheSameWhateverTheirVersion(t *testing.T) {
	b := Build{Version: "v1", Code: "a"}
	if !b.Same(Build{Version: "v2", Code: "a"}) || b.Same(Build{Version: "v1", Code: "b"}) {
		t.Error("Same must compare the code and not the version")
	}
}

func TestRepetitionsTakeTheTuningsInTurn(t *testing.T) {
	first, second := &Tuning{Seed: 1}, &Tuning{Seed: 2}
	r := &Record{Settings: Settings{Tunings: 3}, Tuning: first, Samples: []Sample{{}, {Tuning: second}}}
	for rep, want := range []*Tuning{first, second, nil, first, second} {
		if got := r.TuningOf(rep); got != want {
			t.Errorf("repetition %d: got %v, want %v", rep, got, want)
		}
	}
}

func TestNewSampleKeepsTheCounters(t *testing.T) {
	delay := &solvers.Delay{Max: 1}
	trace := Trace{{Gap: 1}}
	sitting := time.Unix(1, 0)
	got := NewSample(&solvers.Result{
		Options: solvers.Options{Seed: 9},
		Status:  solvers.Budget, Reason: "late", TimedOut: true, Clock: solvers.Measured,
		CPUs: []int{1}, Latency: 2, Delay: delay, LostShare: 0.5, StoredGradients: 3, Memory: 4, Messages: 5, Bytes: 6,
		Trace: trace,
	}, sitting)
	want := Sample{
		Seed: 9, Sitting: sitting, Status: solvers.Budget, Reason: "late", TimedOut: true, Clock: solvers.Measured,
		CPUs: []int{1}, Latency: 2, Delay: delay, LostShare: 0.5, StoredGradients: 3, Memory: 4, Messages: 5, Bytes: 6,
		Trace: trace,
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
