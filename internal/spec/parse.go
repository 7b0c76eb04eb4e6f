package spec

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/parser"

	"github.com/vrbench/vrbench/internal/data/textfile"
	"github.com/vrbench/vrbench/internal/support/suggest"
	"github.com/vrbench/vrbench/solvers"
)

// Read reads a spec, checks it under every profile, and returns it under the given one.
// It refuses a spec that would run a command; see ReadFile.
func Read(r io.Reader, file, profile string) (*Spec, error) { return read(r, file, profile, false) }

func read(r io.Reader, file, profile string, named bool) (*Spec, error) {
	text, err := readText(r)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}

	// A fault in the paper profile must show during a quick run, too.
	var chosen *Spec
	for _, name := range Profiles {
		s, err := parse(&Spec{File: file, Text: text}, name)
		if err == nil {
			s.named = named
			err = s.checkRuns(func(Cell) bool { return true })
		}
		if err != nil {
			return nil, err
		}
		if name == profile {
			chosen = s
		}
	}
	return chosen, suggest.OneOf("profile", profile, Profiles)
}

// readText returns a spec's text as UTF-8 with Unix line ends.
func readText(r io.Reader) (string, error) {
	decoded, err := textfile.Decode(r)
	if err != nil {
		return "", err
	}
	content, err := io.ReadAll(io.LimitReader(decoded, maxSize+1))
	if err != nil {
		return "", err
	}
	if len(content) > maxSize {
		return "", errTooLarge
	}
	return strings.ReplaceAll(string(content), "\r\n", "\n"), nil
}

// Parse reads a spec that was stored with results.
// Unlike Read, it does not need the spec's solvers or losses to be registered.
func Parse(text, file, profile string) (*Spec, error) {
	return parse(&Spec{File: file, Text: text, stored: true}, profile)
}

// ParseFormat1 is Parse with the defaults under which results of that format were drawn.
func ParseFormat1(text, file, profile string) (*Spec, error) {
	return parse(&Spec{File: file, Text: text, stored: true, firstSweepOnly: true}, profile)
}

// parse decodes a spec's text under one profile, fills in its defaults and checks its structure.
func parse(s *Spec, profile string) (*Spec, error) {
	s.Seed, s.Cluster, s.lines = 1, solvers.DefaultModel(), map[string]int{}
	d, entries, err := s.decoder()
	if err != nil {
		return nil, err
	}

	// Set the profiles aside, and decode the rest.
	var profiles []entry
	if k := slices.IndexFunc(entries, func(e entry) bool { return e.key == "profiles" }); k >= 0 {
		s.lines["profiles"] = entries[k].line
		profiles, err = d.entries(entries[k].value)
		if err != nil {
			return nil, s.at("profiles", err)
		}
		entries = slices.Delete(entries, k, k+1)
	}
	if err := d.fields(entries, reflect.ValueOf(s).Elem(), ""); err != nil {
		return nil, err
	}

	// Lay the chosen profile over that. Once Profile is set, the decoder refuses to add named entries.
	s.Profile = profile
	for _, overlay := range profiles {
		s.lines["profiles"] = overlay.line
		if err := suggest.OneOf("profile", overlay.key, Profiles); err != nil {
			return nil, s.at("profiles", err)
		}
		// A fault in the overlay as a whole is reported at its key.
		s.lines[""] = overlay.line
		if overlay.key == profile {
			if err := d.decode(overlay.value, reflect.ValueOf(s).Elem(), ""); err != nil {
				return nil, err
			}
		}
	}
	delete(s.lines, "")
	s.dropModelChecks()
	s.fillDefaults()
	if err := s.check(); err != nil {
		return s, err
	}
	return s, s.omitSweeps()
}

// decoder returns a decoder for the text, and the keys at its top level.
func (s *Spec) decoder() (*decoder, []entry, error) {
	root, err := s.document()
	if err != nil {
		return nil, nil, err
	}
	d := &decoder{spec: s, anchors: map[string]ast.Node{}}
	ast.Walk(d, root)
	entries, err := d.entries(root)
	return d, entries, s.at("", err)
}

// document returns the root of the text's one YAML document.
func (s *Spec) document() (root ast.Node, err error) {
	// The check goes line by line, so that the message can say where.
	number := 0
	for line := range strings.Lines(s.Text) {
		number++
		if !utf8.ValidString(line) || strings.ContainsRune(line, 0) {
			return nil, fmt.Errorf("%s:%d: this is not UTF-8 or UTF-16 text; save the file as UTF-8", s.File, number)
		}
	}
	defer func() {
		if recover() != nil { // The parser indexes out of range on some malformed input.
			err = fmt.Errorf("%s: this is not valid YAML", s.File)
		}
	}()
	tokens, err := s.tokens()
	if err != nil {
		return nil, err
	}
	file, err := parser.Parse(tokens, 0)
	if syntax, ok := errors.AsType[yaml.Error](err); ok && syntax.GetToken() != nil {
		return nil, fmt.Errorf("%s:%d: invalid YAML: %s", s.File, syntax.GetToken().Position.Line, syntax.GetMessage())
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.File, err)
	}

	// A stray ---, a directive or a comment does not count as a document.
	documents := slices.DeleteFunc(file.Docs, func(doc *ast.DocumentNode) bool {
		return isNull(doc.Body) || doc.Body.Type() == ast.DirectiveType || doc.Body.Type() == ast.CommentType
	})
	if len(documents) != 1 {
		return nil, fmt.Errorf("%s: a spec is one YAML document, and this file has %d", s.File, len(documents))
	}
	return documents[0].Body, nil
}

// at gives an error the file, and the line of the key at path or of its nearest parent. It passes nil on.
func (s *Spec) at(path string, err error) error {
	if err == nil {
		return nil
	}
	key := path
	for s.lines[key] == 0 && key != "" {
		key = key[:max(strings.LastIndexByte(key, '.'), 0)]
	}
	if path != "" {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return fmt.Errorf("%s:%d: %w", s.File, max(s.lines[key], 1), err)
}

// DataError places an error at one of a data set's keys.
func (s *Spec) DataError(name, key string, err error) error { return s.at("data."+name+"."+key, err) }
