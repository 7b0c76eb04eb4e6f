// Command localsgd is vrbench with one more distributed method: local SGD (Stich 2019). In each round,
//
//	every worker: τ times, x ← x − η∇fᵢ(x)
//	all together: x ← the mean of the workers' x, weighed by their rows
//
// The same code runs on the simulated cluster and, built with -tags mpi, under mpirun.
// It uses only exported packages, so it builds in a module of its own.
package main

import (
	"os"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench"
	"github.com/vrbench/vrbench/solvers"
)

func main() {
	solvers.Register(method)
	os.Exit(vrbench.Main())
}

var method = solvers.Method{
	Name:    "local-sgd",
	Summary: "SGD on each worker, with an average every τ steps",
	Serve:   serve,
	Work:    work,
	Step:    func(s solvers.Scale) float64 { return 1 / (8*s.Smoothness + 4*s.Ridge*float64(s.Rows)) },
	Parameters: []solvers.Parameter{
		{Name: "period", Usage: "τ, a worker's steps between averages", Default: 100, Integer: true},
	},
	Mean:    solvers.NoMean,
	Inexact: true, // With a constant step, its noise never dies down.
}

// serve keeps the average, which is what is scored.
func serve(s *solvers.Server) {
	for {
		copy(s.X(), s.Sum(nil))
		if !s.EndRound() {
			return
		}
	}
}

// work is one worker's side of the rounds. Its Sum and EndRound each meet the server's.
func work(w *solvers.Worker) {
	o := w.Options()
	for {
		for range o.Period {
			i, slope := w.Draw()
			w.Step(i, o.Step, slope, 0)
		}

		// The shares add up to 1, so the sum is the weighted mean.
		floats.ScaleTo(w.Message(), w.Share(), w.X())
		w.Sum()
		copy(w.X(), w.Message())
		if !w.EndRound() {
			return
		}
	}
}
