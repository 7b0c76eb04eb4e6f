// Command cyclades is vrbench with one more solver: sparse SGD under Cyclades (Pan et al. 2016).
// It shows a method that chooses which thread steps on which rows.
//
// A batch of rows falls into groups that have no feature in common. Each group goes whole to one thread, in the batch's
// order, so the threads need no locks and give exactly the weights of one thread.
package main

import (
	"errors"
	"os"
	"slices"

	"github.com/vrbench/vrbench"
	"github.com/vrbench/vrbench/solvers"
)

func main() {
	solvers.Register(method)
	os.Exit(vrbench.Main())
}

var method = solvers.Method{
	Name:    "cyclades",
	Summary: "sparse SGD whose threads never conflict",
	New:     newCyclades,
	Step: func(s solvers.Scale) float64 { // That of sgd.
		if s.Quadratic {
			s.Smoothness *= 2
		}
		return 0.25 / (s.Smoothness + s.Ridge*float64(s.Rows))
	},
	Parameters: []solvers.Parameter{
		{Name: "batch", Usage: "the rows between two barriers", Default: 256, Min: 1, Max: 1e9, Integer: true},
	},
	Check: func(o solvers.Options) error {
		if o.Sampling == solvers.Uniform {
			return errors.New("cyclades draws its batches without replacement")
		}
		return nil
	},
	Sampling: solvers.Permutation,
	Updates:  []solvers.Update{solvers.Sparse},
	Mean:     solvers.NoMean,
	Disjoint: true,
	Inexact:  true,
}

type cyclades struct {
	order []int   // Of all rows.
	lists [][]int // By thread.

	// These are by a row's place in its batch.
	parent []int // In a forest whose trees are the groups.
	work   []int // Of the tree that has this root.
	thread []int // For that tree, or −1.

	// lastUse has, for each feature, the number of the latest row that had it. Rows count from 1 over all batches.
	lastUse []int
	dealt   int
	loads   []int // By thread.
}

func newCyclades(e *solvers.Engine) solvers.Algorithm {
	threads, batch := e.Options().Threads, min(int(e.Options().Parameter("batch")), e.Rows())
	return &cyclades{
		order: e.Rand().Perm(e.Rows()), lists: make([][]int, threads), loads: make([]int, threads),
		parent: make([]int, batch), work: make([]int, batch), thread: make([]int, batch),
		lastUse: make([]int, e.Features()),
	}
}

func (c *cyclades) Epoch(e *solvers.Engine) {
	for batch := range slices.Chunk(c.order, len(c.parent)) {
		if e.Ended() {
			return
		}
		c.group(e, batch)
		c.deal(batch)
		e.StepsOn(c.lists)
	}
	e.Rand().Shuffle(len(c.order), func(a, b int) { c.order[a], c.order[b] = c.order[b], c.order[a] })
}

// group joins the rows of a batch that have a feature in common.
func (c *cyclades) group(e *solvers.Engine, batch []int) {
	for place, i := range batch {
		features := e.Support(i)
		c.parent[place], c.work[place], c.thread[place] = place, 1+len(features), -1
		for _, j := range features {
			if earlier := c.lastUse[j] - c.dealt - 1; earlier >= 0 {
				if root := c.root(earlier); root != place {
					c.parent[root] = place
					c.work[place] += c.work[root]
				}
			}
			c.lastUse[j] = c.dealt + place + 1
		}
	}
	c.dealt += len(batch)
}

func (c *cyclades) root(place int) int {
	for c.parent[place] != place {
		c.parent[place] = c.parent[c.parent[place]]
		place = c.parent[place]
	}
	return place
}

// deal gives each group to the thread that has the least work so far.
func (c *cyclades) deal(batch []int) {
	clear(c.loads)
	for t := range c.lists {
		c.lists[t] = c.lists[t][:0]
	}
	for place, i := range batch {
		root := c.root(place)
		if c.thread[root] < 0 {
			c.thread[root] = slices.Index(c.loads, slices.Min(c.loads))
			c.loads[c.thread[root]] += c.work[root]
		}
		c.lists[c.thread[root]] = append(c.lists[c.thread[root]], i)
	}
}

func (c *cyclades) Read(t *solvers.Thread, i int) float64 { return t.Slope(i) }

func (c *cyclades) Write(t *solvers.Thread, i int, slope float64) { t.Step(i, slope, 0) }
