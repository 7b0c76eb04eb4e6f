package solvers

import "github.com/vrbench/vrbench/internal/engine/kernel"

// Parameter-server SVRG (Reddi et al. 2015, as De and Goldstein 2016 use it in Section 6.2).
// Each epoch begins with a full gradient ḡ. Then every step is one message:
//
//	a worker sends v = (sᵢ(x) − s̃ᵢ)·aᵢ, at the x that it last received
//	the server sets x ← x − η(v + ḡ + λx), and replies with x
var psSVRGMethod = Method{
	Name:     "ps-svrg",
	Summary:  "parameter-server SVRG",
	Serve:    servePSSVRG,
	Work:     workPSSVRG,
	Step:     psSVRGStep,
	Epoch:    2,
	Sampling: Uniform,
}

func servePSSVRG(s *Server) {
	o, x := s.Options(), s.X()
	eta, mean := o.Step, make([]float64, len(x))
	steps := max(o.Workers, o.epochSteps(s.Rows()))
	for {
		copy(mean, s.Sum(nil)) // The workers' Refresh.
		for left := steps; left > 0; left-- {
			worker, message := s.Receive()
			kernel.Combine3(x, 1-eta*s.Lambda(), mean, -eta, message, -eta) // x ← (1 − ηλ)x − ηḡ − ηv
			copy(message, x)

			// Every worker has a step under way, so the epoch's last steps are one from each.
			if left <= o.Workers {
				s.Reply(worker, EndEpoch)
				continue
			}
			s.Reply(worker, Continue)
			if !s.Proceed() {
				return
			}
		}
		s.Sum(x) // The workers add zeros, and so all get the next snapshot.
		if !s.EndRound() {
			return
		}
	}
}

func workPSSVRG(w *Worker) {
	// Workers send equally often, so one with more rows must count for more.
	weight := w.Share() * float64(w.Options().Workers)
	message := w.Message()
	for {
		w.Refresh()
		signal := Continue
		for signal == Continue {
			i, slope := w.Draw()
			clear(message)
			w.Row(i).AddTo(message, weight*(slope-w.Stored(i)))
			signal = w.Exchange()
			copy(w.X(), message)
		}
		if signal == Stop {
			return
		}

		clear(message)
		w.Sum()
		copy(w.X(), message)
		if !w.EndRound() {
			return
		}
	}
}

// psSVRGStep allows for a gradient being as many steps old as there are other workers.
func psSVRGStep(s Scale) float64 {
	delay := float64(s.Options.Workers - 1)
	return 1 / (1/s.step(2, 1) + 1.5*delay*s.MeanSmoothness())
}
