package report

import (
	"fmt"
	"math"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/support/lists"
)

// A RatioChart sets one folder's times over the base's on a logarithmic axis. Positions are in percent
// of its width, so that the chart follows the page's width and its text keeps its size.
type RatioChart struct {
	Ticks []ratioTick
	Specs []specRatios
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

// Chart lays out the ratios of the later folder of that name.
func (c *Comparison) Chart(results string) RatioChart {
	rows := lists.Filter(c.Benchmarks, func(r benchmarkRatio) bool { return r.Results == results })

	// The axis has 1 in its middle, and reaches an even power of two that covers every ratio, so that it has
	// five round ticks. An interval that goes further is cut at the edge.
	octaves := 2.0
	for _, row := range rows {
		octaves = max(octaves, 2*math.Ceil(math.Abs(math.Log2(row.Ratio))/2))
	}
	at := func(ratio float64) string {
		return fmt.Sprintf("%.1f%%", min(max(50+45*math.Log2(ratio)/octaves, 0), 100))
	}
	var chart RatioChart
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
				e.DataLabel(cell.Data), e.Label(cell), e.PlacedSetting(cell), row.benchmark.what),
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
