package solvers

import (
	"math"

	"github.com/vrbench/vrbench/internal/engine/kernel"
)

// Elastic averaging SGD (Zhang, Choromanska and LeCun 2015). The server holds a centre c. Each worker, at its own pace,
//
//	takes τ steps of SGD on its rows
//	sends its x, and the server works out the pull e = α(x − c), with α = 0.9/p
//	the server sets c ← c + e, and the worker x ← x − e
//
// With a momentum δ the local steps are Nesterov's: each takes its gradient at y = x + δ(x − the x before).
var easgdMethod = Method{
	Name:     "easgd",
	Summary:  "elastic averaging SGD, with or without momentum",
	Serve:    serveEASGD,
	Work:     workEASGD,
	Step:     func(s Scale) float64 { return (1 - s.Options.Parameter("momentum")) * s.step(4, 4) },
	Sampling: Uniform,
	Parameters: []Parameter{
		{Name: "period", Usage: "τ, a worker's steps between messages", Default: 16, Min: 1, Max: 1e9, Integer: true},
		{Name: "momentum", Usage: "δ", Max: 0.9999},
		{Name: "decay", Usage: "how the step shrinks", Words: []string{"constant", "sqrt"}},
		decayScale,
	},
	Mean:    NoMean,
	Inexact: true,
}

func serveEASGD(s *Server) {
	centre := s.X()
	alpha := 0.9 / float64(s.Options().Workers)
	for {
		worker, message := s.Receive()
		kernel.Combine(message, alpha, centre, -alpha) // e ← αx − αc
		kernel.Combine(centre, 1, message, 1)          // c ← c + e
		s.Reply(worker, Continue)
		if !s.Proceed() {
			return
		}
	}
}

func workEASGD(w *Worker) {
	o, message := w.Options(), w.Message()
	delta, decaySteps := o.Parameter("momentum"), o.Parameter("decay_scale")*float64(w.OwnRows())
	// Gradients are taken at the worker's own iterate, so that is y. Without momentum it is x as well.
	y := w.X()
	x := make([]float64, len(y))
	taken := 0
	for {
		for range o.Period {
			eta := o.Step
			if decaySteps > 0 {
				eta /= math.Sqrt(1 + float64(taken)/decaySteps)
			}
			i, slope := w.Draw()
			w.Step(i, eta, slope, 0) // This leaves the new x in y.
			taken++
			if delta > 0 {
				copy(message, y)
				kernel.Combine(y, 1+delta, x, -delta) // y ← new x + δ(new x − old x)
				copy(x, message)
			}
		}

		if delta == 0 {
			copy(message, y) // With momentum, it holds x already.
		}
		if w.Exchange() == Stop {
			return
		}
		kernel.Combine(x, 1, message, -1) // x ← x − e
		kernel.Combine(y, 1, message, -1) // y moves with it.
	}
}
