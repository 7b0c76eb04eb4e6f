package owned

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// tableHeader is that of a spec's table, with a separator in place of the commas.
func tableHeader(separator string) string {
	return strings.ReplaceAll(`(results,)?data,(method,on,|rows,published rows,)`, ",", separator)
}

// marks has, by extension, what vrbench writes near one end of a file and other programs do not.
var marks = map[string]*regexp.Regexp{
	".html": regexp.MustCompile(`\A<!doctype html>\s(?s:.*)<title>vrbench `),
	".json": regexp.MustCompile(`\A\{\s+"format": 1,\s+"claims": \[`),
	".csv":  regexp.MustCompile(`\A(panel,data,setting,curve,key,x_name,y_name,|` + tableHeader(",") + `)`),
	".md":   regexp.MustCompile(`\A\| ` + tableHeader(` \| `)),
	".tex": regexp.MustCompile(
		`\A(% A figure by vrbench\.|\\begin\{tabular\}\{l+\}\s+\\hline\s+` + tableHeader(" & ") + `)`),
	".svg": regexp.MustCompile(
		`\A<svg width=[^>]* font-family="Liberation Sans,Arial,Helvetica,DejaVu Sans,sans-serif" fill="none"`),
	".pdf": regexp.MustCompile(`/Producer \(..\x00F\x00P\x00D\x00F.*\n/CreationDate \(D:19700101000000\)`),
	".txt": regexp.MustCompile(`\A((.*: )?(Profile (quick|paper)|Smaller data than published)\.|` + // Notes.
		`(cpu: .*\s+)?Benchmark\w+/spec=\S+/profile=|# \S+ \(\w+\) ran with )`),
}

// pictureEnding is what follows a spec's name in that of a picture.
var pictureEnding = regexp.MustCompile(`(-panel\d+)?(-part\d+)?\.png$`)

// recognise tells by its content whether vrbench wrote a regular file.
func recognise(path string) (bool, error) {
	content, err := ends(path)
	if err != nil {
		return false, err
	}
	switch ext := filepath.Ext(path); {
	case len(content) == 0:
		return ext == ".txt", nil // There may be no benchmarks.
	case ext == ".png":
		// It has no text. So it must end as Go's encoder ends one, with an empty block, and have its notes beside it.
		const trailer = 20 // Two checksums and the last chunk.
		stem := pictureEnding.ReplaceAllString(path, "")
		return bytes.HasSuffix(content[:max(len(content)-trailer, 0)], []byte{0, 0, 0xff, 0xff}) &&
			(isNotes(stem+"-notes.txt") || isNotes(stem+"-extra-notes.txt")), nil
	default:
		return marks[ext] != nil && marks[ext].Match(content), nil
	}
}

func isNotes(path string) bool {
	content, err := ends(path)
	return err == nil && marks[".txt"].Match(content)
}

// ends returns a file without its middle, which may be gigabytes of data.
func ends(path string) ([]byte, error) {
	const each = 4 << 10
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	size, seekErr := file.Seek(0, io.SeekEnd)
	content, err := io.ReadAll(io.MultiReader(
		io.NewSectionReader(file, 0, each), io.NewSectionReader(file, max(size-each, each), each)))
	return content, errors.Join(seekErr, err)
}
