package report

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/figure"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/support/atomicfile"
	"github.com/vrbench/vrbench/internal/support/table"
	"github.com/vrbench/vrbench/solvers"
)

//go:embed index.html.tmpl
var pageText string

var page = template.Must(template.New("index").Funcs(template.FuncMap{
	"class": func(v claims.Verdict) string { return strings.ReplaceAll(string(v), " ", "-") },
}).Parse(pageText))

// A section is one spec's part of the page. The embedded experiment is the first source's.
type section struct {
	*metric.Experiment
	Figure  template.HTML
	Table   *table.Table
	Caption string
	Runs    []run
}

// A run is what one results folder has of a section.
type run struct {
	figure.Source
	Data, Cells *table.Table
}

// A finding is a verdict with the machine that it comes from.
type finding struct {
	claims.Finding
	Machine string
}

// svgProlog matches an SVG file up to the end of its fixed size. Without that part the picture can stand inline
// and scale with the page.
var svgProlog = regexp.MustCompile(`(?s)^.*?<svg width="[^"]*" height="[^"]*"`)

// WritePage writes index.html in dir, with one section for each group of sources.
func WritePage(dir string, groups [][]figure.Source) error {
	var content struct {
		Tallies  []string
		Findings []finding
		Sections []section
	}
	var all []claims.Finding
	for _, sources := range groups {
		svg, err := figure.Inline(sources)
		if err != nil {
			return err
		}
		inline := svgProlog.ReplaceAll(svg, []byte(`<svg role="img"`))
		s := section{
			Experiment: sources[0].Experiment, Table: figure.Table(sources), Caption: figure.Caption(sources),
			Figure: template.HTML(inline), //nolint:gosec // The SVG writer has escaped all text.
		}

		// The sources share the figure, but each has its own tables and verdicts.
		for _, source := range sources {
			s.Runs = append(s.Runs, run{source, problemTable(source.Experiment), cellTable(source.Experiment)})
			for _, f := range claims.Judge(source.Experiment) {
				all = append(all, f)
				content.Findings = append(content.Findings, finding{f, source.Machine})
			}
		}
		content.Sections = append(content.Sections, s)
	}
	content.Tallies = tallies(all)
	return atomicfile.Write(filepath.Join(dir, "index.html"), func(w io.Writer) error {
		return page.Execute(w, content)
	})
}

// problemTable says which problem was solved on each data set, and what its optimum is.
func problemTable(e *metric.Experiment) *table.Table {
	t := table.New("data", "size", "problem", "optimum", "credit", "digest")
	for _, d := range e.Spec.Data {
		problem, optimum := string(d.Loss), "-"
		if d.Loss != solvers.VertexCover {
			problem += ", λ = " + d.Lambda.String()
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
		shortDigest := facts.Digest[:min(len(facts.Digest), 12)]
		t.Add(e.DataLabel(d.Name), facts.Scale(), problem, optimum, facts.Credit, shortDigest)
	}
	return t
}
