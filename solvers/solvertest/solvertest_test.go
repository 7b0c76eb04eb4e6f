package solvertest

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/solvers"
)

var builtIn = solvers.Methods()

func TestBuiltInMethods(t *testing.T) {
	for _, m := range builtIn {
		t.Run(m.Name, func(t *testing.T) { Check(t, m.Name) })
	}
}

// flawed is SVRG with a step of the test's choosing.
type flawed struct {
	write func(t *solvers.Thread, i int, slope float64)
}

func (flawed) Epoch(e *solvers.Engine) {
	e.Refresh()
	e.Steps(e.Rows())
}

func (flawed) Read(t *solvers.Thread, i int) float64 { return t.Slope(i) }

func (f flawed) Write(t *solvers.Thread, i int, slope float64) { f.write(t, i, slope) }

var escaped []float64

// flaws has, for a check, a step that it alone should object to.
var flaws = map[string]func(t *solvers.Thread, i int, slope float64){
	"ReachesTheMinimiser": func(t *solvers.Thread, i int, slope float64) { t.Step(i, slope-0.9*t.Stored(i), 0) },
	"RepeatsExactly": func(t *solvers.Thread, i int, slope float64) {
		t.Step(i, (slope-t.Stored(i))*(1+rand.Float64()/100), 0)
	},
	"StepsDoNotAllocate": func(t *solvers.Thread, i int, slope float64) {
		escaped = make([]float64, 4)
		t.Step(i, slope-t.Stored(i)+escaped[0], 0)
	},
}

func init() {
	for check, write := range flaws {
		solvers.Register(solvers.Method{
			Name:    strings.ToLower(check),
			New:     func(*solvers.Engine) solvers.Algorithm { return flawed{write} },
			Step:    func(s solvers.Scale) float64 { return 0.05 / s.Smoothness },
			Updates: []solvers.Update{solvers.Dense},
			Serial:  true,
		})
	}
}

func TestEachFlawIsFoundByItsCheck(t *testing.T) {
	for flaw := range flaws {
		for _, c := range checks {
			if testing.Short() && flaw == "ReachesTheMinimiser" && c.name == flaw {
				continue // It uses up a long budget in every way.
			}
			faults := c.run(t.Context(), solvers.Method{Name: strings.ToLower(flaw)})
			if found := len(faults) > 0; found != (c.name == flaw) {
				t.Errorf("the flaw for %s, under %s: %v", flaw, c.name, faults)
			}
		}
	}
}
