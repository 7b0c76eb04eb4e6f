package session

import (
	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/record/runner"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/lists"
)

// This file fits a plan's work to the verdicts that it can give.

// tests returns those that a plan would lead to.
func (s *Session) tests(one *spec.Spec, plan *runner.Plan) []claims.Test {
	return claims.Tests(metric.Planned(one, plan.Outline(s.Machine)))
}

// trim takes from a plan the repetitions that no verdict needs, and the cells that the session has left out.
func (s *Session) trim(one *spec.Spec, plan *runner.Plan) {
	if one.FigureReps > 0 && s.Reps == 0 {
		var deciding []spec.Cell
		for _, test := range s.tests(one, plan) {
			deciding = append(deciding, test.Cells...)
		}
		plan.LimitOthers(deciding, one.FigureReps)
	}
	if s.only != nil {
		plan.Only(s.only[one.Name])
	}
}

// SpeedupTest is the test of a paper's claim that needs several CPUs.
type SpeedupTest struct {
	claims.Test
	Spec *spec.Spec
	// Missing has the catalogue's names of the data sets that the test needs, and that can be downloaded.
	Missing []string
}

// OnlySpeedups returns the specs' speedup tests, and narrows the session's plans to the cells that decide them.
func (s *Session) OnlySpeedups(specs []*spec.Spec) ([]SpeedupTest, error) {
	plans, err := s.Plan(specs)
	if err != nil {
		return nil, err
	}
	var all []SpeedupTest
	s.only = map[string][]spec.Cell{}
	for k, one := range specs {
		for _, test := range s.tests(one, plans[k]) {
			if test.Claim.Source == "" || test.Claim.Needs.CPUs < 2 {
				continue
			}
			missing, err := s.missing(one, test.Substitutes)
			if err != nil {
				return nil, err
			}
			all = append(all, SpeedupTest{test, one, missing})
			s.only[one.Name] = append(s.only[one.Name], test.Cells...)
		}
	}
	return all, nil
}

// missing returns the catalogue's names for those of a spec's data sets that have not been downloaded.
func (s *Session) missing(one *spec.Spec, keys []string) (names []string, err error) {
	for _, key := range keys {
		origin, err := s.Loader.Resolve(one.Workload(key, 1).Source)
		if err != nil {
			return nil, one.DataError(key, "source", err)
		}
		if origin.Missing {
			names = lists.AppendNew(names, origin.Entry.Name)
		}
	}
	return names, nil
}
