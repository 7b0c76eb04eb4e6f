package claims_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

func TestEachTestHasTheGradeOfItsWeakestPart(t *testing.T) {
	const timed = "of: {variant: svrg, metric: seconds}"
	rcv1 := workload.Facts{Name: "rcv1", Kind: workload.Real, Rows: 100, PublishedRows: 100}
	with := func(change func(*workload.Facts)) workload.Facts {
		facts := rcv1
		change(&facts)
		return facts
	}
	file := with(func(f *workload.Facts) { f.Kind = workload.File })
	for _, c := range []struct {
		data, claim string
		facts       workload.Facts
		threads     int
		want        string
	}{
		{"", timed, rcv1, 4, "holds direct []"},
		{"", timed, rcv1, 2, "holds indirect [only 2 threads]"},
		{"", timed, with(func(f *workload.Facts) { f.Kind = workload.StandIn }), 4, "holds indirect [stand-ins]"},
		{"", timed, with(func(f *workload.Facts) { f.Rows = 99 }), 4, "holds indirect [a smaller problem]"},
		{"", timed, with(func(f *workload.Facts) { f.Name = "w8a" }), 4, "holds indirect [other real data]"},
		{"papers_own: false", timed, rcv1, 4, "holds indirect [other real data]"},
		{"", timed, file, 4, "holds indirect [other real data]"},
		{"papers_own: true", timed, file, 4, "holds direct []"},
		{"", "of: {sweep: simulated, variant: svrg, metric: passes}", rcv1, 4, "holds indirect [simulated threads]"},
		{"", "of: {sweep: simulated, variant: svrg, metric: passes, threads: 1}", rcv1, 4, "holds direct []"},
		{
			"", "of: {sweep: cluster, variant: svrg, metric: seconds}", rcv1, 4,
			"consistent modelled [a modelled cluster]",
		},
		{
			"", timed + ", times: {of: {metric: passes}, over: {threads: 1}}", rcv1, 4,
			"consistent modelled [an estimate]",
		},
	} {
		e := invented.New(t, `
data: {a: {`+c.data+`}}
variants: {svrg: {}}
sweeps: {measured: {threads: [1, 2, 4]}, simulated: {threads: [1, 9]}, cluster: {workers: 4}}
claims: {c: {says: x, source: Roe, at_most: 9, `+c.claim+`}}`)
		e.Manifest.Data[0].Facts = c.facts
		for _, cell := range e.Cells {
			if cell.Mode != spec.Measured || cell.Threads <= c.threads {
				e.RanAt(cell.Cell, invented.Steady(2)...)
			}
		}
		f := claims.Judge(e.Experiment)[0]
		if got := fmt.Sprint(f.Evidence.Word(f.Verdict), " ", f.Evidence, " ", f.Basis); got != c.want {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

func TestTheBestEvidenceGivesTheVerdict(t *testing.T) {
	kinds := map[string]claims.Finding{
		"direct":   {Evidence: claims.Direct, Kind: workload.Synthetic},
		"real":     {Evidence: claims.Indirect, Kind: workload.Real},
		"stand-in": {Evidence: claims.Indirect, Kind: workload.StandIn},
		"model":    {Evidence: claims.Modelled, Kind: workload.Real},
		"beyond":   {Evidence: claims.Modelled, OutsideRange: "above the paper's 10 to 100"},
	}
	for tests, want := range map[string]string{
		"stand-in holds, stand-in holds, real fails": "fails indirect",
		"real fails, direct holds":                   "holds direct",
		"model fails, stand-in holds":                "holds indirect",
		"direct not testable, stand-in fails":        "fails indirect",
		"real holds, real fails":                     "holds in part indirect",
		"real holds, real undecided":                 "holds in part indirect",
		"real undecided, stand-in holds":             "undecided indirect",
		"real undecided, real fails":                 "fails indirect",
		"model holds":                                "consistent modelled",
		"beyond holds":                               "partly consistent modelled",
		"direct not testable":                        "not testable ",
	} {
		var all []claims.Finding
		for test := range strings.SplitSeq(tests, ", ") {
			kind, verdict, _ := strings.Cut(test, " ")
			f := kinds[kind]
			f.Verdict = claims.Verdict(verdict)
			all = append(all, f)
		}
		if c := claims.Conclude(all); c.Word()+" "+string(c.Evidence) != want {
			t.Errorf("%s: got %s on %s evidence, want %s", tests, c.Word(), c.Evidence, want)
		}
	}
}

func TestFewerThreadsCountForAClaimAndAgainstIt(t *testing.T) {
	for _, c := range []struct {
		threads int
		seconds float64
		want    string
	}{
		{2, 4, "holds (decided on 2 threads in place of 4)"},
		{2, 9, "fails (decided on 2 threads in place of 4)"},
		{4, 4, "fails"},
		{1, 8, "not testable: needs a run on 2 threads; only 1 thread ran"},
	} {
		e := invented.New(t, `
data: {a: {}}
variants: {svrg: {}}
sweeps: {measured: {threads: [1, 2, 4]}}
claims: {c: {says: x, of: {variant: svrg, metric: speedup}, at_least: 3, on_fewer: {at_least: 1}, needs: {cpus: 4}}}`)
		e.Ran("svrg", 1, invented.Steady(8)...)
		e.Ran("svrg", c.threads, invented.Steady(c.seconds)...)
		if got := claims.Judge(e.Experiment)[0].Outcome(); got != c.want {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

func TestAVerdictTurnsAlongDelayOverlapAndSpread(t *testing.T) {
	for _, c := range []struct{ sweeps, of, over, note string }{
		{
			"simulated: {threads: [1, 10]}, turn: {mode: simulated, threads: [1, 10, 101, 1001]}",
			"passes, threads: 10",
			"threads: 1", "turns as the mean delay goes from 100 (holds) to 1000 (fails).",
		},
		{
			"simulated: {threads: [1, 10]}, turn: {mode: simulated, threads: [1, 10], overlaps: [0.001, 0.01, 0.1]}",
			"passes, threads: 10", "threads: 1", "overlap goes from 0.01 (holds) to 0.1 (fails).",
		},
		{
			"even: {workers: [4, 8]}, turn: {workers: 8, spreads: [2, 4]}", "seconds",
			"sweep: even, workers: 4", "from 2 (holds) to 4 (fails).",
		},
	} {
		e := invented.New(t, fmt.Sprintf(`
data: {a: {}}
variants: {svrg: {}}
sweeps: {%s}
claims: {c: {says: x, of: {variant: svrg, metric: %s}, over: {%s}, at_most: 1.5, along: turn}}`,
			c.sweeps, c.of, c.over))
		for k, cell := range e.Cells {
			passes := 2.0
			if k == len(e.Cells)-1 {
				passes = 4
			}
			run := invented.Run(1, 1e-11)
			run.Trace[1].Passes, run.Trace[1].Seconds = passes, passes
			e.RanAt(cell.Cell, run, run, run, run, run, run)
		}
		if notes := strings.Join(claims.Judge(e.Experiment)[0].Notes, " "); !strings.Contains(notes, c.note) {
			t.Errorf("%s: got %q, want %q", c.sweeps, notes, c.note)
		}
	}
}
