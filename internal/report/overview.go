package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/support/lists"
)

// This file makes the short table with which the page opens each paper.

// An overview is what one machine found of a paper.
type overview struct {
	Machine     string
	Rows        []overviewRow
	Theorems    []overviewRow // They are no experiments of the paper, and stand apart.
	Assumptions []string
}

// An overviewRow sums up one claim, or those of a spec that share a short name.
type overviewRow struct {
	Claim, Spec  string
	Paper, Place string // What the paper reports, and where.
	Ours, Test   string // The range of our medians, and what they are.
	Verdicts     []overviewVerdict
}

// An overviewVerdict is one that some of a row's tests had.
type overviewVerdict struct {
	Verdict claims.Verdict
	Where   string // Which tests had it, unless all did, and why.
}

// overview takes a paper with the findings of one machine. A claim that fails anywhere has a row to itself.
func (p *paper) overview(machine string) overview {
	type name struct{ spec, words, paper string }
	var names []name
	groups := map[name][]*claimRow{}
	for _, row := range p.Claims {
		n := name{row.Spec, cmp.Or(row.Short, row.Says), row.Paper}
		if slices.ContainsFunc(row.Findings, func(f finding) bool { return f.Verdict == claims.Fails }) {
			n.words = row.Says
		}
		names, groups[n] = lists.AppendNew(names, n), append(groups[n], row)
	}
	o := overview{Machine: machine}
	for _, n := range names {
		first, row := groups[n][0], newOverviewRow(n.words, groups[n])
		if first.Findings[0].Theorem {
			o.Theorems = append(o.Theorems, row)
		} else {
			o.Rows = append(o.Rows, row)
		}
		if first.assumes != "" {
			o.Assumptions = lists.AppendNew(o.Assumptions, first.assumes)
		}
	}
	return o
}

func newOverviewRow(claim string, rows []*claimRow) overviewRow {
	findings := findingsOf(rows...)
	if len(rows) == 1 { // Here there is room for its full words.
		claim = rows[0].Says
	} else if first, size := utf8.DecodeRuneInString(claim); claim != rows[0].Says && first < unicode.MaxASCII {
		claim = string(unicode.ToUpper(first)) + claim[size:]
	}
	row := overviewRow{
		Claim: claim, Spec: rows[0].Spec, Ours: point{findings: findings}.ours(),
		Paper: rows[0].Paper, Test: briefTest(findings),
		Place: strings.Join(distinct(findings, func(f claims.Finding) string { return placeOf(f.Source) }), "; "),
	}
	for _, verdict := range claims.Verdicts {
		some := slices.DeleteFunc(slices.Clone(findings), func(f claims.Finding) bool { return f.Verdict != verdict })
		if len(some) == 0 {
			continue
		}
		var words []string
		switch {
		case len(some) == len(findings):
		case len(rows) == 1 && len(some) <= 2:
			data := distinct(some, func(f claims.Finding) string { return f.Data })
			words = append(words, "on "+metric.Enumerate(data))
		default:
			words = append(words, fmt.Sprintf("in %d of %d tests", len(some), len(findings)))
		}
		words = append(words, reasons(point{findings: some})...)
		if verdict != claims.NotTestable {
			for _, f := range some {
				for _, aside := range f.Asides() {
					words = lists.AppendNew(words, aside)
				}
			}
		}
		words = append(words, distinct(some, func(f claims.Finding) string { return f.Brief.Turn })...)
		row.Verdicts = append(row.Verdicts, overviewVerdict{verdict, strings.Join(words, "; ")})
	}
	return row
}

// distinct returns the different words that the findings have for something.
func distinct(findings []claims.Finding, words func(claims.Finding) string) (all []string) {
	for _, f := range findings {
		if words(f) != "" {
			all = lists.AppendNew(all, words(f))
		}
	}
	return all
}

// briefTest says what the findings' figures are, and what they must be. It names a ratio's sides if all share them.
func briefTest(findings []claims.Finding) string {
	words := metric.Enumerate(distinct(findings, func(f claims.Finding) string { return f.Brief.Metric }))
	if on := distinct(findings, func(f claims.Finding) string { return f.Brief.On }); on != nil {
		words += " on " + metric.Enumerate(on)
	}
	switch ratios := distinct(findings, func(f claims.Finding) string { return f.Brief.Ratio }); {
	case len(ratios) == 1:
		words += ", " + ratios[0]
	case len(ratios) > 1:
		words += ", over the closest rival's"
	}
	bounds := metric.Enumerate(distinct(findings, func(f claims.Finding) string { return f.Brief.Bounds }))
	return words + "; must be " + strings.ReplaceAll(bounds, " ", "\u00a0")
}

// placeOf returns what a citation says beyond the paper's name.
func placeOf(citation string) string {
	if authors(citation) == "" {
		return citation
	}
	_, place, _ := strings.Cut(citation, ",")
	return strings.TrimSpace(place)
}
