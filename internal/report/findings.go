package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/lists"
)

// This file makes one row of each claim's tests, for the screen and the page alike.

// A Row is one claim, with its verdict and its tests.
type Row struct {
	Paper string `json:"paper,omitempty"` // Empty for a spec's own claim.
	Name  string `json:"claim"`
	claims.Conclusion

	Tests    []claims.Finding `json:"-"` // Those that lead come first.
	Question bool             `json:"-"` // It is a spec's own beside a paper's, and a no is not a failure.
}

// rowsOf has a row for the findings of each short name. The specs' own claims share one only within a spec.
func rowsOf(paper string, all []claims.Finding) (rows []Row) {
	for _, tests := range lists.GroupBy(all, func(f claims.Finding) [2]string {
		return [2]string{cmp.Or(paper, f.Spec), cmp.Or(f.Short, f.Says)}
	}) {
		name := cmp.Or(tests[0].Short, tests[0].Says)
		slices.SortStableFunc(tests, claims.ByEvidence)
		rows = append(rows, Row{Paper: paper, Name: name, Conclusion: claims.Conclude(tests), Tests: tests})
	}
	return rows
}

// Words returns those for a verdict in this row.
func (r Row) Words(v claims.Verdict, on claims.Evidence) string {
	if r.Question {
		return v.Answer()
	}
	return on.Word(v)
}

// Outcome words the row's own verdict.
func (r Row) Outcome() string { return r.Words(r.Verdict, r.Evidence) }

// Theorem reports whether the claim is a theorem's bound, and no experiment of the paper.
func (r Row) Theorem() bool { return r.Tests[0].Theorem }

// Basis says what the leading tests rest on or, if there could be none, why not.
func (r Row) Basis() string {
	if r.Verdict == claims.NotTestable {
		reason, _, _ := strings.Cut(r.Leading[0].Reason, "; ")
		return reason
	}
	var words []string
	for _, f := range r.Leading {
		words = append(words, f.Basis...)
	}
	return strings.Join(metric.AtMost(3, lists.Distinct(words)), ", ")
}

// Split says why a claim holds only in part, or returns "". A test outside the paper's range is not counted as met.
func (r Row) Split() string {
	held := lists.Filter(r.Leading, func(f claims.Finding) bool { return f.Verdict == claims.Holds })
	met := lists.Filter(held, func(f claims.Finding) bool { return f.OutsideRange == "" })
	switch {
	case r.Verdict != claims.InPart:
		return ""
	case len(met) == 0:
		return fmt.Sprintf("%s in %d of %d tests", held[0].OutsideRange, len(held), len(r.Leading))
	default:
		return fmt.Sprintf("in %d of %d tests", len(met), len(r.Leading))
	}
}

// Ours words the range of the leading tests' medians under each placement. It is "" if they have none, or are not
// all of one metric.
func (r Row) Ours() string {
	if len(lists.Collect(r.Leading, func(f claims.Finding) spec.Metric { return f.Metric })) > 1 {
		return ""
	}
	measured := lists.Filter(r.Leading, func(f claims.Finding) bool { return f.Median != nil })
	placed := func(f claims.Finding) string {
		if f.Placement == metric.Near || f.Placement == metric.Far {
			return fmt.Sprintf(" on %s CPUs", f.Placement)
		}
		return ""
	}
	return strings.Join(lists.Collect(lists.GroupBy(measured, placed), func(some []claims.Finding) string {
		span := metric.Span{Lo: math.Inf(1), Hi: math.Inf(-1)}
		for _, f := range some {
			span.Lo = min(span.Lo, *cmp.Or(f.Median.Lo, new(math.Inf(1))))
			span.Hi = max(span.Hi, *cmp.Or(f.Median.Hi, new(math.Inf(1))))
		}
		return span.String() + placed(some[0])
	}), "; ")
}
