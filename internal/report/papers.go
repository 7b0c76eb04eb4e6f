package report

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/figure"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/lists"
)

// This file arranges findings by paper. A claim belongs to the paper that its source names, and a figure to
// the one that its spec's origin names. The spec with the key lead gives a paper its figure and its place.

// A paper is the claims that one publication makes. The specs' own claims make one without a name.
type paper struct {
	Name     string
	Findings findings        // Those of the lead come first.
	lead     []figure.Source // Nil if none of its specs has a figure.
	place    int
}

// Heading names the paper.
func (p *paper) Heading() string { return cmp.Or(p.Name, "The specs' own claims") }

// arrange judges the groups, each of which is one spec's sources, and returns the papers in order.
func arrange(groups [][]figure.Source) (papers []*paper, own *paper) {
	const unplaced = math.MaxInt
	own = &paper{}
	named := func(name string) *paper {
		return *lists.FindOrAdd(&papers, &paper{Name: name, place: unplaced}, func(p *paper) bool {
			return p.Name == name
		})
	}

	// The leads come first. Without one, a paper's first figure serves.
	place := func(sources []figure.Source) int { return cmp.Or(sources[0].Spec.Lead, unplaced) }
	byPlace := func(a, b []figure.Source) int { return cmp.Compare(place(a), place(b)) }
	for _, sources := range slices.SortedStableFunc(slices.Values(groups), byPlace) {
		s := sources[0].Spec
		for _, source := range sources {
			for _, f := range claims.Judge(source.Experiment) {
				p := own
				if !f.Own {
					p = named(cmp.Or(authors(f.Source), authors(s.Origin), s.Title))
				}
				p.Findings = append(p.Findings, finding{f, source.Machine})
			}
		}
		if authors(s.Origin) != "" && len(s.Panels) > 0 {
			if p := named(authors(s.Origin)); p.lead == nil {
				p.lead, p.place = sources, place(sources)
			}
		}
	}
	papers = lists.Filter(papers, func(p *paper) bool { return p.Findings != nil })
	slices.SortStableFunc(papers, func(a, b *paper) int { return cmp.Compare(a.place, b.place) })
	return papers, own
}

// alone returns one folder's experiments as groups.
func alone(all []*metric.Experiment) [][]figure.Source { return BySpec([]Folder{{Experiments: all}}) }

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

// Places returns what the findings' sources say beyond the paper's name.
func (all findings) Places() string {
	return strings.Join(lists.Collect(all, func(f finding) string {
		if authors(f.Source) == "" {
			return f.Source
		}
		_, place, _ := strings.Cut(f.Source, ",")
		return strings.TrimSpace(place)
	}), "; ")
}
