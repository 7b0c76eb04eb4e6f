package metric

import "slices"

// ProfileStep is a corner of a performance profile: from the factor Tau on, so large a Share of problems is solved.
type ProfileStep struct{ Tau, Share float64 }

// Profiles returns each solver's performance profile (Dolan and Moré, 2002). costs[s][p] is solver s's cost on
// problem p, or +Inf if it did not solve it. A problem that none solved still counts against all.
// A profile starts at τ = 1, and has a step wherever it rises.
func Profiles(costs [][]float64) [][]ProfileStep {
	profiles := make([][]ProfileStep, len(costs))
	var least []float64 // On each problem.
	for _, own := range costs {
		if least == nil {
			least = slices.Clone(own)
		}
		for p, cost := range own {
			least[p] = min(least[p], cost)
		}
	}
	for s, own := range costs {
		var ratios []float64
		for p, cost := range own {
			switch best := least[p]; {
			case cost == inf:
			case cost == best: // Also if both are 0.
				ratios = append(ratios, 1)
			case best > 0:
				ratios = append(ratios, cost/best)
			}
		}
		slices.Sort(ratios)

		steps := []ProfileStep{{Tau: 1}}
		for k, ratio := range ratios {
			if ratio > steps[len(steps)-1].Tau {
				steps = append(steps, ProfileStep{Tau: ratio})
			}
			steps[len(steps)-1].Share = float64(k+1) / float64(len(own))
		}
		profiles[s] = steps
	}
	return profiles
}
