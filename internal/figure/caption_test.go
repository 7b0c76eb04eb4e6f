package figure

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/plot/vg"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/testkit/invented"
	"github.com/vrbench/vrbench/solvers"
)

func TestCaptionSaysWhatTheFigureRestsOn(t *testing.T) {
	e := withPanel(t, "x: passes}, {sweep: cluster, x: passes")
	e.Spec.Cluster = solvers.Model{PerRow: 2e-8, PerNonzero: 1e-9, Latency: 5e-5, PerMessage: 3e-3, Bandwidth: 1e8}
	e.Manifest.Data[0].Facts.Kind = workload.StandIn
	e.Manifest.Data[0].Facts.PublishedRows = 2 * invented.Rows
	c := e.Ran("svrg", 2, invented.Timed(1, 1, 1)...)
	c.Samples[0].Latency = 90
	c.Samples[1].Latency = 40
	c.Samples[1].Invocation = time.Unix(1, 0)
	e.Ran("saga", 1, invented.Timed(1, 1)...).Record.Tuning = &store.Tuning{AtEdge: true}
	got := notesOf(e)
	for _, want := range []string{
		"Smaller data than published", "Medians of 2 to 3 runs", "at a limit for saga.",
		"Measured on Abacus", "with 2 threads in place of 8", "latency 40 to 90 ns",
		"could not be pinned", "from 2 invocations", "Stand-ins are generated data",
		"20 ns a row, 1 ns a nonzero, latency 50 µs, 3 ms a message, 100 MB/s",
		"On a (stand-in) with 2 threads: not run.",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in %q", want, got)
		}
	}
}

func TestCaptionOfAPlainRunHasNoCaveats(t *testing.T) {
	e := invented.New(t, "{data: {a: {}}, variants: {svrg: {}}}")
	e.Ran("svrg", 1, invented.Timed(1)...).Samples[0].CPUs = []int{0}
	const want = "Profile quick. One run each. Measured on Abacus, 4 CPUs. " +
		"In full: Abacus, 4 CPUs, 8 GiB, linux/amd64. " +
		"a (synthetic) has n = 100, d = 10, logistic loss, λ = 1/n."
	if got := notesOf(e); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestCaptionSpeaksOnlyOfWhatIsDrawn(t *testing.T) {
	e := withModel(t, "sweep: measured, x: threads, y: speedup}, {sweep: model, x: threads, y: speedup, extra: true")
	files, _ := written(t, e, Options{})
	for name, want := range map[string]bool{"demo-notes.txt": false, "demo-extra-notes.txt": true} {
		if strings.Contains(files[name], "Modelled") != want || strings.Contains(files[name], "Measured") == want ||
			strings.Contains(files[name], "padded") {
			t.Errorf("%s has %q", name, files[name])
		}
	}
}

func TestCaptionKeepsToThreeLinesAndPointsToTheRest(t *testing.T) {
	var said remarks
	for k := range 40 {
		said.add(fmt.Sprint("This is remark number ", k, "."), "")
	}
	for _, width := range []vg.Length{112, 3.3 * vg.Inch, 7 * vg.Inch} {
		o := Options{Width: width, FontSize: 8}
		svg, _, err := render(o.frame("", said, "demo-notes.txt").caption, width, SVG, nil)
		text := string(svg)
		if err != nil || strings.Count(text, "<text") != 3 || !strings.Contains(text, "demo-notes.txt.") ||
			!strings.Contains(text, "number 0.") {
			t.Errorf("got %s and error %v", svg, err)
		}
	}
}

func TestOverlaidMachinesAreNamedOnlyWhereTheyDiffer(t *testing.T) {
	var sources []Source
	for _, name := range []string{"old", "new"} {
		e := invented.New(t, "{data: {a: {}}, variants: {svrg: {}}}")
		e.Manifest.Machine.CPU = name + " CPU"
		e.Ran("svrg", 1, invented.Timed(1)...).Samples[0].CPUs = []int{0}
		sources = append(sources, Source{name, e.Experiment})
	}
	const want = "Profile quick. One run each. old: Measured on old CPU, 4 CPUs. new: Measured on new CPU, 4 CPUs."
	if got := figureRemarks(sources, mainCharts(sources)).caption(); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
