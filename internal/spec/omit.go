package spec

import (
	"cmp"
	"slices"

	"github.com/vrbench/vrbench/internal/support/lists"
)

// omitSweeps takes the omitted sweeps out of a sound spec, with the panels, table and own claims that need them.
func (s *Spec) omitSweeps() error {
	c := &checker{Spec: s}
	for _, w := range s.Sweeps {
		if w.Omit {
			c.omit(w.Name)
		}
	}
	s.Sweeps = slices.DeleteFunc(s.Sweeps, func(w Sweep) bool { return w.Omit })
	return c.fault
}

// omit takes out what needs the named sweep, and notes a fault if that cannot be spared.
func (c *checker) omit(sweep string) {
	path := "sweeps." + sweep + ".omit"
	uses := func(all []Quantity) bool {
		return slices.ContainsFunc(all, func(q Quantity) bool { return q.Sweep == sweep })
	}
	for k, claim := range c.Claims {
		// Such a sweep only says where the verdict turns.
		c.Claims[k].Along = lists.Filter(claim.Along, func(name string) bool { return name != sweep })
		c.require(claim.Source == "" || !uses(claim.quantities()), path,
			"the claim %s needs this sweep, and a claim with a source cannot be left out", claim.Name)
	}
	c.Claims = slices.DeleteFunc(c.Claims, func(claim Claim) bool { return uses(claim.quantities()) })
	for k := range c.Panels {
		c.narrow(&c.Panels[k].Selection, sweep)
	}
	c.Panels = slices.DeleteFunc(c.Panels, func(p Panel) bool { return p.Data == nil || uses(p.divisors()) })
	if c.Table != nil {
		if c.narrow(&c.Table.Selection, sweep); c.Table.Data == nil {
			c.Table = nil
		}
	}
	c.require(len(c.Panels) > 0 || c.Table != nil, path, "without this sweep, no panel or table is left")
}

// narrow takes a sweep out of a selection, with the data that no other has.
func (s *Spec) narrow(selection *Selection, omitted string) {
	selection.Sweeps = lists.Filter(selection.Sweeps, func(name string) bool { return name != omitted })
	left, _ := s.offered(selection.Sweeps)
	selection.Data = lists.Filter(selection.Data, func(name string) bool { return slices.Contains(left, name) })
}

// divisors returns those of the panel's x and y.
func (p *Panel) divisors() (all []Quantity) {
	for _, divisor := range []*Quantity{p.Unit, p.Over} {
		if divisor != nil {
			all = append(all, *divisor)
		}
	}
	return all
}

// quantities returns all that the claim names.
func (c *Claim) quantities() []Quantity {
	times := cmp.Or(c.Times, &Ratio{})
	return slices.Concat([]Quantity{c.Of, times.Of, times.Over}, c.Over, c.Across)
}
