package solvers

import (
	"cmp"
	"slices"
)

// Distributed SAGA (De and Goldstein 2016, Algorithm 5). After one full gradient, each worker, at its own pace,
//
//	takes τ steps of SAGA on its rows, with its own copies of x and ḡ
//	sends Δx: how its x has changed since it last sent, times its share of the rows
//	and Δḡ: how its ḡ has changed since it last received
//	the server sets x ← x + Δx and ḡ ← ḡ + Δḡ, and replies with both
//
// As printed the algorithm does not converge. A change of ḡ is scaled by 1/n on the worker, and there
// by 1/p again on the server. Here the server adds it unscaled.
var dSAGAMethod = Method{
	Name:     "d-saga",
	Summary:  "distributed SAGA, asynchronous",
	Serve:    serveDSAGA,
	Work:     workDSAGA,
	Vectors:  2, // x and ḡ.
	Step:     func(s Scale) float64 { return s.localStep(float64(dSAGAPeriod(s.Options, s.Rows))) },
	Sampling: Uniform,
	Parameters: []Parameter{
		{
			Name: "period", Usage: "τ, a worker's steps between messages (default its rows, up to 1000)",
			Max: 1e9, Integer: true,
		},
	},
	Overshoots: true,
}

func serveDSAGA(s *Server) {
	s.SetStored(s.Rows())
	mean := s.Sum(nil)[:len(s.X())] // The workers' Refresh.
	serveChanges(s, slices.Clone(mean))
}

func workDSAGA(w *Worker) {
	eta := w.Options().Step
	period := dSAGAPeriod(w.Options(), w.Rows())
	perRow := 1 / float64(w.Rows())
	w.Refresh()
	sentX := make([]float64, len(w.X()))
	receivedMean := slices.Clone(w.Mean())
	xChange, meanChange := halves(w.Message())
	for {
		for range period {
			i, slope := w.Draw()
			change := slope - w.Store(i, slope)
			w.Step(i, eta, change, change*perRow)
		}

		putChange(xChange, w.X(), sentX, w.Share())
		putChange(meanChange, w.Mean(), receivedMean, 1)
		if w.Exchange() == Stop {
			return
		}
		adopt(w)
		copy(receivedMean, w.Mean())
	}
}

func dSAGAPeriod(o Options, rows int) int { return cmp.Or(o.Period, min(1000, rows/o.Workers)) }
