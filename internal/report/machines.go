package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/table"
)

// MachineTable has a column for each folder, and notes each property of the machine or the build that differs.
func (c *Comparison) MachineTable() *table.Table {
	t := table.New("")
	for _, f := range c.folders {
		t.Header = append(t.Header, f.Name)
	}
	t.Header = append(t.Header, "")
	properties := []struct {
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
	}
	for _, property := range properties {
		// A folder's experiments may come from several machines or builds.
		var cells []string
		for _, f := range c.folders {
			var values []string
			for _, e := range f.Experiments {
				values = append(values, property.of(e.Manifest))
				for _, on := range e.Machines(e.Cells) {
					values = append(values, property.of(&store.Manifest{Machine: on, Build: e.Manifest.Build}))
				}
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
	for _, f := range c.folders {
		row = append(row, describeLatency(latencies(f)))
	}
	t.Add(append(row, "")...)
	return t
}

// latencies returns, in nanoseconds, the core-to-core latency that was probed before each of a folder's runs.
func latencies(f Folder) metric.Value {
	var probes metric.Value
	for _, e := range f.Experiments {
		for _, c := range e.Cells {
			for _, s := range c.Samples {
				if s.Latency > 0 {
					ns := float64(s.Latency)
					probes.Reps = append(probes.Reps, metric.Span{Lo: ns, Hi: ns})
				}
			}
		}
	}
	return probes
}

// describeLatency words the probes' median and range.
func describeLatency(probes metric.Value) string {
	if len(probes.Reps) == 0 {
		return "not probed"
	}
	return fmt.Sprintf("%v ns (%v)", probes.Median(), probes.Range())
}

// latencyWarning returns "" unless the folders' median latencies are more than a quarter apart.
func latencyWarning(base, other Folder) string {
	const tolerated = 1.25
	first, second := latencies(base), latencies(other)
	if len(first.Reps) == 0 || len(second.Reps) == 0 {
		return ""
	}
	a, b := first.Median().Lo, second.Median().Lo
	if max(a, b) <= tolerated*min(a, b) {
		return ""
	}
	return fmt.Sprintf("the core-to-core latency differs, %s ns in %s and %s ns in %s, "+
		"and times on several threads depend on it",
		metric.Number(a), base.Name, metric.Number(b), other.Name)
}
