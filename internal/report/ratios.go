package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/figure"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/internal/support/table"
)

// machinesView is a comparison as the page shows it.
type machinesView struct {
	*Comparison
	Table    *table.Table
	Speedups []*picture
	Charts   []ratioChart // One for each later folder.
}

// A ratioChart sets one folder's times over the base's on a logarithmic axis. Positions are in percent
// of its width, so that the chart follows the page's width and its text keeps its size.
type ratioChart struct {
	folderSummary
	Outcomes  *table.Table
	Omissions *table.Table
	Mean      string
	Ticks     []ratioTick
	Specs     []specRatios
}

type ratioTick struct {
	At    string
	Label string
}

// specRatios is one spec's rows of a chart.
type specRatios struct {
	Name   string
	Differ int
	Rows   []ratioRow
}

type ratioRow struct {
	Label, Ratio, Outcome string
	Differs               bool
	At, From, To          string // From and To are empty without an interval.
}

func newMachinesView(c *Comparison, groups [][]figure.Source) (*machinesView, error) {
	view := &machinesView{Comparison: c, Table: machineTable(c.folders)}
	for _, s := range c.Summaries {
		view.Charts = append(view.Charts, c.chart(s))
	}
	for _, sources := range groups {
		if narrowed := speedupsOnly(Overlays(sources)[0]); narrowed != nil {
			p, err := newPicture(narrowed)
			if err != nil {
				return nil, err
			}
			if p != nil {
				view.Speedups = append(view.Speedups, p)
			}
		}
	}
	return view, nil
}

// speedupsOnly returns the sources with just their first panel of measured speedup against threads or workers.
// It returns nil if there is none, or nothing to overlay.
func speedupsOnly(sources []figure.Source) []figure.Source {
	e, s := sources[0].Experiment, *sources[0].Spec
	k := slices.IndexFunc(s.Panels, func(p spec.Panel) bool {
		mode := s.SweepNamed(p.Sweep).Mode
		measured := mode == spec.Measured || mode == spec.OnCluster && e.Manifest.MPI
		return measured && (p.X == spec.OverThreads || p.X == spec.OverWorkers) && slices.Contains(p.Y, spec.Speedup)
	})
	if k < 0 || len(sources) < 2 {
		return nil
	}
	panel := s.Panels[k]
	panel.Y, panel.Extra = []spec.Metric{spec.Speedup}, false
	s.Panels = []spec.Panel{panel}
	narrowed := slices.Clone(sources)
	narrowed[0].Experiment = &metric.Experiment{Spec: &s, Manifest: e.Manifest, Cells: e.Cells}
	return narrowed
}

// chart lays out the ratios of one later folder.
func (c *Comparison) chart(s folderSummary) ratioChart {
	rows := slices.DeleteFunc(slices.Clone(c.Benchmarks), func(r benchmarkRatio) bool { return r.Results != s.Results })

	// The axis has 1 in its middle, and reaches an even power of two that covers every ratio, so that it has
	// five round ticks. An interval that goes further is cut at the edge.
	octaves := 2.0
	for _, row := range rows {
		octaves = max(octaves, 2*math.Ceil(math.Abs(math.Log2(row.Ratio))/2))
	}
	at := func(ratio float64) string {
		return fmt.Sprintf("%.1f%%", min(max(50+45*math.Log2(ratio)/octaves, 0), 100))
	}
	chart := ratioChart{
		folderSummary: s, Mean: metric.Number(s.GeometricMean),
		Outcomes: c.outcomeTable(s.Results), Omissions: c.omissionTable(s.Results),
	}
	for power := -octaves; power <= octaves; power += octaves / 2 {
		label := metric.Number(math.Exp2(math.Abs(power)))
		if power < 0 {
			label = "1/" + label
		}
		chart.Ticks = append(chart.Ticks, ratioTick{at(math.Exp2(power)), label})
	}

	for _, row := range rows {
		e, cell := row.benchmark.experiment, row.benchmark.cell
		drawn := ratioRow{
			Label: fmt.Sprintf("%s, %s, %s: %s",
				e.DataLabel(cell.Data), e.Label(cell), e.Setting(cell), row.benchmark.what),
			Ratio: row.words(), Outcome: row.outcome(), Differs: row.Differs, At: at(row.Ratio),
		}
		if row.Interval != nil {
			drawn.From, drawn.To = at(*row.Interval.Lo), at(*row.Interval.Hi)
		}
		group := lists.FindOrAdd(&chart.Specs, specRatios{Name: e.Spec.Name}, func(r specRatios) bool {
			return r.Name == e.Spec.Name
		})
		group.Rows = append(group.Rows, drawn)
		if row.Differs {
			group.Differ++
		}
	}
	return chart
}
