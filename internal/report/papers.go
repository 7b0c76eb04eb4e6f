package report

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/lists"
)

// This file arranges findings by paper. A claim belongs to the paper that its source names.

// A Paper is the claims that one publication makes. The specs' own claims make one without a name.
type Paper struct {
	Name string
	Rows []Row // Those on theorems come last.
}

// Heading names the paper.
func (p Paper) Heading() string {
	if p.Name == "" && p.Rows[0].Question {
		return "The specs' own questions and controls"
	}
	return cmp.Or(p.Name, "The specs' own claims")
}

// Papers judges one folder's experiments. The papers come in the order of their specs' key lead, and the specs' own
// claims last. Within a paper the specs go by name, whenever each was run.
func Papers(experiments []*metric.Experiment) []Paper {
	const unplaced = math.MaxInt - 1
	places, byPaper := map[string]int{"": math.MaxInt}, map[string][]claims.Finding{}
	var names []string
	for _, e := range slices.SortedStableFunc(slices.Values(experiments), byName) {
		for _, f := range claims.Judge(e) {
			name := ""
			if !f.Own {
				name = cmp.Or(authors(f.Source), authors(e.Spec.Origin), e.Spec.Title)
			}
			names, byPaper[name] = lists.AppendNew(names, name), append(byPaper[name], f)
		}
		if name := authors(e.Spec.Origin); name != "" && e.Spec.Lead > 0 {
			places[name] = e.Spec.Lead
		}
	}
	slices.SortStableFunc(names, func(a, b string) int {
		return cmp.Compare(cmp.Or(places[a], unplaced), cmp.Or(places[b], unplaced))
	})

	papers := make([]Paper, len(names))
	for k, name := range names {
		rows := rowsOf(name, byPaper[name])
		for r := range rows {
			rows[r].Question = name == "" && len(names) > 1
		}
		others := lists.Filter(rows, func(r Row) bool { return !r.Theorem() })
		papers[k] = Paper{name, append(others, lists.Filter(rows, Row.Theorem)...)}
	}
	return papers
}

const previewNote = "Results of the quick profile are a preview, on smaller problems than the papers'."

// isPreview reports whether an experiment tests a paper's figure in miniature.
func isPreview(e *metric.Experiment) bool {
	smaller := func(d store.DataUsed) bool { return d.Facts.Rows < d.Facts.PublishedRows }
	return e.Spec.Profile == "quick" && e.Spec.Origin != "" && slices.ContainsFunc(e.Manifest.Data, smaller)
}

var (
	trailingYear = regexp.MustCompile(`\s+\(?\d{4}[a-z]?\)?$`)
	placeInPaper = regexp.MustCompile(`(?i)^(§|(fig(ure)?|sec(tion)?|table|theorem|lemma|eq(uation)?|page|appendix)\b)`)
)

// authors returns the paper that a citation such as "Roe and Doe 2020, Figure 1" names, or "" if it names only a
// place in one.
func authors(citation string) string {
	name, _, _ := strings.Cut(citation, ",")
	name = strings.TrimSpace(name)
	if placeInPaper.MatchString(name) {
		return ""
	}
	return trailingYear.ReplaceAllString(name, "")
}
