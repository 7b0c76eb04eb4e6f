package session

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/lists"
)

// This file finds the code on which each built-in solver depends, so that editing one keeps the others' records.

// noSolversCode has the files that name other solvers and yet shape no run. The first only lists them.
// The second has them search for the optimum, which is certified however it was found.
var noSolversCode = []string{"solvers/builtin.go", "solvers/certify.go"}

// solverCodes returns a hash for each built-in solver by name, and under "" one of the code that all have in common.
func solverCodes(sources fs.FS) (map[string]string, error) {
	files, err := readSolverFiles(sources)
	if err != nil {
		return nil, fmt.Errorf("identifying this build: %w", err)
	}
	stages, err := hashSources(sources, "datasets", "internal")
	if err != nil {
		return nil, err
	}
	hash := func(roots ...string) (string, error) {
		// Every solver runs through the api_ files.
		api := slices.DeleteFunc(slices.Collect(maps.Keys(files.uses)), func(name string) bool { return !isAPI(name) })
		sum, err := hashSources(sources, files.reachable(append(api, roots...))...)
		return store.Hash(stages + sum + libraries()), err
	}

	codes := map[string]string{}
	codes[""], err = hash()
	for solver, file := range files.homes {
		if err == nil {
			codes[solver], err = hash(file)
		}
	}
	return codes, err
}

func isAPI(file string) bool { return strings.HasPrefix(file, "solvers/api_") }

// solverFiles describes package solvers, by the paths of its files.
type solverFiles struct {
	uses  map[string][]string // The files that each one uses.
	homes map[string]string   // The file that defines each method.
}

// reachable returns, in order, some files and all that those use, however indirectly.
func (f solverFiles) reachable(found []string) []string {
	for k := 0; k < len(found); k++ {
		for _, used := range f.uses[found[k]] {
			found = lists.AppendNew(found, used)
		}
	}
	slices.Sort(found)
	return found
}

func readSolverFiles(sources fs.FS) (solverFiles, error) {
	positions := token.NewFileSet()
	syntax, err := parseSolvers(sources, positions)
	if err != nil {
		return solverFiles{}, err
	}
	f := solverFiles{uses: map[string][]string{}, homes: map[string]string{}}
	fileAt := func(at token.Pos) string { return positions.Position(at).Filename }
	var words []*ast.BasicLit
	for _, file := range syntax {
		f.uses[fileAt(file.Package)] = nil
		for node := range ast.Preorder(file) {
			switch node := node.(type) {
			case *ast.BasicLit:
				words = append(words, node)
			case *ast.CompositeLit:
				if name := methodName(node); name != "" {
					f.homes[name] = fileAt(node.Pos())
				}
			}
		}
	}
	use := func(from, to string) {
		if _, known := f.uses[to]; known {
			f.uses[from] = lists.AppendNew(f.uses[from], to)
		}
	}

	// The imports are not at hand. The checker reports that, and still resolves the package's own names.
	info := &types.Info{Uses: map[*ast.Ident]types.Object{}}
	_, _ = (&types.Config{Error: func(error) {}}).Check("solvers", positions, syntax, info)
	for name, object := range info.Uses {
		use(fileAt(name.Pos()), fileAt(object.Pos()))
	}

	// A solver may pick another by its name. The api_ files name only the default.
	for _, word := range words {
		if from := fileAt(word.Pos()); !isAPI(from) {
			use(from, f.homes[unquoted(word)])
		}
	}
	return f, nil
}

func parseSolvers(sources fs.FS, positions *token.FileSet) (all []*ast.File, err error) {
	paths, err := fs.Glob(sources, "solvers/*.go")
	for _, path := range paths {
		if slices.Contains(noSolversCode, path) || strings.HasSuffix(path, "_test.go") {
			continue
		}
		text, err := fs.ReadFile(sources, path)
		if err != nil {
			return nil, err
		}
		file, err := parser.ParseFile(positions, path, text, parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		all = append(all, file)
	}
	return all, err
}

// methodName returns the name in a literal such as Method{Name: "saga"}, or "" for any other.
func methodName(literal *ast.CompositeLit) string {
	if kind, ok := literal.Type.(*ast.Ident); !ok || kind.Name != "Method" {
		return ""
	}
	for _, element := range literal.Elts {
		if pair, ok := element.(*ast.KeyValueExpr); ok && fmt.Sprint(pair.Key) == "Name" {
			return unquoted(pair.Value)
		}
	}
	return ""
}

// unquoted returns the value of a string literal, or "" for any other expression.
func unquoted(expression ast.Expr) (text string) {
	if literal, ok := expression.(*ast.BasicLit); ok && literal.Kind == token.STRING {
		text, _ = strconv.Unquote(literal.Value) // The parser has checked it.
	}
	return text
}
