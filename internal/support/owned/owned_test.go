package owned

import (
	"bytes"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, dir string) *Folder {
	t.Helper()
	f, err := Open(dir)
	must(t, err)
	return f
}

func TestPublishedFilesAreToldByTheirContent(t *testing.T) {
	for _, pattern := range []string{"figures/*/[^.]*.*", "results/*/bench*.txt", "results/*/claims.json"} {
		paths, _ := filepath.Glob(filepath.Join("../../..", pattern))
		if len(paths) == 0 {
			t.Errorf("nothing matches %s", pattern)
		}
		for _, path := range paths {
			if own, err := recognise(path); !own {
				t.Errorf("%s is not recognised: %v", path, err)
			}
		}
	}
}

func TestOtherProgramsFilesAreRefusedAndNeverRemoved(t *testing.T) {
	var picture bytes.Buffer
	must(t, png.Encode(&picture, image.NewGray(image.Rect(0, 0, 9, 9))))
	dir := t.TempDir()
	for name, content := range map[string]string{
		"y.csv":       "data,method,score\n1,2,3\n",
		"y.md":        "| data | rows |\n|---|---|\n",
		"y.tex":       "\\begin{tabular}{ll}\n\\hline\ndata & size \\\\\n",
		"y.svg":       `<svg width="1pt" height="1pt" xmlns="http://www.w3.org/2000/svg"/>`,
		"y.pdf":       "%PDF-1.5\n/Producer (pdfTeX)\n/CreationDate (D:19700101000000)\n",
		"y.png":       picture.String(),
		"y-notes.txt": "Ask about the profile quick.\n",
		"empty.tex":   "",
		"index.html":  "<!doctype html>\n<title>On vrbench results</title>",
		"bench.txt":   "cpu: Abacus\nBenchmarkDot/n=4-8 100 3 ns/op\n",
		"claims.json": `{"claims": []}`,
	} {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
		f := open(t, dir)
		if f.Write("y", map[string][]byte{"a.csv": {1}, name: {1}}) == nil || f.Has("a.csv") {
			t.Errorf("%s did not stop the writing", name)
		}
		must(t, f.Remove(func(string) bool { return true }))
		if got, err := os.ReadFile(f.path(name)); err != nil || string(got) != content {
			t.Errorf("%s is now %q: %v", name, got, err)
		}
	}
}

func TestWritersThatOverlapKeepEachOthersLines(t *testing.T) {
	dir := t.TempDir()
	a, b := open(t, dir), open(t, dir)
	must(t, a.Write("a", map[string][]byte{"a.csv": {1}}))
	must(t, b.Write("b", map[string][]byte{"b.csv": {2}}))
	must(t, a.Write("a", map[string][]byte{"a.csv": {3}}))

	// After a crash, a file may be older than its last line.
	must(t, os.WriteFile(a.path("a.csv"), []byte{1}, 0o600))
	f := open(t, dir)
	must(t, f.Check("a.csv", "b.csv"))
	if f.Owner("A.csv") != "a" || f.Owner("b.csv") != "b" {
		t.Errorf("the owners are %q and %q", f.Owner("A.csv"), f.Owner("b.csv"))
	}
}
