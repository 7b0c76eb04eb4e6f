package solvers_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/solvers"
)

func ExampleSolve() {
	data, _, err := datasets.Read(strings.NewReader("3 1:1\n-6 2:1\n"), "example.svm", datasets.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	problem, err := solvers.NewProblem(data, solvers.Squared, 0.25)
	if err != nil {
		log.Fatal(err)
	}
	result, err := solvers.Solve(context.Background(), problem, solvers.Options{Solver: "saga"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at %.3f\n", result.Status, result.Weights)
	// Output: converged at [2.000 -4.000]
}
