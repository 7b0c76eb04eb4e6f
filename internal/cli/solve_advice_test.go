package cli

import (
	"strings"
	"testing"

	"github.com/vrbench/vrbench/solvers"
)

func TestAdviceOnDivergenceNamesOnlyOptionsThatTheSolverTakes(t *testing.T) {
	for _, m := range solvers.Methods() {
		f := solveFlags{options: solvers.Options{Solver: m.Name}}
		// Under auto, the result has the options of a solver that may take a step.
		advice := f.adviseOnDivergence(&solvers.Result{Options: solvers.Options{Solver: "acc-svrg", Step: 1}})
		takesStep := solvers.Options{Solver: m.Name, Step: 1}.Validate(solvers.Logistic) == nil
		if strings.Contains(advice, "--step") != takesStep {
			t.Errorf("%s is told to %s", m.Name, advice)
		}
	}
}
