package solvers

import (
	"slices"

	"github.com/vrbench/vrbench/internal/engine/kernel"
)

// CentralVR-Async (De and Goldstein 2016, Algorithm 3). Each worker, at its own pace,
//
//	runs an epoch of CentralVR on its rows
//	sends Δx and Δḡ: how its x and its table's mean have changed since it last sent, times its share of the rows
//	the server sets x ← x + Δx and ḡ ← ḡ + Δḡ, and replies with both
//
// So the server holds the mean of every worker's latest values. That must be so from the start. The paper's zero
// "old" values beside an initialised server never converge; here they are each worker's own after an epoch of SGD.
var cvrAsyncMethod = Method{
	Name:       "cvr-async",
	Summary:    "CentralVR-Async",
	Serve:      serveCVRAsync,
	Work:       workCVRAsync,
	Vectors:    2, // x and ḡ.
	Step:       centralStep,
	Sampling:   Permutation,
	Overshoots: true,
}

func serveCVRAsync(s *Server) {
	s.SetStored(s.Rows())
	x, mean := halves(s.Sum(nil))
	copy(s.X(), x)
	if s.EndRound() {
		serveChanges(s, slices.Clone(mean))
	}
}

func workCVRAsync(w *Worker) {
	tableMean := make([]float64, len(w.X()))
	fillTable(w, tableMean)
	oldX := slices.Clone(w.X())
	oldMean := slices.Clone(tableMean)
	average(w, tableMean)
	if !w.EndRound() {
		return
	}
	xChange, meanChange := halves(w.Message())
	for {
		centralEpoch(w, tableMean)
		putChange(xChange, w.X(), oldX, w.Share())
		putChange(meanChange, tableMean, oldMean, w.Share())
		if w.Exchange() == Stop {
			return
		}
		adopt(w)
	}
}

// serveChanges adds the changes of x and ḡ that workers send, and replies with the sums.
func serveChanges(s *Server, mean []float64) {
	x := s.X()
	for {
		worker, message := s.Receive()
		xPart, meanPart := halves(message)
		kernel.Combine(x, 1, xPart, 1)       // x ← x + Δx
		kernel.Combine(mean, 1, meanPart, 1) // ḡ ← ḡ + Δḡ
		copy(xPart, x)
		copy(meanPart, mean)
		s.Reply(worker, Continue)
		if !s.Proceed() {
			return
		}
	}
}

// putChange writes scale·(now − old) into out, and brings old up to date.
func putChange(out, now, old []float64, scale float64) {
	kernel.Combine3(out, 0, now, scale, old, -scale)
	copy(old, now)
}
