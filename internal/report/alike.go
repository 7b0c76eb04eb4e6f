package report

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strconv"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/spec"
)

// This file decides what two folders have in common. Times, outcomes, verdicts and overlaid figures all go by it.

// A pair is one spec under one profile in two folders.
type pair struct {
	old, new *metric.Experiment

	// unlike has the names of the data that the two took for other problems, each with the first difference.
	unlike map[string]string
}

func newPair(old, e *metric.Experiment) pair {
	p := pair{old, e, map[string]string{}}
	note := func(data, difference string) {
		if difference != "" && p.unlike[data] == "" {
			p.unlike[data] = difference
		}
	}
	for _, d := range old.Spec.Data {
		if e.Spec.DataNamed(d.Name) == nil {
			continue
		}
		was, is := old.Data(d.Name).Facts, e.Data(d.Name).Facts
		if d.RowsPerWorker > 0 { // These facts follow the most workers, so the size is left to the cells.
			was.Digest, is.Digest = "", ""
		}
		note(d.Name, p.difference(d.Name, was, is))
	}
	for was, is := range p.cells() {
		if was.Record == nil || is.Record == nil {
			continue
		}
		note(is.Data, p.difference(is.Data, was.Record.Data, is.Record.Data))
		note(is.Data, contrast("generator", was.Record.Settings.Generator, is.Record.Settings.Generator))
	}
	return p
}

// pairs returns the experiments that both folders have, by name.
func pairs(base, other Folder) []pair {
	var all []pair
	for _, old := range slices.SortedStableFunc(slices.Values(base.Experiments), byName) {
		if e := other.counterpart(old); e != nil {
			all = append(all, newPair(old, e))
		}
	}
	return all
}

// counterpart returns the folder's experiment of the same spec and profile, or nil.
func (f Folder) counterpart(of *metric.Experiment) *metric.Experiment {
	k := slices.IndexFunc(f.Experiments, func(e *metric.Experiment) bool { return byName(e, of) == 0 })
	if k < 0 {
		return nil
	}
	return f.Experiments[k]
}

// difference words the first thing that sets the two problems on some data apart, or returns "".
func (p pair) difference(data string, was, is workload.Facts) string {
	if was.Kind != "" && is.Kind != "" && was.Kind != is.Kind {
		return contrast("kind", was.Kind, is.Kind)
	}
	a, b := p.old.Spec.DataNamed(data), p.new.Spec.DataNamed(data)
	problem := cmp.Or(
		contrast("loss", a.Loss, b.Loss),
		contrast("λ", a.Lambda.String(), b.Lambda.String()),
		contrast("l1", a.L1.String(), b.L1.String()),
		contrast("standardize", *a.Standardize, *b.Standardize),
		contrast("normalize", *a.Normalize, *b.Normalize),
		contrast("bias", *a.Bias, *b.Bias),
		contrast("positive", fmt.Sprint(a.Positive), fmt.Sprint(b.Positive)),
		contrast("rows for each worker", a.RowsPerWorker, b.RowsPerWorker),
	)
	if was.Digest == "" || is.Digest == "" { // One was never loaded.
		return problem
	}
	size := func(f workload.Facts) string { return workload.Facts{Rows: f.Rows, Features: f.Features}.Scale() }
	return cmp.Or(contrast("size", size(was), size(is)), problem, p.otherRows(a, b, was, is))
}

// otherRows tells apart data of one kind and size. Another draw from one of the catalogue's sets is the same problem.
func (p pair) otherRows(a, b *spec.Data, was, is workload.Facts) string {
	if was.Kind == workload.StandIn || was.Kind == workload.Synthetic {
		skew := func(d *spec.Data) string {
			if d.Skew == nil {
				return "the default"
			}
			return strconv.FormatFloat(*d.Skew, 'g', -1, 64)
		}
		return cmp.Or(contrast("source", was.Name, is.Name),
			contrast("nonzeros", a.Nonzeros, b.Nonzeros), contrast("skew", skew(a), skew(b)))
	}
	drawn := was.Rows < was.PublishedRows || a.Holdout > 0
	switch {
	case was.Kind == workload.Real && drawn && p.old.Spec.Seed != p.new.Spec.Seed:
		return contrast("source", was.Name, is.Name)
	case p.old.Manifest.MPI != p.new.Manifest.MPI: // Ranks digest their shares in another way.
		return contrast("nonzeros", was.Nonzeros, is.Nonzeros)
	case was.Digest != is.Digest:
		return "other content"
	case was.Test.Rows > 0 && is.Test.Rows > 0 && was.Test.Digest != is.Test.Digest:
		return "other test rows"
	default:
		return ""
	}
}

// contrast returns "" for equal values, and otherwise names the later one first.
func contrast[T comparable](what string, was, is T) string {
	if was == is {
		return ""
	}
	return fmt.Sprintf("%s: %v against %v", what, is, was)
}

// cells yields the cells that have one place in both. It goes by place because a cell that failed has no record,
// and so no benchmark's name. Sweeps that only one of them has count as renamed.
func (p pair) cells() iter.Seq2[*metric.Cell, *metric.Cell] {
	byPlace := map[spec.Cell][]*metric.Cell{}
	for _, c := range p.new.Cells {
		place := spec.WithoutSweep(c.Cell)
		byPlace[place] = append(byPlace[place], c)
	}
	return func(yield func(was, is *metric.Cell) bool) {
		for _, was := range p.old.Cells {
			candidates := byPlace[spec.WithoutSweep(was.Cell)]
			k := slices.IndexFunc(candidates, func(c *metric.Cell) bool {
				renamed := p.old.Spec.SweepNamed(c.Sweep) == nil && p.new.Spec.SweepNamed(was.Sweep) == nil
				return (c.Sweep == was.Sweep || renamed) && c.Mode == was.Mode
			})
			if k >= 0 && !yield(was, candidates[k]) {
				return
			}
		}
	}
}

// findings yields the tests of claims that both have.
func (p pair) findings() iter.Seq2[claims.Finding, claims.Finding] {
	return func(yield func(was, is claims.Finding) bool) {
		news := claims.Judge(p.new)
		for _, was := range claims.Judge(p.old) {
			k := slices.IndexFunc(news, func(f claims.Finding) bool {
				return f.Claim == was.Claim && f.DataKey == was.DataKey
			})
			if k >= 0 && !yield(was, news[k]) {
				return
			}
		}
	}
}

// restsOnUnlike reports whether a finding of the later experiment is on unlike data, or divides by what is.
func (p pair) restsOnUnlike(f claims.Finding) bool {
	all := p.new.Spec.Claims
	claim := all[slices.IndexFunc(all, func(c spec.Claim) bool { return c.Name == f.Claim })]
	sides := slices.Concat([]spec.Quantity{{Data: f.DataKey}}, claim.Over, claim.Across)
	if claim.Times != nil {
		sides = append(sides, claim.Times.Of, claim.Times.Over)
	}
	return slices.ContainsFunc(sides, func(q spec.Quantity) bool { return p.unlike[q.Data] != "" })
}
