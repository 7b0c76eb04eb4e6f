package e2e

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"
	"testing"

	"github.com/vrbench/vrbench/internal/testkit/realdata"
)

const repeatSpec = `
problem: {normalize: true}
stop: {gap: 1e-8}
data: {newsgroups: {source: %q}, mail: {source: %q}}
variants:
  cas: &svrg {solver: svrg, update: sparse, writes: cas, sampling: uniform, epoch: 2, step: default}
  lock: {<<: *svrg, writes: lock}
sweeps: {measured: {threads: [1, 2]}}
panels: [{x: threads, y: speedup}]
`

// A speedup is a point of the figure, with its bar.
type speedup struct {
	curve                      string
	median, least, most, nanos float64
}

// BenchmarkSpeedupsRepeat runs one spec on real text afresh in each iteration. Of all pairs of speedups from two
// iterations under one placement, it reports the share that agree within 15%, and the share whose bars overlap.
func BenchmarkSpeedupsRepeat(b *testing.B) {
	spec := fmt.Sprintf(repeatSpec, realdata.Path(b, "text/newsgroups.bz2"), realdata.Path(b, "text/mail-bigrams.xz"))
	f := newFolder(b, map[string]string{"s.yaml": spec})
	var all []speedup
	for b.Loop() {
		f.succeed("vrbench", "run", "s.yaml", "--results", b.TempDir(), "--format", "svg")
		rows := must(csv.NewReader(bytes.NewReader(f.read("figures/s.csv"))).ReadAll())
		for _, row := range rows[1:] {
			cell := func(column string) string { return row[slices.Index(rows[0], column)] }
			number := func(column string) float64 { return must(strconv.ParseFloat(cell(column), 64)) }
			if cell("x") == "2" {
				curve := cell("data") + ", " + cell("curve")
				all = append(all, speedup{curve, number("median"), number("min"), number("max"), number("latency_ns")})
			}
		}
	}
	b.Log(all)

	// A run that saw one placement calls it steady, whichever it is, so the latencies must tell.
	var pairs, agreeing, overlapping float64
	for k, one := range all {
		for _, other := range all[:k] {
			if one.curve != other.curve || max(one.nanos, other.nanos) > 2.5*min(one.nanos, other.nanos) {
				continue
			}
			pairs++
			if max(one.median, other.median) <= 1.15*min(one.median, other.median) {
				agreeing++
			}
			if one.least <= other.most && other.least <= one.most {
				overlapping++
			}
		}
	}
	b.ReportMetric(pairs, "pairs")
	b.ReportMetric(100*agreeing/pairs, "%-agree")
	b.ReportMetric(100*overlapping/pairs, "%-overlap")
}
