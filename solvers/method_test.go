package solvers

import (
	"fmt"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/engine/tally"
)

func panicOf(call func()) (message string) {
	defer func() { message = fmt.Sprint(recover()) }()
	call()
	return ""
}

func TestRegisterRefusesContradictions(t *testing.T) {
	with := func(parameters ...Parameter) Method { return Method{Name: "new", New: newSAGA, Parameters: parameters} }
	for want, m := range map[string]Method{
		"is taken":          {Name: "svrg", New: newSAGA},
		"lower-case":        {Name: "New", New: newSAGA},
		"either New":        {Name: "new", Serve: serveDSVRG},
		"nothing of them":   {Name: "new", New: newSAGA, NewPasses: func(*Passes) PassAlgorithm { return nil }},
		"can be proximal":   {Name: "new", Serve: serveDSVRG, Work: workDSVRG, Proximal: true},
		"on replicas":       {Name: "new", New: newSAGA, Kind: CoordinateSteps, Replicas: true},
		"a fixed mean":      {Name: "new", New: newSAGA, Step: sagaStep, Updates: []Update{Lazy}},
		"every method has":  with(Parameter{Name: "threads"}),
		"a name of its own": with(Parameter{Name: "a"}, Parameter{Name: "a"}),
		"between 1 and 2":   with(Parameter{Name: "a", Min: 1, Max: 2}),
		"does not have":     with(Parameter{Name: "a", Needs: "b c"}),
		"reads as a number": with(Parameter{Name: "a", Words: []string{"1"}}),
	} {
		if got := panicOf(func() { Register(m) }); !strings.Contains(got, want) {
			t.Errorf("got the panic %q, want one with %q", got, want)
		}
	}
	eachMethod(t, func(t *testing.T, m Method) {
		if err := m.checkDeclaration(); err != nil {
			t.Error(err)
		}
	})
}

func TestParametersAreCheckedAndFilled(t *testing.T) {
	m := &Method{Name: "mine", Parameters: []Parameter{
		{Name: "restart", Words: []string{"never", "fixed"}},
		{Name: "every", Default: 5, Min: 1, Max: 9, Integer: true, Needs: "restart fixed"},
		{Name: "momentum", Default: 0.5},
	}}
	fixed := map[string]string{"restart": "fixed"}
	for _, c := range []struct {
		o    Options
		want string // The values of restart, every and momentum, or else part of the refusal.
	}{
		{Options{}, "never 0 0.5"},
		{Options{Words: fixed, Parameters: numbers{"momentum": 0}}, "fixed 5 0"},
		{Options{Words: fixed, Parameters: numbers{"every": 9, "momentum": 0.75}}, "fixed 9 0.75"},
		{Options{Parameters: numbers{"every": 2}}, "every needs restart fixed"},
		{Options{Words: fixed, Parameters: numbers{"every": 10}}, "between 1 and 9"},
		{Options{Words: fixed, Parameters: numbers{"every": 2.5}}, "a whole number"},
		{Options{Words: map[string]string{"every": "often"}}, "must be a number"},
		{Options{Words: map[string]string{"restart": "fixd"}}, `did you mean "fixed"`},
		{Options{Parameters: numbers{"restart": 1}}, "unknown restart"},
		{Options{Parameters: numbers{"evry": 1}}, `did you mean "every"`},
		{Options{Parameters: numbers{"period": 3}}, "mine does not take this period option"},
	} {
		before, o := fmt.Sprint(c.o), c.o
		err := o.checkParameters(m)
		got := fmt.Sprint(err)
		if err == nil {
			o.fillParameters(m)
			got = fmt.Sprint(o.Word("restart"), " ", o.Parameter("every"), o.Parameter("momentum"))
		}
		if !strings.Contains(got, c.want) || fmt.Sprint(c.o) != before {
			t.Errorf("%s became %v, and gave %q, want %q", before, c.o, got, c.want)
		}
	}
}

func TestRegisterLossRefusesFunctionsThatDisagree(t *testing.T) {
	for want, spoil := range map[string]func(*SmoothLoss){
		"fresh name":        func(l *SmoothLoss) { l.Name = "squared" },
		"needs Value":       func(l *SmoothLoss) { l.Curvature = nil },
		"Slope is wrong":    func(l *SmoothLoss) { l.Slope = func(m, b float64) float64 { return m - b } },
		"more than MaxCurv": func(l *SmoothLoss) { l.MaxCurvature = 1 },
		"not be negative":   func(l *SmoothLoss) { l.Value = func(m, b float64) float64 { return (m-b)*(m-b) - 1 } },
		"its curvature is":  func(l *SmoothLoss) { l.Curvature = func(float64, float64) float64 { return -2 } },
	} {
		loss := SmoothLoss{
			Name:         "doubled",
			Value:        func(m, b float64) float64 { return (m - b) * (m - b) },
			Slope:        func(m, b float64) float64 { return 2 * (m - b) },
			Curvature:    func(float64, float64) float64 { return 2 },
			MaxCurvature: 2,
		}
		spoil(&loss)
		if got := panicOf(func() { RegisterLoss(loss) }); !strings.Contains(got, want) {
			t.Errorf("got the panic %q, want one with %q", got, want)
		}
	}
}

// scripted runs the test's function as each epoch, with SVRG's steps.
type scripted struct {
	svrg
	epoch func(*Engine)
}

func (s *scripted) Epoch(e *Engine) { s.epoch(e) }

// runScript runs a method that declares no step.
func (f *fixture) runScript(t *testing.T, o Options, epoch func(*Engine)) *Result {
	t.Helper()
	m := Method{New: func(*Engine) Algorithm { return &scripted{epoch: epoch} }}
	o.Threads, o.Target = max(o.Threads, 1), 1e-10
	o.Optimum = new(must(f.Optimum(t.Context())))
	return must(m.run(t.Context(), f.Problem, o))
}

func TestAnAlgorithmSeesXAndTheMeanGradient(t *testing.T) {
	f := smallFixtures()[0]
	point := f.book.Rows[3]
	for _, update := range []Update{Dense, Sparse} {
		x := make([]float64, len(point))
		mean := make([]float64, len(point))
		f.runScript(t, Options{Update: update, Threads: 2, MaxPasses: 1}, func(e *Engine) {
			e.SetX(point)
			e.Refresh()
			e.CopyX(x)
			e.CopyMean(mean)
		})
		wantNear(t, "x", x, point, 0)
		wantNear(t, "the mean gradient", mean, f.book.MeanGradient(func(int) []float64 { return point }), 1e-15)
	}
}

func TestAMethodWithoutAStepCanSetOne(t *testing.T) {
	f := smallFixtures()[0]
	for _, update := range []Update{Dense, Sparse} {
		want := f.solve(t, Options{Update: update, Sampling: Uniform, Step: naiveStep, MaxPasses: 6})
		got := f.runScript(t, Options{Update: update, MaxPasses: 6}, func(e *Engine) {
			e.SetStep(naiveStep)
			e.Refresh()
			e.Steps(e.Rows())
		})
		wantNear(t, string(update), got.Weights, want.Weights, 1e-13)
	}
}

func TestARowRefusesAVectorOfAnotherLength(t *testing.T) {
	row := Row{smallFixtures()[0].p, 0, &tally.Turns{}}
	if got := panicOf(func() { row.AddTo(make([]float64, 2), 1) }); !strings.Contains(got, "length") {
		t.Errorf("got the panic %q", got)
	}
}
