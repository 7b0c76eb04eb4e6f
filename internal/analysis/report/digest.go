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

// count words a number of things whose plural ends in s.
func count(n int, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return fmt.Sprint(n, " ", thing)
}

// sentence words the paper's verdicts: the first claims that held, those that failed, and how many are open.
func (p *paper) sentence() string {
	const named = 2
	thats := func(points []point, withFigure bool) string {
		var words []string
		for _, one := range points[:min(named, len(points))] {
			words = append(words, "that "+one.words(withFigure))
		}
		if len(points) <= named {
			return strings.Join(words, " and ")
		}
		return strings.Join(words, ", ") + ", and " + count(len(points)-named, "more point")
	}
	var clauses []string
	held, failed := p.points(claims.Holds), p.points(claims.Fails)
	if len(held) > 0 {
		clauses = append(clauses, "the runs confirm "+thats(held, false))
	}
	if len(failed) > 0 {
		clauses = append(clauses, "the runs refute "+thats(failed, true))
	}

	// A point that held in part has already been given with its count.
	open := slices.DeleteFunc(p.points(claims.Undecided), func(one point) bool {
		return slices.ContainsFunc(held[:min(named, len(held))], func(h point) bool { return h.name == one.name })
	})
	if len(open) > 0 {
		clauses = append(clauses, "it is undecided whether "+open[0].words(false))
		if len(open) > 1 {
			clauses[len(clauses)-1] += ", and so for " + count(len(open)-1, "more point")
		}
	}
	if untested := p.points(claims.NotTestable); len(untested) > 0 {
		why := strings.Join(atMost(named, reasons(untested...)), ", ")
		clauses = append(clauses, count(len(untested), "point")+" could not be tested here ("+why+")")
	}
	text := strings.Join(clauses, "; ") + "."
	return strings.ToUpper(text[:1]) + text[1:]
}
