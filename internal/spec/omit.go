package spec

import (
	"cmp"
	"slices"
)

// omitSweeps takes the omitted sweeps out of a sound spec, with the panels, table, published speedups
// and own claims that need them.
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
	for _, other := range c.Sweeps {
		c.require(other.Omit || other.Like != sweep, path, "the sweep %s is like this one; omit it too", other.Name)
	}
	for k, claim := range c.Claims {
		if claim.Along == sweep { // It only says where the verdict turns.
			c.Claims[k].Along = ""
		}
		c.require(claim.Source == "" || !claim.uses(sweep), path,
			"the claim %s needs this sweep, and a claim with a source cannot be left out", claim.Name)
	}
	c.Claims = slices.DeleteFunc(c.Claims, func(claim Claim) bool { return claim.uses(sweep) })
	c.Panels = slices.DeleteFunc(c.Panels, func(p Panel) bool { return p.uses(sweep) })
	c.Published = slices.DeleteFunc(c.Published, func(p Published) bool { return p.Sweep == sweep })
	if c.Table != nil && c.Table.Sweep == sweep {
		c.Table = nil
	}
	c.require(len(c.Panels) > 0 || c.Table != nil, path, "without this sweep, no panel or table is left")
}

func (p *Panel) uses(sweep string) bool {
	none := &Quantity{}
	return p.Sweep == sweep || cmp.Or(p.Unit, none).Sweep == sweep || cmp.Or(p.Over, none).Sweep == sweep
}

func (c *Claim) uses(sweep string) bool {
	times := cmp.Or(c.Times, &Ratio{})
	quantities := slices.Concat([]Quantity{c.Of, times.Of, times.Over}, c.Over, c.Across)
	return slices.ContainsFunc(quantities, func(q Quantity) bool { return q.Sweep == sweep })
}
