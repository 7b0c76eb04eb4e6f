package metric_test

import (
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/analysis/caveat"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

// solved runs a spec's variants for a few passes, so that the records have the solvers' real defaults and steps.
func solved(t *testing.T, variants, more string) invented.Experiment {
	t.Helper()
	e := invented.New(t, "{data: {toy-logistic: {rows: 100}}, stop: {passes: 9}, variants: {"+variants+"}, "+more+"}")
	w, err := (&workload.Loader{Notef: t.Logf}).Load(e.Spec.Workload(spec.Cell{Data: "toy-logistic"}))
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range e.Cells {
		r, err := w.Solve(t.Context(), e.Spec.Options(c.Cell))
		if err != nil {
			t.Fatal(err)
		}
		record := e.RanAt(c.Cell, store.Sample{Trace: r.Trace, Picked: r.Picked}).Record
		record.Options, record.Settings.Step = store.NewOptions(r.Options), e.Spec.StepOf(c.Cell)
	}
	return e
}

func TestUnlikeDefaultsAreNamed(t *testing.T) {
	const sampling = "sampling (permutation for svrg; uniform for sag)"
	const twoSweeps = "sweeps: {a: {step: tuned}, b: {step: default}}"
	for _, test := range []struct{ variants, more, want string }{
		{"svrg: {}, saga: {}, newton: {}, gd: {}", "", ""},
		{"svrg: {}, saga: {sampling: permutation}", "", ""},
		{"svrg: {writes: cas}, saga: {writes: lock}", "", ""},
		{"svrg: {}, saga: {}", twoSweeps, ""},
		{"svrg: {}, saga: {}", "sweeps: {a: {variants: svrg}, simulated: {variants: saga, threads: 4}}", ""},
		{"svrg: {}, sag: {}", "", sampling},
		{"svrg: {}, sag: {}", "sweeps: {a: {variants: svrg}, b: {variants: sag}}", sampling},
		{"svrg: {sampling: permutation}, sag: {sampling: uniform}", "", sampling},
		{"svrg: {}, saga: {}, sgd: {}, sag: {}", "", "sampling (uniform for sag; otherwise permutation)"},
		{"svrg: {}, hsag: {}, saga: {}", "", "epoch (1 for svrg; 2 for hsag)"},
		{"svrg: {update: lazy}, saga: {}", "", "update (lazy for svrg; dense for saga)"},
		{"svrg: {writes: cas}, saga: {}", "", "writes (cas for svrg; racy for saga)"},
		{"svrg: {step: 0.1/L}, saga: {}", "", "step (not tuned for svrg; tuned for saga)"},
		{"sgd: {}, b: {solver: sgd, decay: sqrt}", "", "decay (constant for sgd; sqrt for b)"},
		{
			"svrg: {}, hsag: {sampling: uniform, snapshot: random}", "",
			"sampling (permutation for svrg; uniform for hsag), epoch (1 for svrg; 2 for hsag), " +
				"snapshot (last for svrg; random for hsag)",
		},
	} {
		e := solved(t, test.variants, test.more)
		var differences []string
		for _, c := range caveat.Of(e.Experiment, e.Cells...).Only(caveat.Unlike) {
			for k, key := range c.Subjects {
				values := strings.Trim(strings.TrimPrefix(c.Details[k], "Their "+key+":"), " .")
				differences = append(differences, key+" ("+values+")")
			}
		}
		if got := strings.Join(differences, ", "); got != test.want {
			t.Errorf("%s %s: got %q, want %q", test.variants, test.more, got, test.want)
		}
	}
}

func TestStepsCompareOnlyWithinAUnit(t *testing.T) {
	e := solved(t, "svrg: {}, sdca: {}, ascd: {}, gd: {}, newton: {}", "")
	unit := map[string]string{"svrg": "row", "sdca": "row", "ascd": "coordinate", "gd": "all", "newton": "all"}
	counts := map[spec.Metric]bool{
		spec.Steps: true, spec.SecondsPerStep: true, spec.GradientsPerStep: true, spec.Passes: false,
	}
	for _, a := range e.Cells {
		for _, b := range e.Cells {
			for m, countsSteps := range counts {
				if why := e.UnlikeSteps(m, a, b); (why != "") != (countsSteps && unit[a.Variant] != unit[b.Variant]) {
					t.Errorf("%s of %s over %s: %q", m, a.Variant, b.Variant, why)
				}
			}
		}
	}
}
