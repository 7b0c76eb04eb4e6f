package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/analysis/caveat"
	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/support/lists"
)

// This file groups findings and sums them up, for the screen and the page alike.

// A finding is a verdict with the machine that it comes from.
type finding struct {
	claims.Finding
	Machine string
}

// findings are what one row or one clause is about. The methods that group them keep their order.
type findings []finding

// First stands for all in what they were grouped by.
func (all findings) First() finding { return all[0] }

// ByMachine has a group for each results folder.
func (all findings) ByMachine() []findings {
	return lists.GroupBy(all, func(f finding) string { return f.Machine })
}

// ByClaim has a group for each claim. Machines share one only if their specs word it alike.
func (all findings) ByClaim() []findings {
	return lists.GroupBy(all, func(f finding) [3]string { return [3]string{f.Spec, f.Claim, f.Says} })
}

// A point is what a summary says in one row or clause.
type point struct {
	Name string
	findings
}

// points has one for the claims of each short name. If any of those fails, each goes by its full words.
func (all findings) points() (points []point) {
	short := func(f finding) string { return cmp.Or(f.Short, f.Says) }
	for _, group := range lists.GroupBy(all, short) {
		name := short
		if group.With(claims.Fails) != nil {
			name = func(f finding) string { return f.Says }
		}
		for _, named := range lists.GroupBy(group, name) {
			points = append(points, point{name(named[0]), named})
		}
	}
	return points
}

// Rows returns the points on the experiments, or those on the theorems, for a table. A row also has one spec and
// one figure of the paper, and room for a lone claim's full words.
func (all findings) Rows(theorems bool) (rows []point) {
	chosen := lists.Filter(all, func(f finding) bool { return f.Theorem == theorems })
	for _, group := range lists.GroupBy(chosen, func(f finding) [2]string { return [2]string{f.Spec, f.Paper} }) {
		for _, p := range group.points() {
			if len(p.ByClaim()) == 1 {
				p.Name = p.First().Says
			}
			rows = append(rows, p)
		}
	}
	return rows
}

// With returns those of one verdict.
func (all findings) With(verdict claims.Verdict) findings {
	return lists.Filter(all, func(f finding) bool { return f.Verdict == verdict })
}

// Ours words the range of the medians under each placement, or returns "" if there are none.
func (all findings) Ours() string {
	placed := func(f finding) metric.Placement {
		if f.Placement == metric.Steady {
			return ""
		}
		return f.Placement
	}
	return strings.Join(lists.Collect(lists.GroupBy(all, placed), func(some findings) string {
		if at := placed(some[0]); at != "" && some.medians() != "" {
			var ns metric.Value
			for _, f := range lists.Filter(some, func(f finding) bool { return f.Median != nil }) {
				ns.Reps = append(ns.Reps, metric.Span{Lo: float64(f.Latency), Hi: float64(f.Latency)})
			}
			return fmt.Sprintf("%s on %s CPUs, %v ns", some.medians(), at, ns.Range())
		}
		return some.medians()
	}), "; ")
}

func (all findings) medians() string {
	span := metric.Span{Lo: math.Inf(1), Hi: math.Inf(-1)}
	for _, f := range all {
		if f.Median != nil {
			span.Lo = min(span.Lo, *cmp.Or(f.Median.Lo, new(math.Inf(1))))
			span.Hi = max(span.Hi, *cmp.Or(f.Median.Hi, new(math.Inf(1))))
		}
	}
	if span.Lo > span.Hi {
		return ""
	}
	return span.String()
}

// Test says what the figures are, and what they must be.
func (all findings) Test() string {
	tests := lists.Collect(all, func(f finding) string { return f.Test })
	if len(tests) > 1 {
		return tests[0] + ", or the like"
	}
	return tests[0]
}

// asides returns what must be said of those with a verdict: how many they are, unless all, and what qualifies it.
func (all findings) asides(verdict claims.Verdict) (words []string) {
	some := all.With(verdict)
	if len(some) < len(all) {
		words = append(words, fmt.Sprintf("%d of %d tests", len(some), len(all)))
	}
	for _, f := range some {
		if verdict != claims.NotTestable {
			words = append(words, f.Asides()...)
		}
	}
	return lists.Distinct(words)
}

// reasons returns the first reason of each.
func (all findings) reasons() []string {
	return lists.Collect(all, func(f finding) string {
		first, _, _ := strings.Cut(f.Reason, "; ")
		return first
	})
}

// Qualification words the asides of those with a verdict, their reasons, and where it would turn.
func (all findings) Qualification(verdict claims.Verdict) string {
	some := all.With(verdict)
	turns := lists.Collect(some, func(f finding) string { return f.Turn })
	return strings.Join(slices.Concat(all.asides(verdict), some.reasons(), turns), "; ")
}

// Assumptions returns what their specs say that they rest on.
func (all findings) Assumptions() []string {
	return lists.Collect(all, func(f finding) string { return f.Assumes })
}

// Substitutes names what took the place of real data or a real machine, in any test that could be made.
func (all findings) Substitutes() []string {
	var used caveat.List
	for _, f := range all {
		if f.Verdict != claims.NotTestable {
			used = append(used, f.Caveats.Only(caveat.Substitutes...)...)
		}
	}
	slices.SortFunc(used, func(a, b caveat.Caveat) int { return cmp.Compare(a.Kind, b.Kind) })
	return used.Tags()
}

// tallies counts apart the verdicts on the papers' experiments, on their theorems, and on the specs' own claims.
// Beside a paper's, those are questions and controls, and a no is not a failure.
func (all findings) tallies() (lines []string) {
	asIs := func(v claims.Verdict) string { return string(v) }
	add := func(format string, word func(claims.Verdict) string, match func(finding) bool) {
		some := lists.Filter(all, match)
		counts := lists.Collect(claims.Verdicts, func(v claims.Verdict) string {
			return fmt.Sprint(word(v), " ", len(some.With(v)))
		})
		if some != nil {
			lines = append(lines, fmt.Sprintf(format, strings.Join(counts, ", ")))
		}
	}
	add("Verdicts: %s (the papers' claims)", asIs, func(f finding) bool { return !f.Own && !f.Theorem })
	add("Theorems: %s (counted apart)", asIs, func(f finding) bool { return !f.Own && f.Theorem })
	if own := func(f finding) bool { return f.Own }; lines != nil {
		add("Answers: %s (the specs' own questions and controls)", claims.Verdict.Answer, own)
	} else {
		add("Verdicts: %s (the specs' own claims)", asIs, own)
	}
	return lines
}

// allOf returns the findings of the papers and of the specs' own claims.
func allOf(papers []*paper, own *paper) findings {
	var all findings
	for _, p := range papers {
		all = append(all, p.Findings...)
	}
	return append(all, own.Findings...)
}
