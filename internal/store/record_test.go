package store

import (
	"bytes"
	"encoding/json"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/testkit/vary"
	"github.com/vrbench/vrbench/solvers"
)

func newRecord() *Record {
	r := &Record{
		Settings: Settings{Options: Options{Solver: "svrg", Threads: 2}},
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
	// The data's other facts follow from its digest and the settings.
	vary.CheckKey(t, *newRecord(), func(r Record) string { return r.Key() },
		"ID", "Generation", "Build.Version", "Lambda", "Smoothness", "Optimum", "Tuning", "Options", "Samples",
		"Data.Name", "Data.Credit", "Data.Rows", "Data.Features", "Data.Nonzeros", "Data.Vertices", "Data.Storage",
		"Data.Bytes", "Data.PublishedRows", "Data.SkippedRows", "Data.NarrowedFrom", "Data.Constants",
		"Data.SubsetOf", "Data.Test.File", "Data.Test.Rows", "Data.Test.Classes")
}

func TestEveryFieldOfARecordIsStored(t *testing.T) {
	vary.CheckKey(t, *newRecord(), Hash[Record])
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

func TestNewSampleKeepsWhatAResultSays(t *testing.T) {
	invocation := time.Unix(1, 0)
	for _, c := range vary.Fields(solvers.Result{}, vary.Values{"Options": solvers.Options{Seed: 9}}) {
		if c.Path != "" && !strings.HasPrefix(c.Path, "Weights") && !strings.HasPrefix(c.Path, "Options") {
			// Both have the same JSON keys, and the sample leaves out what is zero.
			var want, got map[string]json.RawMessage
			must(t, json.Unmarshal(marshal(t, c.Value), &want))
			must(t, json.Unmarshal(marshal(t, NewSample(&c.Value, invocation)), &got))
			for key, value := range want {
				if key != "options" && key != "trace" && string(value) != "false" && !bytes.Equal(got[key], value) {
					t.Errorf("%s: %s is %s, want %s", c.Path, key, got[key], value)
				}
			}
		}
	}
	r := &solvers.Result{Options: solvers.Options{Seed: 9}, Trace: []solvers.Point{{Gap: 1}}}
	if s := NewSample(r, invocation); s.Seed != 9 || s.Invocation != invocation || s.Last().Gap != 1 {
		t.Errorf("got %+v", s)
	}
}

func marshal[T solvers.Result | Sample](t *testing.T, v T) []byte {
	text, err := json.Marshal(v)
	must(t, err)
	return text
}

func TestStoredOptionsRunAsTheyWereGiven(t *testing.T) {
	vary.CheckKey(t, solvers.Options{}, func(o solvers.Options) string { return Hash(NewOptions(o)) },
		"Optimum", "Period", "Stretch")
	for _, m := range solvers.Methods() {
		for _, p := range m.Parameters {
			var given spec.Choice
			given.Set(p.Name, append([]string{"3"}, p.Words...)[len(p.Words)])
			o := given.Apply(solvers.Options{Solver: m.Name})
			chosen := NewChoices(m.Name, []spec.Choice{given})[0].Apply(solvers.Options{Solver: m.Name})
			if got := NewOptions(o).Runnable(); !reflect.DeepEqual(got, o) || !reflect.DeepEqual(chosen, o) {
				t.Errorf("%s: got %+v and %+v, want %+v", p.Name, got, chosen, o)
			}
		}
	}
}

// Benchmark names are hashes of this JSON.
func TestParametersKeepTheirStoredPlaces(t *testing.T) {
	given := map[string]float64{"period": 1e7, "momentum": 0}
	for solver, want := range map[string]string{
		"easgd": `{"solver":"easgd","period":10000000}`,
		"":      `{"parameters":{"momentum":0,"period":10000000}}`, // A command.
	} {
		if got, _ := json.Marshal(NewOptions(solvers.Options{Solver: solver, Parameters: given})); string(got) != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAllThatASpecSaysOfAProblemIsStored(t *testing.T) {
	vary.CheckKey(t, workload.Recipe{}, func(p workload.Recipe) string { return Hash(NewProblem(p)) },
		"Test", "Source.Read.Labelled", "Source.Read.Regression", "Source.Read.NoLabel")
}
