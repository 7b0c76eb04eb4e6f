package report

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"

	"golang.org/x/perf/benchfmt"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/atomicfile"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/internal/support/table"
	"github.com/vrbench/vrbench/solvers"
)

// A benchmark is one cell's samples of one metric.
type benchmark struct {
	name  string // With all its keys. Benchmarks of two folders are matched by it.
	unit  string
	value metric.Value
	// measured is false for simulated threads and modelled seconds, which never share a file with the rest.
	measured bool

	experiment *metric.Experiment
	cell       *metric.Cell
	what       string // The name without its keys, such as "TimeToTarget".
}

const stepBenchmark = "Step"

// benchmarks leaves out a metric that any repetition failed to give, since the rest would flatter the method,
// and a placement that has too few rounds for benchstat. Of several benchmarks with one name it keeps the first.
func benchmarks(experiments []*metric.Experiment) []benchmark {
	var all []benchmark
	seen := map[string]bool{}
	for _, e := range slices.SortedStableFunc(slices.Values(experiments), byName) {
		if e.Spec.NoBenchmarks {
			continue
		}
		for _, c := range e.Cells {
			add := func(what string, m spec.Metric, unit string) {
				for _, at := range e.PlacementsOf(c) {
					v := at.Measure(c, m, spec.Target{})
					b := benchmark{
						name: what + benchmarkKeys(e, c, v.Placement), unit: unit, value: v,
						measured: c.Clock() == solvers.Measured, experiment: at, cell: c, what: what,
					}
					inexact := slices.ContainsFunc(v.Reps, func(s metric.Span) bool { return !s.Exact() }) ||
						m.Targeted() && c.Ends().Converged < len(c.Samples)
					enough := len(v.Reps) >= min(metric.FewestLines, max(c.Rounds, len(c.Samples)))
					if !seen[b.name] && enough && !inexact {
						all = append(all, b)
						seen[b.name] = true
					}
				}
			}
			switch {
			case c.Clock() == solvers.Measured:
				add("TimeToTarget", spec.Seconds, "sec/op")
				add(stepBenchmark, spec.SecondsPerStep, "sec/op")
			case c.Clock() == solvers.Modelled:
				add("ModelledTimeToTarget", spec.Seconds, "modelled-sec/op")
			case c.Skipped == "" && c.Mode == spec.Simulated:
				add("SimulatedPassesToTarget", spec.Passes, "passes/op")
			}
		}
	}
	return all
}

// byName orders experiments by their spec's name, and then by profile.
func byName(a, b *metric.Experiment) int {
	return slices.Compare([]string{a.Spec.Name, a.Spec.Profile}, []string{b.Spec.Name, b.Spec.Profile})
}

// benchmarkKeys ends in the threads, since benchstat would read a final "-4" as GOMAXPROCS.
func benchmarkKeys(e *metric.Experiment, c *metric.Cell, at metric.Placement) string {
	data := c.Data
	switch c.Record.Data.Kind {
	case workload.StandIn:
		data += "-standin"
	case workload.Real:
		data += "-real"
	}
	if c.Record.Data.NarrowedFrom > 0 {
		data += "-narrowed"
	}
	keys := fmt.Sprintf("/spec=%s/profile=%s/data=%s/variant=%s", e.Spec.Name, e.Spec.Profile, data, c.Variant)
	for axis, level := range c.At.All {
		keys += "/" + axis.InBenchmark(level)
	}
	if c.SelfTimed() {
		keys += "/timed=self"
	}
	keys += "/settings=" + settingsHash(e, c)
	if at == metric.Far {
		keys += "/placement=far"
	}
	if c.Mode == spec.OnCluster {
		return fmt.Sprintf("%s/workers=%d/threads=1", keys, c.Threads)
	}
	return fmt.Sprintf("%s/threads=%d", keys, c.Threads)
}

// settingsHash tells unlike work apart. It leaves out the seeds, the deadline
// and all that follows from the count of threads.
func settingsHash(e *metric.Experiment, c *metric.Cell) string {
	s := c.Record.Settings // A copy, so the record keeps what is cleared here.
	o, source := &s.Options, &s.Problem.Source
	o.Seed = 0
	source.Seed = 0
	o.Timeout = 0
	o.Threads = 0
	o.Workers = 0
	o.MaxDelay = 0
	s.TunedAt = 0
	s.PerWorker = false   // The identity has it.
	if s.Command != nil { // Like two builds of vrbench, two of a command are there to be compared.
		command := *s.Command
		command.Digest, command.Files = "", nil
		s.Command = &command
	}

	// Add what changes the work but is not among the settings.
	identity := fmt.Sprint(c.Record.Data.Kind, e.Spec.SweepNamed(c.Sweep).RoundRobin)

	// Data that grows with the workers counts by its rows for each, so all counts share a hash.
	if e.Spec.DataNamed(c.Data).RowsPerWorker > 0 {
		source.Rows /= c.Threads
		identity += " per worker"
	}
	if c.Record.Data.Kind == workload.File {
		identity += c.Record.Data.Digest
	}
	if c.Record.Data.Constants > 0 { // Where a record does not count them, they were set to 0.
		identity += " with constants"
	}
	return store.Hash(store.Hash(s) + identity)[:8]
}

// WriteBench writes bench.txt and bench-simulated.txt in dir. The machine is their only configuration line.
// If the experiments come from several builds, comments at the end name each one's. A configuration line would keep
// benchstat from comparing two builds.
func WriteBench(dir string, experiments []*metric.Experiment) error {
	all := benchmarks(experiments)
	severalBuilds := slices.ContainsFunc(experiments, func(e *metric.Experiment) bool {
		return !e.Manifest.Build.Same(experiments[0].Manifest.Build)
	})
	for file, measured := range map[string]bool{"bench.txt": true, "bench-simulated.txt": false} {
		var text bytes.Buffer
		var origins []string
		w := benchfmt.NewWriter(&text)
		for _, b := range all {
			if b.measured != measured {
				continue
			}
			cpu := table.OneLine(b.cell.Record.Machine.String())
			config := []benchfmt.Config{{Key: "cpu", Value: []byte(cpu), File: true}}
			if m := b.experiment.Manifest; severalBuilds {
				origins = lists.AppendNew(origins, fmt.Sprintf("%s (%s) ran with %v", m.Name, m.Profile, m.Build))
			}

			// Each repetition or round is a line of its own, which benchstat takes as one sample.
			for _, rep := range b.value.Reps {
				result := benchfmt.Result{
					Config: config, Name: benchfmt.Name(b.name), Iters: 1,
					Values: []benchfmt.Value{{Value: rep.Lo, Unit: b.unit}},
				}
				if err := w.Write(&result); err != nil {
					return err
				}
			}
		}
		for _, origin := range origins {
			fmt.Fprintln(&text, "#", table.OneLine(origin))
		}
		if err := atomicfile.WriteBytes(filepath.Join(dir, file), text.Bytes()); err != nil {
			return err
		}
	}
	return nil
}
