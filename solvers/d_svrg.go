package solvers

import (
	"cmp"

	"github.com/vrbench/vrbench/internal/engine/kernel"
)

// Distributed SVRG (De and Goldstein 2016, Algorithm 4). In each round,
//
//	all together: s̃ⱼ ← sⱼ(x) for all rows j, and ḡ ← their mean gradient
//	every worker: τ times, x ← x − η((sᵢ(x) − s̃ᵢ)·aᵢ + ḡ + λx)
//	all together: x ← the mean of the workers' x, weighed by their rows
var dSVRGMethod = Method{
	Name:     "d-svrg",
	Summary:  "distributed SVRG, synchronous",
	Serve:    serveDSVRG,
	Work:     workDSVRG,
	Step:     dSVRGStep,
	Sampling: Uniform,
	Parameters: []Parameter{
		{Name: "period", Usage: "τ, a worker's steps in a round (default twice its rows)", Max: 1e9, Integer: true},
	},
}

func serveDSVRG(s *Server) {
	for {
		s.Sum(nil) // The workers' Refresh.
		copy(s.X(), s.Sum(nil))
		if !s.EndRound() {
			return
		}
	}
}

func workDSVRG(w *Worker) {
	o := w.Options()
	period := cmp.Or(o.Period, 2*w.OwnRows())
	for {
		w.Refresh()
		for range period {
			i, slope := w.Draw()
			w.Step(i, o.Step, slope-w.Stored(i), 0)
		}

		copy(w.Message(), w.X())
		kernel.Scale(w.Message(), w.Share())
		w.Sum()
		copy(w.X(), w.Message())
		if !w.EndRound() {
			return
		}
	}
}

func dSVRGStep(s Scale) float64 {
	return s.localStep(cmp.Or(float64(s.Options.Period), 2*s.shardRows()))
}
