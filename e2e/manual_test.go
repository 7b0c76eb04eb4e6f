package e2e

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// codeBlock matches a fenced block and the line before it, which may name a file to save it as.
var codeBlock = regexp.MustCompile("(?s)(?:[Ss]ave this as `([^`]+)`:\\n\\n)?```(\\w+)\\n(.*?)```")

func TestTheTutorialWorksAsWritten(t *testing.T) {
	t.Parallel()
	if testing.Short() {
		t.Skip("it builds a program")
	}
	here, _ := os.Getwd()
	tutorial := string(folder{t, here}.read("docs/tutorial.md"))
	before, rest, _ := strings.Cut(tutorial, "## Write your own solver")
	solver, after, _ := strings.Cut(rest, "\n## ")

	// A reader with an archive skips the solver.
	f := newFolder(t, nil)
	output := f.follow(before + after)
	if _, noLaTeX := exec.LookPath("pdflatex"); noLaTeX == nil && f.glob("paper.pdf") == nil {
		t.Error("LaTeX made no paper")
	}
	output += f.follow(solver + after)
	wantAll(t, output, `solver +loopless(?s:.*)status +converged`, `SAGA needs fewer passes than SVRG`)
	if strings.Contains(output, "The variants differ") {
		t.Errorf("the tutorial compares unlike variants:\n%s", output)
	}
	wantAll(t, string(f.read("paper/loopless.csv")), "Loopless SVRG")
}

// follow saves the files and runs the commands of a page of the manual, and returns what they print.
func (f folder) follow(page string) (output string) {
	_, noLaTeX := exec.LookPath("pdflatex")
	for _, block := range codeBlock.FindAllStringSubmatch(page, -1) {
		file, language, text := block[1], block[2], block[3]
		switch {
		case file != "":
			f.write(file, []byte(text))
		case strings.HasPrefix(text, "pdflatex") && noLaTeX != nil:
			f.t.Log("there is no pdflatex to compile the paper")
		case language == "sh":
			stdout, _ := f.succeed("sh", "-ec", text)
			output += stdout
		}
	}
	return output
}

func TestLinksInTheManualLeadSomewhere(t *testing.T) {
	t.Parallel()
	link := regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]+))?\)`)
	notInAnchor := regexp.MustCompile(`[^\pL\pN \n#-]`)
	pages, _ := filepath.Glob("docs/*.md")
	checkout := folder{t, "."}
	for _, page := range append(pages, "README.md", "CONTRIBUTING.md", "CHANGELOG.md") {
		for _, match := range link.FindAllStringSubmatch(string(checkout.read(page)), -1) {
			target, anchor := page, match[2]
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(page), match[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page, err)
				continue
			}
			if anchor == "" {
				continue
			}
			text := notInAnchor.ReplaceAllString(strings.ToLower(string(checkout.read(target))), "")
			if !strings.Contains(strings.ReplaceAll(text, " ", "-"), "#-"+anchor+"\n") {
				t.Errorf("%s: %s has no heading for #%s", page, target, anchor)
			}
		}
	}
}

func TestAnExperimentShipsWithAPaper(t *testing.T) {
	t.Parallel()
	if testing.Short() {
		t.Skip("it builds a program")
	}
	author, reader, _ := strings.Cut(string(folder{t, "."}.read("docs/shipping.md")), "## What a reader does")
	f := newFolder(t, nil)
	f.follow(author)

	// The reader has the folder and Go, but no network, no module and no checkout.
	shipped := newFolder(t, nil)
	check(t, os.CopyFS(shipped.dir, os.DirFS(f.dir)))
	check(t, os.RemoveAll(filepath.Join(shipped.dir, "figures")))
	if strings.Contains(string(shipped.read("go.mod")), os.Getenv("VRBENCH")) {
		t.Error("go.mod names the checkout")
	}
	offline := "```sh\nexport GOPROXY=off GOMODCACHE=" + t.TempDir() + " GOMAXPROCS=1\n"
	wantAll(t, shipped.follow(strings.Replace(reader, "```sh\n", offline, 1)), "verdict  holds")
	for _, name := range []string{"figures/paper.tex", "figures/paper-table.tex"} {
		if !bytes.Equal(shipped.read(name), f.read(name)) {
			t.Errorf("the reader's %s is not the author's", name)
		}
	}
	log := shipped.glob("article.log")
	if log != nil && bytes.Contains(shipped.read("article.log"), []byte("Overfull")) {
		t.Errorf("LaTeX complains:\n%s", shipped.read("article.log"))
	}
}
