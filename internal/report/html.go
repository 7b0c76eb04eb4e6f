package report

import (
	"bytes"
	"cmp"
	"embed"
	"fmt"
	"html/template"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/figure"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/support/atomicfile"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/internal/support/table"
	"github.com/vrbench/vrbench/solvers"
)

var (
	//go:embed page/*.tmpl
	pageTemplates embed.FS
	//go:embed page/style.css
	pageStyle string
	//go:embed page/script.js
	pageScript string
)

// signs tell verdicts apart without colour.
var signs = map[claims.Verdict]string{
	claims.Holds: "✓", claims.InPart: "◐", claims.Fails: "✗", claims.Undecided: "?", claims.NotTestable: "–",
}

var pageTemplate = template.Must(template.New("index.html.tmpl").Funcs(template.FuncMap{
	"class":  func(v claims.Verdict) string { return strings.ReplaceAll(string(v), " ", "-") },
	"sign":   func(v claims.Verdict) string { return signs[v] },
	"join":   func(words []string) string { return strings.Join(words, ", ") },
	"svg":    inline,
	"style":  func() template.CSS { return template.CSS(pageStyle) },
	"script": func() template.JS { return template.JS(pageScript) },
}).ParseFS(pageTemplates, "page/*.tmpl"))

// Page is the report: one HTML file that needs no other, and links to any files of its figures.
type Page struct {
	Groups [][]figure.Source // For each spec, its sources.

	// Machines is set if there are several folders. The page then opens with it, and has all their experiments
	// in place of Groups.
	Machines *Comparison
}

// pageContent is what the template gets.
type pageContent struct {
	Preview  string // Empty unless some experiment is one.
	Machines *Comparison
	Sittings []sitting
	Verdicts []verdicts
	Sections []section
}

// A sitting is the experiments of a folder that have one profile, machine and build.
type sitting struct {
	Folder, Profile, Machine, Build string
	Days                            string
	Specs                           []string
}

// verdicts are those of one results folder.
type verdicts struct {
	Folder string
	Papers []Paper
}

// A section is one spec's part of the page, or one of several if its sources cannot share a figure.
// The embedded experiment is the first source's.
type section struct {
	*metric.Experiment
	ID, Of        string
	Figure, Extra *figure.Picture
	Table         *table.Table
	Runs          []run
	Files         []string // Those of its figures, beside the page.
}

// A run is what one results folder has of a section.
type run struct {
	figure.Source
	Data, Cells *table.Table
}

// Write writes the page to a file.
func (p Page) Write(path string) error {
	content, err := p.content()
	if err != nil {
		return err
	}
	return content.write(path)
}

func (p Page) content() (*pageContent, error) {
	content := &pageContent{Machines: p.Machines}
	if p.Machines != nil {
		p.Groups = BySpec(p.Machines.folders)
	}
	folderOf := func(s figure.Source) string { return s.Machine }
	for _, sources := range lists.GroupBy(slices.Concat(p.Groups...), folderOf) {
		all := lists.Collect(sources, func(s figure.Source) *metric.Experiment { return s.Experiment })
		content.Sittings = append(content.Sittings, sittings(sources[0].Machine, all)...)
		if papers := Papers(all); len(papers) > 0 {
			content.Verdicts = append(content.Verdicts, verdicts{sources[0].Machine, papers})
		}
	}
	for _, sources := range p.Groups {
		for k, overlay := range Overlays(sources) {
			s, err := newSection(overlay)
			if err != nil {
				return nil, err
			}
			if k > 0 {
				s.ID += fmt.Sprint("~", k+1)
			}
			content.Sections = append(content.Sections, s)
			if isPreview(s.Experiment) {
				content.Preview = previewNote
			}
		}
	}
	return content, nil
}

func (content *pageContent) write(path string) error {
	var text bytes.Buffer
	if err := pageTemplate.Execute(&text, content); err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, blankControls(text.Bytes()))
}

// namesOf names the sources' folders. It returns "" if there is only one folder.
func namesOf(sources []figure.Source) string {
	return metric.Enumerate(lists.Collect(sources, func(s figure.Source) string { return s.Machine }))
}

// sittings says what a folder's experiments ran on, and when.
func sittings(folder string, all []*metric.Experiment) (found []sitting) {
	describe := func(e *metric.Experiment) [3]string {
		machines := lists.Collect(e.Machines(e.Cells), machine.Info.String)
		on := cmp.Or(strings.Join(machines, "; "), e.Manifest.Machine.Node().String())
		return [3]string{e.Spec.Profile, on, e.Manifest.Build.Version}
	}
	for _, alike := range lists.GroupBy(all, describe) {
		about := describe(alike[0])
		days := lists.Collect(alike, func(e *metric.Experiment) string {
			return e.Manifest.Written.Format(time.DateOnly)
		})
		found = append(found, sitting{
			Folder: folder, Profile: about[0], Machine: about[1], Build: about[2],
			Days:  strings.Join(lists.Distinct([]string{slices.Min(days), slices.Max(days)}), " to "),
			Specs: lists.Collect(alike, func(e *metric.Experiment) string { return e.Spec.Name }),
		})
	}
	return found
}

// newSection draws the figure that the sources share. Each has its own tables.
func newSection(sources []figure.Source) (s section, err error) {
	s = section{
		Experiment: sources[0].Experiment, Table: figure.Table(sources),
		ID: sources[0].Spec.Name, Of: namesOf(sources),
	}
	s.Figure, s.Extra, err = figure.Inline(sources)
	for _, source := range sources {
		s.Runs = append(s.Runs, run{source, problemTable(source.Experiment), cellTable(source.Experiment)})
	}
	return s, err
}

// svgProlog matches an SVG file up to the end of its fixed size. Without that part the picture can stand inline
// and scale with the page.
var svgProlog = regexp.MustCompile(`(?s)^.*?<svg width="([\d.]+)[^"]*" height="[^"]*"`)

// inline passes the width on to the style sheet, which gives the text of all figures one size.
func inline(svg []byte) template.HTML {
	svg = svgProlog.ReplaceAll(svg, []byte(`<svg role="img" style="--points:$1"`))
	return template.HTML(svg) // The SVG writer has escaped all text.
}

// problemTable says which problem was solved on each data set, and what its optimum is.
func problemTable(e *metric.Experiment) *table.Table {
	t := table.New("data", "size", "problem", "optimum", "credit", "digest")
	for _, d := range e.Spec.Data {
		problem, optimum := string(d.Loss), "-"
		if d.Loss != solvers.VertexCover {
			problem += ", λ = " + d.Lambda.String()
		}
		if *d.L1 != (workload.L1{}) {
			problem += ", l1 = " + d.L1.String()
		}
		if *d.Standardize {
			problem += ", standardised"
		}
		if *d.Normalize {
			problem += ", unit rows"
		}

		// The optimum comes from a cell that ran on the very data that the row describes.
		facts := e.Data(d.Name).Facts
		ranOnIt := func(c *metric.Cell) bool { return c.Data == d.Name && c.Skipped == "" && c.Record.Data == facts }
		if k := slices.IndexFunc(e.Cells, ranOnIt); k >= 0 {
			optimum = fmt.Sprintf("%.14g", e.Cells[k].Record.Optimum.Value)
		}
		if facts.Test.Rows > 0 {
			problem += ", tested on " + facts.Test.String()
		}
		shortDigest := facts.Digest[:min(len(facts.Digest), 12)]
		t.Add(e.DataLabel(d.Name), facts.Scale(), problem, optimum, facts.Credit, shortDigest)
	}
	return t
}
