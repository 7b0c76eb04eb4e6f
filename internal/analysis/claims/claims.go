// Package claims judges a spec's claims against its records.
package claims

import (
	"fmt"
	"slices"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/record/spec"
)

// Judge returns the findings of all the experiments.
func Judge(experiments ...*metric.Experiment) []Finding {
	findings := []Finding{}
	for _, e := range experiments {
		for _, claim := range e.Spec.Claims {
			for _, data := range claim.Data {
				findings = append(findings, trial{e, claim}.finding(data))
			}
		}
	}
	return findings
}

// A trial is one claim before one experiment's records.
type trial struct {
	e     *metric.Experiment
	claim spec.Claim
}

func (t trial) finding(data string) Finding {
	e, claim := t.e, t.claim
	of := claim.On(data)
	all := t.comparisons(of)
	hardest := t.hardest(all)

	facts := e.Data(data).Facts
	if record := hardest.sides[0].cell.Record; record != nil {
		facts = record.Data
	}
	f := Finding{
		Spec: e.Spec.Name, Profile: e.Spec.Profile, Claim: claim.Name,
		Says: claim.Says, Paper: claim.Paper, Source: claim.Source, Own: claim.Source == "",
		Test:    t.describe(hardest) + " " + t.bounds(),
		DataKey: data, Data: facts.Qualify(e.Spec.DataNamed(data).Label), Kind: facts.Kind, Scale: facts.Scale(),
		Ours: hardest.value.String(), Reps: len(hardest.value.Reps), Verdict: hardest.verdict, Reason: hardest.reason,
		Notes: t.evidence(hardest),
	}
	median, interval, enough := hardest.value.Summary()
	if f.Reps > 0 {
		f.Median = newBounds(median)
	}
	if enough {
		f.Interval = newBounds(interval)
	}
	if metric.Sittings(t.cells(hardest)...) > 1 && of.Metric.Timed() {
		f.Ours += " (several sittings)"
	}
	t.flagCaps(&f, all)
	t.tryOtherChoices(&f, of)
	if lack := t.unmet(all); lack != "" {
		if f.Verdict == NotTestable && f.Reps > 0 {
			lack += "; " + f.Reason
		}
		f.Verdict, f.Reason = NotTestable, lack
	}
	t.noteTurns(&f, of, hardest)
	return f
}

// unmet says which of the claim's needs is not met, or returns "".
func (t trial) unmet(all []comparison) string {
	needs, most, allReal := t.claim.Needs, 0, true
	for _, c := range all {
		for _, s := range c.sides {
			most = max(most, s.cell.Threads)
		}
		for _, s := range slices.Concat(c.sides, c.times) {
			allReal = allReal && t.e.Data(s.cell.Data).Facts.Kind == workload.Real
		}
	}
	switch {
	case needs.CPUs > t.e.Manifest.Machine.CPUs:
		return fmt.Sprintf("needs %d CPUs", needs.CPUs)
	case needs.CPUs > most:
		return fmt.Sprintf("needs a run on %d threads", needs.CPUs)
	case needs.Workers > most:
		return fmt.Sprintf("needs %d workers", needs.Workers)
	case needs.Profile != "" && needs.Profile != t.e.Spec.Profile:
		return "needs the size of the " + needs.Profile + " profile"
	case needs.Real && !allReal:
		return "needs the real data"
	default:
		return ""
	}
}

// cells returns all that a comparison rests on, with the one-thread runs behind its speedups.
func (t trial) cells(c comparison) []*metric.Cell {
	var cells []*metric.Cell
	for _, s := range slices.Concat(c.sides, c.times) {
		cells = append(cells, s.cell)
		if base := t.base(s); base != nil {
			cells = append(cells, base)
		}
	}
	return cells
}

// base returns the one-thread cell to which a side's metric relates it, if any.
func (t trial) base(s side) *metric.Cell {
	switch {
	case s.cell.Skipped != "" || !s.Metric.Scaling():
		return nil
	case s.Metric == spec.SpeedupOverBest:
		return t.e.FastestSerial(s.cell, s.To)
	default:
		return t.e.Serial(s.cell)
	}
}
