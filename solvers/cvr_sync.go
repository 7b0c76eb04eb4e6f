package solvers

import "github.com/vrbench/vrbench/internal/engine/kernel"

// CentralVR-Sync (De and Goldstein 2016, Algorithm 2). In each round,
//
//	every worker: runs an epoch of CentralVR on its rows
//	all together: x ← the mean of the workers' x, and ḡ ← the mean of their tables' means
//
// Workers are weighed by their number of rows. The first epoch is plain SGD.
var cvrSyncMethod = Method{
	Name:     "cvr-sync",
	Summary:  "CentralVR-Sync",
	Serve:    serveCVRSync,
	Work:     workCVRSync,
	Vectors:  2, // x and ḡ.
	Step:     centralStep,
	Sampling: Permutation,
}

func serveCVRSync(s *Server) {
	s.SetStored(s.Rows())
	for {
		copy(s.X(), s.Sum(nil))
		if !s.EndRound() {
			return
		}
	}
}

func workCVRSync(w *Worker) {
	tableMean := make([]float64, len(w.X()))
	fillTable(w, tableMean)
	average(w, tableMean)
	for w.EndRound() {
		centralEpoch(w, tableMean)
		average(w, tableMean)
	}
}

func centralStep(s Scale) float64 { return s.localStep(s.shardRows()) }

// fillTable runs an epoch of SGD, and leaves tableMean at the mean of the worker's stored gradients.
func fillTable(w *Worker, tableMean []float64) {
	eta, rows := w.Options().Step, w.OwnRows()
	for range rows {
		i, slope := w.Draw()
		change := slope - w.Store(i, slope)
		w.Row(i).AddTo(tableMean, change/float64(rows))
		w.Step(i, eta, slope, 0)
	}
}

// centralEpoch runs an epoch of CentralVR, and keeps tableMean so.
func centralEpoch(w *Worker, tableMean []float64) {
	eta, rows := w.Options().Step, w.OwnRows()
	for range rows {
		i, slope := w.Draw()
		change := slope - w.Store(i, slope)
		w.Row(i).AddTo(tableMean, change/float64(rows))
		w.Step(i, eta, change, 0)
	}
}

// average sets x and ḡ to the weighted means, over all workers, of x and tableMean.
func average(w *Worker, tableMean []float64) {
	x, mean := halves(w.Message())
	copy(x, w.X())
	copy(mean, tableMean)
	kernel.Scale(w.Message(), w.Share())
	w.Sum()
	adopt(w)
}

// adopt takes the message as x and ḡ.
func adopt(w *Worker) {
	x, mean := halves(w.Message())
	copy(w.X(), x)
	copy(w.Mean(), mean)
}

// halves returns the two vectors of a message.
func halves(message []float64) (x, mean []float64) {
	d := len(message) / 2
	return message[:d], message[d:]
}
