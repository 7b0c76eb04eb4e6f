package solvers

import "cmp"

// hsag is Figure 2 of Reddi et al.: rows in a set S follow SAGA's schedule, and each other row SVRG's at its own frequency.
var hsag = Method{
	Name:      "hsag",
	Summary:   "hybrid of SAGA on some rows and SVRG on the rest",
	Epoch:     2,
	Sampling:  Permutation,
	snapshots: true,
	hybrid:    true,
	New:       newHSAG,
	Step:      saga.Step,
}

func newHSAG(e *Engine) Algorithm {
	s := schedule{epoch: e.epochSteps(), onVisit: true, inS: make([]bool, e.Rows())}
	share := *cmp.Or(e.options.SAGAShare, new(0.5))
	groupOf := map[int]int{}
	for i := range s.inS {
		every := s.epoch
		if e.options.Frequencies != nil {
			every = e.options.Frequencies[i]
		} else if int(float64(i+1)*share) > int(float64(i)*share) {
			every = 0
		}
		if s.inS[i] = every == 0; s.inS[i] {
			continue
		}
		k, known := groupOf[every]
		if !known {
			k, groupOf[every] = len(s.groups), len(s.groups)
			s.groups = append(s.groups, group{every: int64(every)})
		}
		s.groups[k].rows = s.groups[k].rows.with(i, i+1)
	}
	return newFramework(e, s)
}
