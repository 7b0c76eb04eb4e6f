package spec

import (
	"io/fs"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/vrbench/vrbench/experiments"
	"github.com/vrbench/vrbench/solvers"
)

const sound = `data:
  zipf: {rows: 100}
variants:
  svrg: {epoch: 2}
  saga:
sweeps:
  measured: {threads: [1, 2]}
profiles:
  paper: {data: {zipf: {rows: 900}}}
`

func TestFaultsNameTheirLine(t *testing.T) {
	const claim = "claims: {c: {says: x, at_least: 1, of: {variant: saga, metric: passes}, "
	for _, c := range []struct{ old, replacement, want string }{
		{"epoch", "epoc", `s.yaml:4: variants.svrg.epoc: unknown key "epoc"; did you mean "epoch"?`},
		{"epoch: 2", "writes: rasy", `s.yaml:4: variants.svrg.writes: unknown writes "rasy"; did you mean "racy"?`},
		{"saga:", "saga: {update: lazy}", "s.yaml:5: variants.saga.update: the lazy update is for svrg only"},
		{"saga:", "sag:", "s.yaml:7: sweeps.measured.threads: sag is serial"},
		{"saga:", "svrg:", "s.yaml:5: invalid YAML"},
		{"saga:", "a/b:", `s.yaml:5: variants.a/b: name "a/b" must be`},
		{"[1, 2]", "[1, 0]", "s.yaml:7: sweeps.measured.threads.1: expected a whole number"},
		{"rows: 900", "rows: many", "s.yaml:9: data.zipf.rows: expected a whole number"},
		{"paper:", "papr:", `s.yaml:9: profiles: unknown profile "papr"; did you mean "paper"?`},
		{
			"sweeps:\n  measured:", "panels: {x: seconds}\nsweeps:\n  simulated:",
			"s.yaml:6: panels.0.x: simulated threads have no clock",
		},
		{
			"sweeps:", "claims: {c: {says: x, at_least: 1, of: {variant: sgd, metric: passes}}}\nsweeps:",
			`s.yaml:6: claims.c.of.variant: unknown variant`,
		},
		{"[1, 2]", "[1, 2], compute_factors: 2", "s.yaml:7: sweeps.measured.compute_factors: this needs mode cluster"},
		{"saga:", "saga: {message_factor: 2}", "s.yaml:5: variants.saga: svrg_gradients and message_factor need"},
		{
			"epoch: 2", "theorem: reddi-2, as_analysed: true",
			"s.yaml:4: variants.svrg.as_analysed: this needs a theorem that bounds a Lyapunov",
		},
		{
			"epoch: 2", "theorem: de-1, as_analysed: true",
			"s.yaml:4: variants.svrg.as_analysed: de-1 is about centralvr",
		},
		{"sweeps:", claim + "along: measured}}\nsweeps:", "s.yaml:6: claims.c.along: the sweep has no compute factors"},
		{"sweeps:", claim + "across: {threads: 3}}}\nsweeps:", "s.yaml:6: claims.c.across.0.threads: 3 is not among"},
		{
			"sweeps:", claim + "times: {of: {metric: steps}}}}\nsweeps:",
			"s.yaml:6: claims.c.times.over: a quantity cannot be compared with itself",
		},
		{"sweeps:", claim + "data: zpf}}\nsweeps:", "s.yaml:6: claims.c.data: unknown data"},
		{
			"sweeps:", "panels: {x: threads, y: step-span}\nsweeps:",
			"s.yaml:6: panels.0.y: step-span needs a sweep with steps",
		},
		{sound, "", "s.yaml: a spec is one YAML document"},
		{sound, "data: &a {x: *a}", "s.yaml:1:"},
	} {
		_, err := Read(strings.NewReader(strings.Replace(sound, c.old, c.replacement, 1)), "s.yaml", "quick")
		if err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.replacement, err, c.want)
		}
	}
}

func TestProfilesAndWindowsEditors(t *testing.T) {
	windows := strings.ReplaceAll(sound, "\n", "\r\n")
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(windows)
	for _, text := range []string{sound, "\ufeff" + windows, utf16} {
		for profile, rows := range map[string]int{"quick": 100, "paper": 900} {
			s, err := Read(strings.NewReader(text), "s.yaml", profile)
			if err != nil || s.Data[0].Rows != rows || s.Variants[0].Epoch != 2 ||
				len(s.Cells(&s.Sweeps[0], []int{1, 2})) != 4 {
				t.Errorf("%q: %+v, %v", text, s, err)
			}
		}
	}
}

func TestBuiltInSpecsGiveAMethodOneStyle(t *testing.T) {
	files, _ := fs.Glob(experiments.Specs, "*.yaml")
	styles := map[string]string{}
	for _, file := range files {
		text, _ := fs.ReadFile(experiments.Specs, file)
		s, err := Read(strings.NewReader(string(text)), file, "quick")
		if err != nil {
			t.Fatal(err)
		}
		used := map[string]bool{}
		for _, v := range s.Variants {
			if other, seen := styles[v.Label]; seen && other != v.Style || used[v.Style] {
				t.Errorf("%s: %s is %s here, which is taken or differs from %q elsewhere",
					file, v.Label, v.Style, other)
			}
			styles[v.Label], used[v.Style] = v.Style, true
		}
	}
	if len(styles) == 0 {
		t.Error("no built-in specs")
	}
}

func FuzzRead(f *testing.F) {
	f.Add(sound)
	f.Add(sound + "panels: [{x: threads, y: [speedup], to: gap 1e-3}]\n" +
		"claims: {c: {says: x, at_most: 1, of: &q {variant: saga, metric: passes}, over: {<<: *q, threads: min}}}\n")
	f.Fuzz(func(t *testing.T, text string) {
		_, err := Read(strings.NewReader(text), "s.yaml", "quick")
		if err != nil && !strings.HasPrefix(err.Error(), "s.yaml:") {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}

const clustered = `data: {toy-ridge: {loss: squared}}
stop: {modelled_seconds: 5}
cluster: {per_row: 1, per_nonzero: 2, latency: 3, per_message: 4, bandwidth: 100, svrg_gradients: 2}
variants:
  d-svrg:
  cached: {solver: d-svrg, svrg_gradients: 1}
  ps-svrg: {message_factor: 10}
sweeps: {cluster: {workers: 2, compute_factors: [0.5, 3]}}
`

func TestClusterModelOfACell(t *testing.T) {
	s, err := Read(strings.NewReader(clustered), "s.yaml", "quick")
	if err != nil {
		t.Fatal(err)
	}
	cells := s.Cells(&s.Sweeps[0], []int{2})
	for k, want := range map[int]solvers.Model{
		0: {PerRow: 0.5, PerNonzero: 1, Latency: 3, PerMessage: 4, Bandwidth: 100, Spread: 1, SVRGGradients: 2},
		3: {PerRow: 3, PerNonzero: 6, Latency: 3, PerMessage: 4, Bandwidth: 100, Spread: 1},
		4: {PerRow: 0.5, PerNonzero: 1, Latency: 30, PerMessage: 40, Bandwidth: 10, Spread: 1, SVRGGradients: 2},
	} {
		if got := *s.Options(cells[k]).Model; got != want {
			t.Errorf("%+v: got %+v, want %+v", cells[k], got, want)
		}
	}
	if cheap, dear := s.Options(cells[0]).MaxSeconds, s.Options(cells[1]).MaxSeconds; cheap != 5 || dear != 15 {
		t.Errorf("budgets of %v and %v modelled seconds", cheap, dear)
	}
	_, err = Read(strings.NewReader(strings.Replace(clustered, "gradients: 2", "gradients: 3", 1)), "s.yaml", "quick")
	if err == nil || !strings.HasPrefix(err.Error(), "s.yaml:3: cluster.svrg_gradients") {
		t.Errorf("three gradients a step: %v", err)
	}
}

// A spec that reproduces a figure may add claims of its own, but then must not quote the paper for them.
func TestBuiltInClaimsQuoteAPaperOnlyWithASource(t *testing.T) {
	files, _ := fs.Glob(experiments.Specs, "*.yaml")
	sourced := 0
	for _, file := range files {
		text, _ := fs.ReadFile(experiments.Specs, file)
		s, err := Parse(string(text), file, "quick")
		if err != nil {
			t.Fatal(err)
		}
		for _, c := range s.Claims {
			if c.Source != "" {
				sourced++
			} else if c.Paper != "" {
				t.Errorf("%s: %s quotes a paper without saying where", file, c.Name)
			}
		}
	}
	if sourced == 0 {
		t.Error("no claim has a source")
	}
}
