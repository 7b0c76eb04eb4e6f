package harness

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/lists"
)

// This file fits a plan's work to the verdicts that it can give.

// isSpeedup reports whether a test is of a paper's claim that needs several CPUs.
func isSpeedup(t claims.Test) bool { return t.Claim.Source != "" && t.Claim.Needs.CPUs >= 2 }

// trim takes from a plan the repetitions that no verdict needs, and the cells that were not asked for. The others
// keep their settings, and so a whole run finds their records.
func (c *setup) trim(p *plan) {
	deciding := map[spec.Cell]bool{}
	for _, test := range claims.Tests(metric.Planned(p.spec, p.manifest()), c.onlySpeedups) {
		if c.onlySpeedups && !isSpeedup(test) {
			continue
		}
		if c.onlySpeedups {
			p.speedups = append(p.speedups, test)
		}
		for _, at := range test.Cells {
			deciding[at] = true
		}
	}
	for _, at := range p.cells() {
		switch {
		case at.Skipped != "":
		case !p.Part.Has(at.Cell), c.onlySpeedups && !deciding[at.Cell]:
			at.skip(store.NotRun)
		case !deciding[at.Cell] && p.spec.FigureReps > 0 && c.Reps == 0:
			at.Reps = min(at.Reps, p.spec.FigureReps)
		}
	}
}

// forecast prints how many speedup tests can be decided, why the others cannot, and how to get the data that they
// lack. It returns the plans that decide any.
func (c *setup) forecast(plans []*plan) (deciding []*plan, err error) {
	type cause struct{ spec, claim, obstacle string }
	var causes []cause
	var missing []string
	data := map[cause][]string{}
	tests, decidable := 0, 0
	for _, p := range plans {
		for _, test := range p.speedups {
			tests++
			if test.Obstacle == "" {
				decidable++
				deciding = lists.AppendNew(deciding, p)
				continue
			}
			why := cause{p.Name, test.Claim.Name, test.Obstacle}
			causes = lists.AppendNew(causes, why)
			data[why] = append(data[why], test.Data)
			for _, g := range p.groups {
				if g.origin.Missing && slices.Contains(test.Substitutes, g.data) {
					missing = lists.AppendNew(missing, g.origin.Entry.Name)
				}
			}
		}
	}
	if tests == 0 {
		return nil, errors.New("nothing to decide: no claim of these specs has a source and needs 2 or more cpus")
	}

	fmt.Fprintf(c.Summary, "Speedup tests that can be decided here: %d of %d. Physical cores of one kind: %d.\n",
		decidable, tests, c.machine.LikeCores())
	for _, why := range causes {
		fmt.Fprintf(c.Summary, "  %s, %s on %s: %s\n", why.spec, why.claim, strings.Join(data[why], ", "), why.obstacle)
	}
	if missing != nil {
		fmt.Fprintf(c.Summary, "`vrbench data fetch %s` downloads the real data.\n", strings.Join(missing, " "))
	}
	if deciding == nil {
		fmt.Fprintln(c.Summary, "So there is nothing to run.")
	}
	return deciding, nil
}
