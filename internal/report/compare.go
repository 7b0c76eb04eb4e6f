package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"golang.org/x/perf/benchmath"

	"github.com/vrbench/vrbench/internal/claims"
	"github.com/vrbench/vrbench/internal/metric"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/table"
)

// Folder is a results folder's experiments, of which there is at least one.
type Folder struct {
	Name        string
	Experiments []*metric.Experiment
}

// Compare prints how the folders' machines differ, and then each later folder's times and verdicts against the first's.
func Compare(w io.Writer, folders []Folder) error {
	fmt.Fprint(w, "Machines\n\n")
	if err := machineTable(folders).Print(w, cellWidth); err != nil {
		return err
	}
	base := folders[0]
	for _, other := range folders[1:] {
		fmt.Fprintf(w, "\nMeasured time of %s over %s\n\n", other.Name, base.Name)
		if err := compareTimes(w, base, other); err != nil {
			return err
		}
		fmt.Fprintf(w, "\nVerdicts that changed from %s to %s\n\n", base.Name, other.Name)
		if t := changedVerdicts(base, other); len(t.Rows) == 0 {
			fmt.Fprintln(w, "None.")
		} else if err := t.Print(w, cellWidth); err != nil {
			return err
		}
	}
	return nil
}

func machineTable(folders []Folder) *table.Table {
	t := table.New("")
	for _, f := range folders {
		t.Header = append(t.Header, f.Name)
	}
	t.Header = append(t.Header, "")
	for _, property := range []struct {
		name string
		of   func(*store.Manifest) string
	}{
		{"CPU", func(m *store.Manifest) string { return m.Machine.CPU }},
		{"CPUs", func(m *store.Manifest) string { return fmt.Sprint(m.Machine.CPUs) }},
		{"memory", func(m *store.Manifest) string { return fmt.Sprint(m.Machine.MemoryGiB, " GiB") }},
		{"system", func(m *store.Manifest) string { return m.Machine.OS + "/" + m.Machine.Arch }},
		{"kernels", func(m *store.Manifest) string { return m.Build.Vector }},
		{"Go", func(m *store.Manifest) string { return m.Build.Go + " " + m.Build.Flags }},
		{"solver code", func(m *store.Manifest) string { return m.Build.Code }},
	} {
		var cells []string
		for _, f := range folders {
			var values []string
			for _, e := range f.Experiments {
				values = append(values, property.of(e.Manifest))
			}
			slices.Sort(values)
			cells = append(cells, strings.Join(slices.Compact(values), " and "))
		}
		note := ""
		if slices.Min(cells) != slices.Max(cells) {
			note = "differs"
		}
		t.Add(slices.Concat([]string{property.name}, cells, []string{note})...)
	}
	row := []string{"core-to-core latency"}
	for _, f := range folders {
		row = append(row, latencyOf(f))
	}
	t.Add(append(row, "")...)
	return t
}

func latencyOf(f Folder) string {
	var probes metric.Value
	for _, e := range f.Experiments {
		for _, c := range e.Cells {
			for _, s := range c.Samples {
				if ns := float64(s.Latency); ns > 0 {
					probes.Reps = append(probes.Reps, metric.Span{Lo: ns, Hi: ns})
				}
			}
		}
	}
	if len(probes.Reps) == 0 {
		return "not probed"
	}
	return fmt.Sprintf("%v ns (%v)", probes.Median(), probes.Range())
}

func compareTimes(w io.Writer, base, other Folder) error {
	measured := func(f Folder) []benchmark {
		return slices.DeleteFunc(benchmarks(f.Experiments), func(b benchmark) bool { return !b.measured })
	}
	olds, news := measured(base), measured(other)
	t := table.New("spec", "data", "method", "on", "benchmark", base.Name+" (s)", other.Name+" (s)", "ratio", "p", "")
	var logs float64
	for _, old := range olds {
		k := slices.IndexFunc(news, func(b benchmark) bool { return b.name == old.name })
		if k < 0 {
			continue
		}
		oldMedian, oldInterval, oldEnough := old.value.Summary()
		newMedian, newInterval, newEnough := news[k].value.Summary()
		ratio := newMedian.Over(oldMedian)
		words := ratio.String()
		if interval := newInterval.Over(oldInterval); oldEnough && newEnough {
			words += fmt.Sprintf(" [%s, %s]", metric.Number(interval.Lo), metric.Number(interval.Hi))
		}
		test, outcome := benchmath.AssumeNothing.Compare(sampleOf(old), sampleOf(news[k])), "not significant"
		if test.P <= test.Alpha {
			outcome = map[bool]string{true: "faster", false: "slower"}[ratio.Lo < 1]
		}
		e, c := old.experiment, old.cell
		t.Add(e.Spec.Name, e.DataLabel(c.Data), e.Spec.VariantNamed(c.Variant).Label, e.Setting(c), old.what,
			oldMedian.String(), newMedian.String(), words, fmt.Sprintf("%.3f", test.P), outcome)
		logs += math.Log(ratio.Lo)
	}
	if common := len(t.Rows); common > 0 {
		if err := t.Print(w, cellWidth); err != nil {
			return err
		}
		fmt.Fprintf(w, "\nGeometric mean of the ratios: %s\n", metric.Number(math.Exp(logs/float64(common))))
	}
	fmt.Fprintf(w, "Benchmarks in both: %d; only in %s: %d; only in %s: %d\n", len(t.Rows), base.Name, len(olds)-len(t.Rows), other.Name, len(news)-len(t.Rows))
	return nil
}

func sampleOf(b benchmark) *benchmath.Sample {
	values := make([]float64, len(b.value.Reps))
	for k, rep := range b.value.Reps {
		values[k] = rep.Lo
	}
	return benchmath.NewSample(values, &benchmath.DefaultThresholds)
}

func changedVerdicts(base, other Folder) *table.Table {
	t := table.New("spec", "claim", base.Name, other.Name)
	describe := func(f claims.Finding) string {
		return fmt.Sprintf("%s; %s on %s, %s", f.Outcome(), f.Ours, f.Data, f.Profile)
	}
	news := claims.Judge(metric.Latest(other.Experiments, "")...)
	for _, old := range claims.Judge(metric.Latest(base.Experiments, "")...) {
		for _, f := range news {
			if f.Spec == old.Spec && f.Claim == old.Claim && f.DataKey == old.DataKey && f.Verdict != old.Verdict {
				t.Add(f.Spec, f.Says, describe(old), describe(f))
			}
		}
	}
	return t
}
