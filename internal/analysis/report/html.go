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

type finding struct {
	claims.Finding
	Machine string
}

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
		s := section{
			Experiment: sources[0].Experiment, Table: figure.Table(sources), Caption: figure.Caption(sources),
			Figure: template.HTML(svgProlog.ReplaceAll(svg, []byte(`<svg role="img"`))), //nolint:gosec // The SVG writer has escaped all text.
		}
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
	return atomicfile.Write(filepath.Join(dir, "index.html"), func(w io.Writer) error { return page.Execute(w, content) })
}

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
		facts := e.Data(d.Name).Facts
		if k := slices.IndexFunc(e.Cells, func(c *metric.Cell) bool { return c.Data == d.Name && c.Skipped == "" && c.Record.Data == facts }); k >= 0 {
			optimum = fmt.Sprintf("%.14g", e.Cells[k].Record.Optimum.Value)
		}
		t.Add(e.DataLabel(d.Name), facts.Scale(), problem, optimum, facts.Credit, facts.Digest[:min(len(facts.Digest), 12)])
	}
	return t
}
