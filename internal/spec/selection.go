package spec

import (
	"slices"

	"github.com/vrbench/vrbench/internal/support/lists"
)

// This file decides which sweeps a panel or a table shows, and completes it from them.

// fillViews leaves an unknown sweep for check to report.
func (s *Spec) fillViews() {
	named := s.shownSweeps()
	for _, claim := range s.Claims {
		named = append(named, claim.Along...)
	}
	for k := range s.Panels {
		s.fillPanel(&s.Panels[k], named)
	}
	if t := s.Table; t != nil {
		p := t.AsPanel()
		s.fillPanel(&p, named)
		t.Selection, t.To = p.Selection, p.To
	}
}

// fillPanel gives a panel without sweeps the first, and those others that suit it and are not named elsewhere.
func (s *Spec) fillPanel(p *Panel, named []string) {
	open := p.Sweeps == nil && !s.firstSweepOnly
	if a := ParameterAxis(string(p.X)); slices.ContainsFunc(s.Sweeps, func(w Sweep) bool {
		return w.Levels(a) != nil && (open || slices.Contains(p.Sweeps, w.Name))
	}) {
		p.X = XAxis(a.Key)
	}
	orAll(&p.Sweeps, []string{s.Sweeps[0].Name})
	orAll(&p.To, []Target{{}})
	p.Threads = append(p.Threads, p.Workers...)
	lead := s.LeadSweep(p.Selection)
	switch {
	case lead == nil:
		return
	case p.X.FollowsRun():
		orAll(&p.Y, []Metric{lead.Stop.Target().Error})
	case p.X == OverTau && lead.Mode == Simulated:
		orAll(&p.Y, []Metric{Passes})
	case p.X == OverTau:
		orAll(&p.Y, []Metric{Seconds})
	}
	for k := 1; open && k < len(s.Sweeps); k++ {
		if w := &s.Sweeps[k]; !w.Omit && !lead.Omit && !slices.Contains(named, w.Name) && s.suits(p, w) {
			p.Sweeps = append(p.Sweeps, w.Name)
		}
	}
	data, variants := s.offered(p.Sweeps)
	orAll(&p.Data, data)
	orAll(&p.Variants, variants)

	// L1 weights span decades, unless one is 0.
	if p.X.Swept() == L1Axis && !slices.ContainsFunc(s.Sweeps, func(w Sweep) bool {
		return slices.Contains(w.Levels(L1Axis), "0")
	}) {
		p.LogX = true
	}
}

// suits reports whether a sweep has cells for the panel, and can give all that it shows.
func (s *Spec) suits(p *Panel, w *Sweep) bool {
	meets := func(wanted, offered []string) bool {
		return wanted == nil ||
			slices.ContainsFunc(wanted, func(name string) bool { return slices.Contains(offered, name) })
	}
	c := &checker{Spec: s}
	c.supplies("", p, w)
	if p.Data == nil {
		c.heldOutFor("", p, w.Data)
	}
	return c.fault == nil && meets(p.Data, w.Data) && meets(p.Variants, w.Variants)
}

// offered returns the data and the variants of some sweeps.
func (s *Spec) offered(sweeps []string) (data, variants []string) {
	for _, name := range sweeps {
		if w := s.SweepNamed(name); w != nil {
			data, variants = append(data, w.Data...), append(variants, w.Variants...)
		}
	}
	return lists.Distinct(data), lists.Distinct(variants)
}

// shownSweeps returns those of the panels and the table.
func (s *Spec) shownSweeps() (all []string) {
	for _, p := range s.Panels {
		all = append(all, p.Sweeps...)
	}
	if s.Table != nil {
		all = append(all, s.Table.Sweeps...)
	}
	return all
}

// UnusedSweeps returns those that no panel, table or claim has.
func (s *Spec) UnusedSweeps() []string {
	used := s.shownSweeps()
	var quantities []Quantity
	for _, p := range s.Panels {
		quantities = append(quantities, p.divisors()...)
	}
	for _, claim := range s.Claims {
		used, quantities = append(used, claim.Along...), append(quantities, claim.quantities()...)
	}
	used = append(used, names(quantities, func(q Quantity) string { return q.Sweep })...)
	overBest := func(p Panel) bool { return slices.Contains(p.Y, SpeedupOverBest) }
	seeksBest := slices.ContainsFunc(s.Panels, overBest) || s.Table != nil && overBest(s.Table.AsPanel()) ||
		slices.ContainsFunc(quantities, func(q Quantity) bool { return q.Metric == SpeedupOverBest })
	for _, w := range s.Sweeps {
		if seeksBest && slices.Contains(w.Threads, 1) {
			used = append(used, w.Name)
		}
	}
	return lists.Filter(sweepNames(s.Sweeps), func(name string) bool { return !slices.Contains(used, name) })
}
