package figure

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/lists"
)

// This file has the performance profile, which is the one chart that spans data sets.

// profileChart returns a panel's profile. Each source has its own best costs, so machines are never compared.
func profileChart(sources []Source, p spec.Panel) *chart {
	first := sources[0]
	sweep := first.Spec.LeadSweep(p.Selection)
	c := &chart{
		subtitle: p.Title, profile: true, logX: true, panel: p, layout: first.Spec, curveAt: map[curveID]int{},
		xWindow: newWindow(p.XRange), yWindow: newWindow(p.YRange),
		xName: "τ: " + first.Name(p.Y[0], sweep.Mode) + " / best", yName: "share solved within τ",
	}

	// Variants may stop at targets of their own, but must be compared at one.
	to := cmp.Or(p.To[0], sweep.Stop.Target())
	for _, s := range sources {
		own := s.Spec.LeadSweep(p.Selection)
		switch {
		case own == nil:
		case own.Mode != sweep.Mode || s.Manifest.MPI != first.Manifest.MPI:
			c.omit(s, "all variants", "it has another clock")
		default:
			for _, s := range s.placements() {
				c.addProfiles(s, p, to)
			}
		}
	}
	c.title = "Performance profile"
	c.splitFacets(c.title)
	c.cut()
	c.relabel()
	return c
}

// A competitor is a variant in one setting, with its cost on each problem.
type competitor struct {
	cell    *metric.Cell // Any of its cells.
	costs   []float64
	judged  bool   // Some cell has a cost, or has failed.
	missing string // Why some cell has not.
}

// addProfiles adds a curve for each of one source's competitors.
func (c *chart) addProfiles(s Source, p spec.Panel, to spec.Target) {
	// A problem that this placement has not timed for all is none of its problems.
	problems := lists.Filter(c.problems(s, p), func(cells []*metric.Cell) bool {
		data := s.DataLabel(cells[0].Data)
		if cells[0].Mode == spec.Measured && len(s.Machines(cells)) > 1 {
			c.omit(s, data, metric.AcrossMachines)
			return false
		}
		for _, cell := range cells {
			if v := s.Measure(cell, p.Y[0], to); v.Placement != "" && len(v.Reps) == 0 {
				c.omit(s, fmt.Sprintf("%s on %s CPUs", data, v.Placement), v.Missing)
				return false
			}
		}
		return true
	})
	for _, cells := range problems {
		c.cells = append(c.cells, cells...)
		if why := s.UnlikeSteps(p.Y[0], cells...); why != "" {
			c.omit(s, "all variants", why)
			return
		}
	}
	c.twice = inTwoSweeps(slices.Concat(problems...))
	all, placed := c.competitors(s, p, problems, to)
	if s.Far() && placed.Placement == "" {
		return
	}
	var judged []*competitor
	var costs [][]float64
	for _, e := range all {
		name := s.Label(e.cell) + " on " + s.Setting(e.cell)
		if !e.judged {
			c.omit(s, name, e.missing)
			continue
		}
		if e.missing != "" {
			unsolved := warning{clause: "where it has no value, %s counts as unsolved", name: name, why: e.missing}
			c.warnings = append(c.warnings, unsolved)
		}
		judged, costs = append(judged, e), append(costs, e.costs)
	}
	title := describeProblems(s, problems)
	for k, steps := range metric.Profiles(costs) {
		line := c.curveFor(title, s, p, judged[k].cell, "to "+metric.TargetName(to))
		for _, step := range steps {
			at := point{x: step.Tau, y: step.Share, lo: step.Share, hi: step.Share}
			line.points = append(line.points, at.on(placed))
		}
	}
}

// problems returns the cells on each of the panel's problems, which are its data sets at each λ and L1 weight,
// if anything was tried there.
func (c *chart) problems(s Source, p spec.Panel) (tried [][]*metric.Cell) {
	problemOf := func(cell *metric.Cell) spec.Cell { return spec.Problem(cell.Cell) }
	for _, data := range p.Data {
		for _, cells := range lists.GroupBy(s.ShownOn(p.Selection, data), problemOf) {
			ran := func(other *metric.Cell) bool {
				return other.Tried() && slices.Contains(p.Sweeps, other.Sweep) &&
					problemOf(other) == problemOf(cells[0])
			}
			if slices.ContainsFunc(cells, ran) || slices.ContainsFunc(s.Cells, ran) {
				tried = append(tried, cells)
			} else {
				c.omit(s, s.DataLabel(data), "nothing ran on it")
			}
		}
	}
	return tried
}

// overBest returns the cost of each cell on a problem. Times from blocks are relative to the fastest cell's in the same
// blocks.
func overBest(s Source, p spec.Panel, cells []*metric.Cell, to spec.Target) map[*metric.Cell]metric.Value {
	costs, best, least := map[*metric.Cell]metric.Value{}, metric.Term{Metric: p.Y[0], To: to}, math.Inf(1)
	for _, cell := range cells {
		costs[cell] = s.Measure(cell, p.Y[0], to)
		if cost := costs[cell].Median().Hi; cost < least && costs[cell].Rounds != nil {
			best.Cell, least = cell, cost
		}
	}
	for cell := range costs {
		if best.Cell != nil {
			costs[cell] = s.Ratio(metric.Term{Cell: cell, Metric: best.Metric, To: to}, best)
		}
	}
	return costs
}

// competitors collects the costs of the panel's cells. A run that missed its target counts as infinitely costly in
// its cell's median, and so does a cell that failed. It also returns the cost of median latency among those that have
// a placement.
func (c *chart) competitors(
	s Source, p spec.Panel, problems [][]*metric.Cell, to spec.Target,
) (all []*competitor, middle metric.Value) {
	costs := map[*metric.Cell]metric.Value{}
	for _, cells := range problems {
		maps.Copy(costs, overBest(s, p, cells, to))
	}
	placed := lists.Filter(slices.Collect(maps.Values(costs)), func(v metric.Value) bool { return v.Latency > 0 })
	if placed != nil {
		slices.SortFunc(placed, func(a, b metric.Value) int { return cmp.Compare(a.Latency, b.Latency) })
		middle = placed[len(placed)/2]
	}
	bySetting := map[spec.Cell]*competitor{}
	for _, variant := range p.Variants {
		for k, cells := range problems {
			for _, cell := range lists.Filter(cells, func(cell *metric.Cell) bool { return cell.Variant == variant }) {
				setting := spec.WithoutProblem(cell.Cell)
				if !c.twice[variant] {
					setting = spec.WithoutSweep(setting)
				}
				if bySetting[setting] == nil {
					unsolved := slices.Repeat([]float64{math.Inf(1)}, len(problems))
					bySetting[setting] = &competitor{cell: cell, costs: unsolved}
					all = append(all, bySetting[setting])
				}
				e, v := bySetting[setting], costs[cell]
				if len(v.Reps) > 0 || cell.Failed {
					e.costs[k], e.judged = v.Median().Hi, true
				} else {
					e.missing = cmp.Or(e.missing, v.Missing)
				}
			}
		}
	}
	return all, middle
}

// describeProblems counts the problems, and those among them that are not on real data.
func describeProblems(s Source, problems [][]*metric.Cell) string {
	words := fmt.Sprint(len(problems), " problems")
	if len(problems) == 1 {
		words = "1 problem"
	}
	generated := 0
	for _, cells := range problems {
		if kind := s.Data(cells[0].Data).Facts.Kind; kind != workload.Real && kind != workload.File {
			generated++
		}
	}
	if generated > 0 && generated == len(problems) {
		words += " on generated data"
	} else if generated > 0 {
		words += fmt.Sprintf(", %d on generated data", generated)
	}
	return words
}

// profileAxes runs τ from 1 to past the last step, with labels at powers of two, and the share from 0 to 1.
func (p panel) profileAxes(tau, share *plot.Axis, lastStep float64) (tauTicks, shareTicks tickChoices) {
	const margin = 0.04
	octaves := 1.1 * math.Log2(lastStep) // So that the last step has a tread.
	if p.xWindow.hi.Fixed {
		octaves = math.Log2(p.xWindow.hi.At)
	}
	octaves = max(octaves, 0.1)
	tau.Min, tau.Max, tau.Scale = math.Exp2(-margin*octaves), math.Exp2(octaves), plot.LogScale{}
	p.xWindow.impose(tau)
	least := math.Ceil(octaves / mostLabels) // Octaves from one label to the next.
	for every := least; every <= 3*least; every++ {
		var ticks plot.ConstantTicks
		for power := 0.0; power <= octaves; power += every {
			if at := math.Exp2(power); at >= tau.Min {
				ticks = append(ticks, numbered(at))
			}
		}
		tauTicks.add(ticks)
	}
	if tauTicks == nil { // The axis ends before 4.
		tauTicks = linearTicks(max(1, tau.Min), tau.Max)
	}
	share.Min, share.Max = -margin, 1+margin
	p.yWindow.impose(share)
	return tauTicks, linearTicks(max(0, share.Min), share.Max)
}

// stairs joins a profile's corners by treads and risers, and runs the last tread on to the right edge.
func stairs(corners []vg.Point, edge vg.Length) []vg.Point {
	var line []vg.Point
	for k, corner := range corners {
		end := max(edge, corner.X)
		if k+1 < len(corners) {
			end = corners[k+1].X
		}
		line = append(line, corner, vg.Point{X: end, Y: corner.Y})
	}
	return line
}
