package report

import (
	"cmp"
	"slices"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/support/table"
)

// This file says what a comparison leaves out.

// An omission is something of one name in both folders that is not compared, since it is not the same work.
type omission struct {
	Results string `json:"results"`
	Spec    string `json:"spec"`
	Profile string `json:"profile"`        // The later folder's.
	Data    string `json:"data,omitempty"` // The name in the spec. Without it, the whole experiment is meant.
	Reason  string `json:"reason"`
}

// coverage counts what was compared of a later folder, and what was not.
type coverage struct {
	Experiments              int `json:"experiments"` // Those in both folders under one profile.
	ExperimentsOnlyInBase    int `json:"experiments_only_in_base"`
	ExperimentsOnlyInResults int `json:"experiments_only_in_results"`
	OtherProfile             int `json:"other_profile"` // Experiments that the base has only under another.

	ComparedVerdicts int `json:"compared_verdicts"`
	UnlikeCells      int `json:"unlike_cells"` // Those that both ran, but on other data or for another objective.
	UnlikeVerdicts   int `json:"unlike_verdicts"`
}

// addExperiments counts the experiments that have no counterpart, and lists those of another profile.
func (c *Comparison) addExperiments(s *folderSummary, base, other Folder) {
	alone := func(f, beside Folder) []*metric.Experiment {
		return slices.DeleteFunc(slices.SortedFunc(slices.Values(f.Experiments), byName),
			func(e *metric.Experiment) bool { return beside.counterpart(e) != nil })
	}
	olds, news := alone(base, other), alone(other, base)
	for _, e := range news {
		k := slices.IndexFunc(olds, func(old *metric.Experiment) bool { return old.Spec.Name == e.Spec.Name })
		if k < 0 {
			s.ExperimentsOnlyInResults++
			continue
		}
		s.OtherProfile++
		c.Omissions = append(c.Omissions, omission{
			Results: other.Name, Spec: e.Spec.Name, Profile: e.Spec.Profile,
			Reason: contrast("profile", olds[k].Spec.Profile, e.Spec.Profile),
		})
		olds = slices.Delete(olds, k, k+1)
	}
	s.Experiments, s.ExperimentsOnlyInBase = len(other.Experiments)-len(news), len(olds)
}

// addUnlike lists a pair's unlike data, and counts the cells on it.
func (c *Comparison) addUnlike(s *folderSummary, p pair) {
	for _, d := range p.new.Spec.Data {
		if why := p.unlike[d.Name]; why != "" {
			c.Omissions = append(c.Omissions, omission{s.Results, p.new.Spec.Name, p.new.Spec.Profile, d.Name, why})
		}
	}
	for was, is := range p.cells() {
		if p.unlike[is.Data] != "" && was.Tried() && is.Tried() {
			s.UnlikeCells++
		}
	}
}

// omissionTable lists what was not compared of the later folder of that name.
func (c *Comparison) omissionTable(results string) *table.Table {
	t := table.New("spec", "data", results+" against "+c.Base)
	for _, o := range c.Omissions {
		if o.Results == results {
			t.Add(o.Spec, cmp.Or(o.Data, "all"), o.Reason)
		}
	}
	return t
}
