// Package table writes rows of text for a terminal, Markdown, LaTeX and CSV, so that text stays text in each.
package table

import (
	"bytes"
	"encoding/csv"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/renderer"
	"github.com/olekukonko/tablewriter/tw"

	"github.com/vrbench/vrbench/internal/support/latex"
)

// Table has as many cells in each row as in its header.
type Table struct {
	Header []string
	Rows   [][]string
	Note   string      // A sentence to stand under it in a document: in Markdown and LaTeX.
	Forms  latex.Forms // For the labels in its cells.

	// Groups, if not nil, has a title above each column's own. Neighbours with the same title share it,
	// and the first columns, which name the rows, have none.
	Groups []string
	Bold   map[Spot]bool
}

// A Spot is the place of a cell in Rows.
type Spot struct{ Row, Column int }

// IsBold reports whether a cell is.
func (t *Table) IsBold(row, column int) bool { return t.Bold[Spot{row, column}] }

// Titles returns the header, with each column's group before its own title.
func (t *Table) Titles() []string {
	titles := slices.Clone(t.Header)
	for k, group := range t.Groups {
		if group != "" {
			titles[k] = group + ": " + titles[k]
		}
	}
	return titles
}

// New returns a table without rows.
func New(header ...string) *Table { return &Table{Header: header} }

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

// Escaped returns the header and then the rows, with each cell on one line and passed through escape.
func (t *Table) Escaped(escape func(string) string) [][]string {
	var all [][]string
	for _, row := range append([][]string{t.Titles()}, t.Rows...) {
		cells := make([]string, len(row))
		for k, cell := range row {
			cells[k] = escape(OneLine(cell))
		}
		all = append(all, cells)
	}
	return all
}

// Print writes the table for a terminal, wrapping cells that are wider than width.
// There is no frame, and no line between columns. The header keeps its case.
func (t *Table) Print(w io.Writer, width int) error {
	out := tablewriter.NewTable(w,
		tablewriter.WithRenderer(renderer.NewBlueprint(tw.Rendition{
			Borders: tw.BorderNone, Symbols: tw.NewSymbols(tw.StyleLight),
			Settings: tw.Settings{Separators: tw.Separators{BetweenColumns: tw.Off}},
		})),
		tablewriter.WithHeaderAutoFormat(tw.Off), tablewriter.WithHeaderAlignment(tw.AlignLeft),
		tablewriter.WithRowAlignment(tw.AlignLeft), tablewriter.WithRowAutoWrap(tw.WrapNormal),
		tablewriter.WithRowMaxWidth(width),
	)
	rows := t.Escaped(strings.TrimSpace)
	out.Header(rows[0])
	if err := out.Bulk(rows[1:]); err != nil {
		return err
	}
	return out.Render()
}

// Markdown returns the table as GitHub writes one.
func (t *Table) Markdown() []byte {
	var out bytes.Buffer
	for k, row := range t.Escaped(escapeMarkdown) {
		for column, cell := range row {
			if t.IsBold(k-1, column) {
				row[column] = "**" + cell + "**"
			}
		}
		out.WriteString("| " + strings.Join(row, " | ") + " |\n")
		if k == 0 {
			out.WriteString(strings.Repeat("|---", len(row)) + "|\n")
		}
	}
	if t.Note != "" {
		out.WriteString("\n" + escapeMarkdown(OneLine(t.Note)) + "\n")
	}
	return out.Bytes()
}

// CSV returns the table with an apostrophe before any text that a spreadsheet would take for a formula.
func (t *Table) CSV() []byte {
	var out bytes.Buffer
	_ = csv.NewWriter(&out).WriteAll(t.Escaped(escapeFormula)) // A buffer cannot fail.
	return out.Bytes()
}

var (
	formulaStart = regexp.MustCompile(`^[-+=@－＋＝＠].`) // Some spreadsheets take the wide forms too.
	// decimal is what every spreadsheet reads as a number. Go's parser takes more, such as +Inf and -0x1p3.
	decimal = regexp.MustCompile(`^[-+](\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)
)

// escapeFormula leaves a signed number and a lone sign as they are.
func escapeFormula(cell string) string {
	if formulaStart.MatchString(cell) && !decimal.MatchString(cell) {
		return "'" + cell
	}
	return cell
}
