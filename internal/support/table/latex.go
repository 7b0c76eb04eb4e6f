package table

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// LaTeX returns the table as a tabular environment, and the characters that it could not spell.
// One without groups needs no package. One with groups is for a paper: it needs booktabs and graphicx, wraps its
// groups at about so many characters, and shrinks if it is still wider than the line.
func (t *Table) LaTeX(width int) (tex []byte, lacking []rune) {
	escape := func(text string) string {
		escaped, more := t.Forms.Escape(OneLine(text))
		lacking = append(lacking, more...)
		return escaped
	}
	var out bytes.Buffer
	if t.Groups == nil {
		t.writePlain(&out, escape)
	} else {
		t.writeBooktabs(&out, escape, t.Wrapped(width))
	}
	if t.Note != "" {
		out.WriteString(`\par\smallskip{\footnotesize ` + escape(t.Note) + "\\par}\n")
	}
	return out.Bytes(), lacking
}

func (t *Table) writePlain(out *bytes.Buffer, escape func(string) string) {
	out.WriteString(`\begin{tabular}{` + strings.Repeat("l", len(t.Header)) + "}\n\\hline\n")
	for k, row := range t.Escaped(escape) {
		writeRow(out, row)
		// A rule follows the header and the last row.
		if k == 0 || k == len(t.Rows) {
			out.WriteString("\\hline\n")
		}
	}
	out.WriteString("\\end{tabular}\n")
}

func writeRow(out *bytes.Buffer, cells []string) {
	out.WriteString(strings.Join(cells, " & ") + " \\\\\n")
}

// stubs returns the number of columns that name the rows.
func (t *Table) stubs() int {
	return slices.IndexFunc(t.Groups, func(group string) bool { return group != "" })
}

// groupEnd returns the column after the group that starts at one.
func (t *Table) groupEnd(start int) int {
	end := start + 1
	for end < len(t.Groups) && t.Groups[end] == t.Groups[start] {
		end++
	}
	return end
}

// Wrapped divides a table's groups among the fewest tables that are about so many characters wide at most.
// Each has the columns that name the rows.
func (t *Table) Wrapped(width int) []*Table {
	if t.Groups == nil {
		return []*Table{t}
	}
	var starts []int
	for k := t.stubs(); k < len(t.Groups); k = t.groupEnd(k) {
		starts = append(starts, k)
	}
	for count := 1; ; count++ {
		var parts []*Table
		for chunk := range slices.Chunk(starts, (len(starts)+count-1)/count) {
			parts = append(parts, t.columns(chunk[0], t.groupEnd(chunk[len(chunk)-1])))
		}
		if count == len(starts) || !slices.ContainsFunc(parts, func(part *Table) bool { return part.width() > width }) {
			return parts
		}
	}
}

// columns returns the table with only its stubs and the columns from lo to hi-1.
func (t *Table) columns(lo, hi int) *Table {
	stubs := t.stubs()
	cut := func(row []string) []string { return slices.Concat(row[:stubs], row[lo:hi]) }
	part := &Table{Header: cut(t.Header), Groups: cut(t.Groups), Bold: map[Spot]bool{}}
	for r, row := range t.Rows {
		part.Add(cut(row)...)
		for k := lo; k < hi; k++ {
			part.Bold[Spot{r, stubs + k - lo}] = t.IsBold(r, k)
		}
	}
	return part
}

// width returns the table's in characters, with two between columns.
func (t *Table) width() (total int) {
	for start := 0; start < len(t.Header); start = t.groupEnd(start) {
		columns := 0
		for k := start; k < t.groupEnd(start); k++ {
			widest := utf8.RuneCountInString(t.Header[k])
			for _, row := range t.Rows {
				widest = max(widest, utf8.RuneCountInString(row[k]))
			}
			columns += widest + 2
		}
		total += max(columns, utf8.RuneCountInString(t.Groups[start])+2)
	}
	return total
}

// writeBooktabs sets the parts one below another, in one tabular.
func (t *Table) writeBooktabs(out *bytes.Buffer, escape func(string) string, parts []*Table) {
	stubs, columns := t.stubs(), 0
	for _, part := range parts {
		columns = max(columns, len(part.Header))
	}
	out.WriteString("% This needs \\usepackage{booktabs,graphicx}.\n")
	out.WriteString(`{\footnotesize\setlength{\tabcolsep}{4pt}\sbox0{\begin{tabular}{@{}`)
	out.WriteString(strings.Repeat("l", stubs) + strings.Repeat("r", columns-stubs) + "@{}}\n\\toprule\n")
	for k, part := range parts {
		if k > 0 {
			out.WriteString("\\midrule\n")
		}
		titles, rules := make([]string, stubs), ""
		for start := stubs; start < len(part.Groups); start = part.groupEnd(start) {
			end := part.groupEnd(start)
			titles = append(titles, fmt.Sprintf(`\multicolumn{%d}{c}{%s}`, end-start, escape(part.Groups[start])))
			rules += fmt.Sprintf(`\cmidrule(lr){%d-%d}`, start+1, end)
		}
		writeRow(out, titles)
		out.WriteString(rules + "\n")
		for r, row := range append([][]string{part.Header}, part.Rows...) {
			cells := make([]string, len(row))
			for column, cell := range row {
				if cells[column] = escape(cell); part.IsBold(r-1, column) {
					cells[column] = `\textbf{\boldmath ` + cells[column] + "}"
				}
			}
			if writeRow(out, cells); r == 0 {
				out.WriteString("\\midrule\n")
			}
		}
	}
	out.WriteString("\\bottomrule\n\\end{tabular}}%\n")
	out.WriteString(`\noindent\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi}` + "\n")
}
