package figure

import (
	"strings"
	"testing"
	"time"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/record/store"
	"github.com/vrbench/vrbench/internal/testkit/invented"
	"github.com/vrbench/vrbench/solvers"
)

func TestCaptionSaysWhatTheFigureRestsOn(t *testing.T) {
	e := withPanel(t, "x: passes")
	e.Spec.Cluster = solvers.Model{PerRow: 2e-8, PerNonzero: 1e-9, Latency: 5e-5, PerMessage: 3e-3, Bandwidth: 1e8}
	e.Manifest.Data[0].Facts.Kind = workload.StandIn
	e.Manifest.Data[0].Facts.PublishedRows = 2 * invented.Rows
	c := e.Ran("svrg", 2, invented.Timed(1, 1, 1)...)
	c.Samples[0].Latency = 90
	c.Samples[1].Latency = 40
	c.Samples[1].Invocation = time.Unix(1, 0)
	e.Ran("saga", 1, invented.Timed(1, 1)...).Record.Tuning = &store.Tuning{AtEdge: true}
	got := Caption(alone(e))
	for _, want := range []string{
		"with fewer rows than published", "Medians of 2 to 3 runs", "edge of their grid, for: saga.",
		"Measured on Abacus", "up to 2 here, where the experiment asks for 8", "latency 40 to 90 ns",
		"could not be pinned", "from 2 invocations", "A stand-in is generated data",
		"20 ns a row, 1 ns a nonzero, latency 50 µs, 3 ms a message, 100 MB/s",
		"Skipped cells: 10,", // Of 9 + 6, two ran and three need more CPUs than there are.
	} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in %q", want, got)
		}
	}
}

func TestCaptionOfAPlainRunHasNoCaveats(t *testing.T) {
	e := invented.New(t, "{data: {a: {}}, variants: {svrg: {}}}")
	e.Ran("svrg", 1, invented.Timed(1)...).Samples[0].CPUs = []int{0}
	const want = "Profile quick. One run each. Measured on Abacus, 4 CPUs, 8 GiB, linux/amd64."
	if got := Caption(alone(e)); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
