package report

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/experiments"
	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/figure"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/lists"
)

// This file arranges findings by paper. A claim belongs to the paper that its source names, and a figure to
// the one that its spec's origin names. The spec with the key lead gives a paper its figure and its place.

// A paper is the claims that one publication makes. The specs' own claims make one without a name.
type paper struct {
	Name   string
	Claims []*claimRow     // Those of the lead come first.
	lead   []figure.Source // Nil if none of its specs has a figure.
	place  int
}

// A claimRow is one claim with its findings, by machine and then by data set.
type claimRow struct {
	spec.Claim
	Spec     string
	Findings []finding
	assumes  string // What its spec says that it rests on.
}

// A finding is a verdict with the machine that it comes from.
type finding struct {
	claims.Finding
	Machine string
}

// arrange judges the groups, each of which is one spec's sources, and returns the papers in order.
func arrange(groups [][]figure.Source) (papers []*paper, own *paper) {
	const unplaced = math.MaxInt
	own = &paper{}
	named := func(name string) *paper {
		return *lists.FindOrAdd(&papers, &paper{Name: name, place: unplaced}, func(p *paper) bool {
			return p.Name == name
		})
	}
	for _, sources := range groups {
		s := sources[0].Spec
		builtIn := builtInLike(s)
		for _, row := range claimRows(sources, builtIn) {
			p := own
			if row.Source != "" {
				p = named(cmp.Or(authors(row.Source), authors(s.Origin), s.Title, s.Name))
			}
			p.Claims = append(p.Claims, row)
		}

		// Without a lead, a paper's first figure serves.
		if authors(s.Origin) != "" && len(s.Panels) > 0 {
			p, place := named(authors(s.Origin)), cmp.Or(s.Lead, builtIn.Lead, unplaced)
			if p.lead == nil || place < p.place {
				p.lead, p.place = sources, place
			}
		}
	}
	papers = slices.DeleteFunc(papers, func(p *paper) bool { return len(p.Claims) == 0 })
	for _, p := range papers {
		p.putLeadFirst()
	}
	slices.SortStableFunc(papers, func(a, b *paper) int { return cmp.Compare(a.place, b.place) })
	return papers, own
}

// alone returns one folder's experiments as groups.
func alone(all []*metric.Experiment) [][]figure.Source {
	var groups [][]figure.Source
	for _, e := range all {
		groups = append(groups, []figure.Source{{Experiment: e}})
	}
	return groups
}

func (p *paper) putLeadFirst() {
	ofLead := func(row *claimRow) bool { return p.lead != nil && row.Spec == p.lead[0].Spec.Name }
	rest := slices.DeleteFunc(slices.Clone(p.Claims), ofLead)
	first := slices.DeleteFunc(p.Claims, func(row *claimRow) bool { return !ofLead(row) })
	p.Claims = slices.Concat(first, rest)
}

// claimRows judges one spec's sources. Machines share a row only if their specs word the claim alike.
func claimRows(sources []figure.Source, builtIn *spec.Spec) []*claimRow {
	var rows []*claimRow
	for _, source := range sources {
		for _, f := range claims.Judge(source.Experiment) {
			isIt := func(c spec.Claim) bool { return c.Name == f.Claim && c.Says == f.Says }
			claim := source.Spec.Claims[slices.IndexFunc(source.Spec.Claims, isIt)]
			fresh := &claimRow{Claim: borrow(claim, source.Spec, builtIn), Spec: f.Spec, assumes: source.Spec.Assumes}
			row := *lists.FindOrAdd(&rows, fresh, func(row *claimRow) bool { return isIt(row.Claim) })
			f.Own = row.Source == ""
			row.Findings = append(row.Findings, finding{f, source.Machine})
		}
	}
	return rows
}

// borrow completes a claim of s from the built-in one of its name. It takes the short name only for the same
// words, and the source only if s gives none at all, as the specs of the first release did not.
func borrow(claim spec.Claim, s, builtIn *spec.Spec) spec.Claim {
	k := slices.IndexFunc(builtIn.Claims, func(c spec.Claim) bool { return c.Name == claim.Name })
	if k < 0 {
		return claim
	}
	if builtIn.Claims[k].Says == claim.Says {
		claim.Short = cmp.Or(claim.Short, builtIn.Claims[k].Short)
	}
	if !slices.ContainsFunc(s.Claims, func(c spec.Claim) bool { return c.Source != "" }) {
		claim.Source = builtIn.Claims[k].Source
	}
	return claim
}

// builtInLike returns the built-in spec of the same name and origin, or an empty one. Results keep the text of
// the spec that made them, so older ones borrow their lead, sources and short names from it.
func builtInLike(s *spec.Spec) *spec.Spec {
	file := s.Name + ".yaml"
	text, err := experiments.Specs.ReadFile(file)
	if err != nil {
		return &spec.Spec{}
	}
	builtIn, err := spec.Parse(string(text), file, s.Profile)
	if err != nil || builtIn.Origin != s.Origin {
		return &spec.Spec{}
	}
	return builtIn
}

const (
	previewNote     = "This is a preview, on smaller problems than the papers'. The paper profile has their sizes."
	partPreviewNote = "Results of the quick profile are a preview, on smaller problems than the papers'."
)

// isPreview reports whether an experiment tests a paper of ours in miniature.
func isPreview(e *metric.Experiment) bool {
	return e.Spec.Profile == "quick" && len(e.Spec.Claims) > 0 && builtInLike(e.Spec).Origin != ""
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

// findingsOf returns all the findings of some claims.
func findingsOf(rows ...*claimRow) []claims.Finding {
	var all []claims.Finding
	for _, row := range rows {
		for _, f := range row.Findings {
			all = append(all, f.Finding)
		}
	}
	return all
}

// RestsOn returns what any of the claim's findings rests on.
func (r *claimRow) RestsOn() []claims.Basis { return basesOf(findingsOf(r)) }

// RestsOn returns what the verdicts that were reached rest on.
func (p *paper) RestsOn() []claims.Basis {
	untested := func(f claims.Finding) bool { return f.Verdict == claims.NotTestable }
	return basesOf(slices.DeleteFunc(findingsOf(p.Claims...), untested))
}

func basesOf(findings []claims.Finding) []claims.Basis {
	return slices.DeleteFunc(slices.Clone(claims.Bases), func(b claims.Basis) bool {
		return !slices.ContainsFunc(findings, func(f claims.Finding) bool { return slices.Contains(f.RestsOn, b) })
	})
}

// ByMachine splits the claim's findings, of which those of one machine are neighbours.
func (r *claimRow) ByMachine() [][]finding {
	var split [][]finding
	for k, f := range r.Findings {
		if k == 0 || f.Machine != r.Findings[k-1].Machine {
			split = append(split, nil)
		}
		split[len(split)-1] = append(split[len(split)-1], f)
	}
	return split
}

// on returns the paper with only one machine's findings.
func (p *paper) on(machine string) *paper {
	narrowed := &paper{Name: p.Name}
	for _, row := range p.Claims {
		for _, findings := range row.ByMachine() {
			if findings[0].Machine == machine {
				narrowed.Claims = append(narrowed.Claims, &claimRow{row.Claim, row.Spec, findings, row.assumes})
			}
		}
	}
	return narrowed
}
