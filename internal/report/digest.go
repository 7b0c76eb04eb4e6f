package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/support/lists"
)

// A point is what a summary says in one clause: the findings of one verdict on the claims of one name.
type point struct {
	name     string
	findings []claims.Finding
	of       int // The findings of that name, whatever their verdicts.
}

// points returns the paper's points of one verdict. A claim that fails goes by its full words, since
// others may share its short name.
func (p *paper) points(verdict claims.Verdict) []point {
	var all []point
	for _, row := range p.Claims {
		name := cmp.Or(row.Short, row.Says)
		if verdict == claims.Fails {
			name = row.Says
		}
		one := lists.FindOrAdd(&all, point{name: name}, func(other point) bool { return other.name == name })
		for _, f := range row.Findings {
			one.of++
			if f.Verdict == verdict {
				one.findings = append(one.findings, f.Finding)
			}
		}
	}
	return slices.DeleteFunc(all, func(one point) bool { return len(one.findings) == 0 })
}

// words names the point. It says so if only some of its tests had this verdict, and can add our figure.
func (p point) words(withFigure bool) string {
	var asides []string
	if len(p.findings) < p.of {
		asides = append(asides, fmt.Sprintf("%d of %d tests", len(p.findings), p.of))
	}
	if ours := p.ours(); withFigure && ours != "" {
		asides = append(asides, "ours: "+ours)
	}
	for _, f := range p.findings {
		if f.DecidedOn != "" {
			asides = lists.AppendNew(asides, "on "+f.DecidedOn)
		}
		if f.OutsideRange != "" {
			asides = lists.AppendNew(asides, f.OutsideRange)
		}
	}
	if asides == nil {
		return p.name
	}
	return p.name + " (" + strings.Join(asides, ", ") + ")"
}

// ours words the range of the findings' medians, or returns "" if none has one.
func (p point) ours() string {
	span := metric.Span{Lo: math.Inf(1), Hi: math.Inf(-1)}
	for _, f := range p.findings {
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

// reasons returns the distinct first reasons of the points' findings.
func reasons(points ...point) []string {
	var all []string
	for _, p := range points {
		for _, f := range p.findings {
			if first, _, _ := strings.Cut(f.Reason, "; "); first != "" {
				all = lists.AppendNew(all, first)
			}
		}
	}
	return all
}

// atMost keeps the first few words, and counts the rest.
func atMost(few int, words []string) []string {
	if len(words) <= few {
		return words
	}
	return append(words[:few:few], fmt.Sprint(len(words)-few, " more"))
}
