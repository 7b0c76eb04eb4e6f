package spec

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/parser"

	"github.com/vrbench/vrbench/internal/data/textfile"
	"github.com/vrbench/vrbench/internal/support/suggest"
	"github.com/vrbench/vrbench/solvers"
)

// Read reads a spec, checks it under every profile, and returns it under the given one.
func Read(r io.Reader, file, profile string) (*Spec, error) {
	const maxSize = 1 << 20
	var content []byte
	decoded, err := textfile.Decode(r)
	if err == nil {
		content, err = io.ReadAll(io.LimitReader(decoded, maxSize))
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	if len(content) == maxSize {
		return nil, fmt.Errorf("%s: too large for a spec", file)
	}
	var chosen *Spec
	for _, name := range Profiles {
		s, err := parse(strings.ReplaceAll(string(content), "\r\n", "\n"), file, name, false)
		if err == nil {
			err = s.checkRuns()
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

// Parse is enough for a spec that was stored with results: it does not need the spec's solvers or losses to be registered.
func Parse(text, file, profile string) (*Spec, error) { return parse(text, file, profile, true) }

func parse(text, file, profile string, stored bool) (*Spec, error) {
	s := &Spec{File: file, Text: text, Seed: 1, Cluster: Cluster(solvers.DefaultModel()), lines: map[string]int{}, stored: stored}
	root, err := s.document()
	if err != nil {
		return nil, err
	}
	d := &decoder{spec: s, anchors: map[string]ast.Node{}}
	ast.Walk(d, root)
	entries, err := d.entries(root)
	if err != nil {
		return nil, s.at("", err)
	}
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
	s.Profile = profile
	for _, overlay := range profiles {
		s.lines["profiles"] = overlay.line
		if err := suggest.OneOf("profile", overlay.key, Profiles); err != nil {
			return nil, s.at("profiles", err)
		}
		s.lines[""] = overlay.line
		if overlay.key == profile {
			if err := d.decode(overlay.value, reflect.ValueOf(s).Elem(), ""); err != nil {
				return nil, err
			}
		}
	}
	delete(s.lines, "")
	s.fillDefaults()
	return s, s.check()
}

func (s *Spec) document() (root ast.Node, err error) {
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
	file, err := parser.ParseBytes([]byte(s.Text), 0)
	if syntax, ok := errors.AsType[yaml.Error](err); ok && syntax.GetToken() != nil {
		return nil, fmt.Errorf("%s:%d: invalid YAML: %s", s.File, syntax.GetToken().Position.Line, syntax.GetMessage())
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.File, err)
	}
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

// DataError places an error at a data set's source.
func (s *Spec) DataError(name string, err error) error { return s.at("data."+name+".source", err) }

var notInName = regexp.MustCompile(`[^A-Za-z0-9_.+-]+`)

func (s *Spec) fillDefaults() {
	stem := strings.TrimSuffix(filepath.Base(s.File), filepath.Ext(s.File))
	stem = strings.TrimLeft(notInName.ReplaceAllString(stem, "-"), "_.+-")
	s.Name = cmp.Or(s.Name, stem[:min(len(stem), 64)], "spec")
	s.Title, s.Reps = cmp.Or(s.Title, s.Name), cmp.Or(s.Reps, 6)
	s.Stop = s.Stop.or(Stop{Gap: 1e-10, Passes: 1000, Deadline: time.Minute})
	for k := range s.Data {
		d := &s.Data[k]
		d.Label, d.Source = cmp.Or(d.Label, d.Name), cmp.Or(d.Source, d.Name)
		d.Loss, d.Lambda = cmp.Or(d.Loss, s.Problem.Loss, solvers.Logistic), cmp.Or(d.Lambda, s.Problem.Lambda)
		d.Draws, d.Tunings = cmp.Or(d.Draws, s.Draws, 1), cmp.Or(d.Tunings, s.Tunings, 1)
		d.Normalize = cmp.Or(d.Normalize, s.Problem.Normalize, new(false))
		d.Standardize = cmp.Or(d.Standardize, s.Problem.Standardize, new(false))
	}
	for k := range s.Variants {
		v := &s.Variants[k]
		v.Label, v.Solver = cmp.Or(v.Label, v.Name), cmp.Or(v.Solver, v.Name)
		for _, style := range Styles {
			if v.Style == "" && !slices.ContainsFunc(s.Variants, func(other Variant) bool { return other.Style == style }) {
				v.Style = style
			}
		}
		v.Style = cmp.Or(v.Style, Styles[k%len(Styles)])
	}
	if len(s.Variants) == 0 {
		return
	}
	if len(s.Sweeps) == 0 {
		s.Sweeps = []Sweep{{Name: string(Measured)}}
	}
	for k := range s.Sweeps {
		s.fillSweep(&s.Sweeps[k])
	}
	if len(s.Panels) == 0 && s.Table == nil {
		s.Panels = []Panel{{X: OverPasses}}
	}
	s.fillViews(s.Sweeps[0].Name)
}

func (s *Spec) fillSweep(w *Sweep) {
	switch {
	case w.Mode != "":
	case w.Workers != nil:
		w.Mode = OnCluster
	case slices.Contains(modes, Mode(w.Name)):
		w.Mode = Mode(w.Name)
	default:
		w.Mode = Measured
	}
	w.Reps, w.ownStop, w.Stop = cmp.Or(w.Reps, s.Reps), w.Stop, w.Stop.or(s.Stop)
	orAll(&w.Data, s.dataNames())
	orAll(&w.Variants, s.variantNames())
	if w.Mode == OnCluster {
		orAll(&w.Workers, []int{4})
	} else {
		orAll(&w.Threads, []int{1})
	}
}

func (s *Spec) fillViews(firstSweep string) {
	for k := range s.Panels {
		p := &s.Panels[k]
		p.Sweep, p.Threads = cmp.Or(p.Sweep, firstSweep), append(p.Threads, p.Workers...)
		orAll(&p.To, []Target{{}})
		if w := s.SweepNamed(p.Sweep); w != nil {
			orAll(&p.Data, w.Data)
			orAll(&p.Variants, w.Variants)
			if p.X.FollowsRun() {
				orAll(&p.Y, []Metric{w.Stop.Target().Error})
			}
		}
	}
	if s.Table != nil {
		s.Table.Sweep = cmp.Or(s.Table.Sweep, firstSweep)
	}
	for k := range s.Claims {
		c := &s.Claims[k]
		c.Of = c.Of.Or(Quantity{Sweep: firstSweep})
		if w := s.SweepNamed(c.Of.Sweep); c.Of.Data != "" {
			orAll(&c.Data, []string{c.Of.Data})
		} else if w != nil {
			orAll(&c.Data, w.Data)
		}
	}
}

// Target returns the level at which a run has converged.
func (s Stop) Target() Target {
	if s.Gradient > 0 {
		return Target{Gradient, s.Gradient}
	}
	return Target{Gap, s.Gap}
}

func orAll[T any](list *[]T, all []T) {
	if len(*list) == 0 {
		*list = all
	}
}

func (s *Spec) dataNames() []string { return names(s.Data, func(d Data) string { return d.Name }) }

func (s *Spec) variantNames() []string {
	return names(s.Variants, func(v Variant) string { return v.Name })
}
