package solvers

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/internal/engine/sample"
)

// unevenSizes divides the 24 rows of a small fixture among three workers, in order.
var unevenSizes = []int{5, 7, 12}

// onUnevenShards puts o on those workers. Unless it has a model, a visit to a row takes a second and all else is free.
func onUnevenShards(o Options) Options {
	var owners []int
	for k, size := range unevenSizes {
		owners = append(owners, slices.Repeat([]int{k}, size)...)
	}
	o.Workers = len(unevenSizes)
	o.owner = func(row, _ int) int { return owners[row] }
	o.Model = cmp.Or(o.Model, &Model{PerRow: 1, Bandwidth: math.Inf(1), Spread: 1})
	return o
}

// naiveCluster is the state of a textbook cluster method, with a whole vector for each stored gradient.
type naiveCluster struct {
	*fixture
	nodes   []*naiveNode
	x, mean []float64   // The server's.
	stored  [][]float64 // By row.
	left    int         // Steps to take.
}

type naiveNode struct {
	order          *sample.Sampler
	size           int
	share          float64 // Of all rows.
	x, mean        []float64
	oldX, oldMean  []float64
	velocity       []float64
	taken, arrived int // Its steps, and the time of its last message.
}

// againstCluster runs a solver on uneven shards, and then its naive twin for as many steps.
func againstCluster(t *testing.T, o Options, sampling Sampling, twin func(c *naiveCluster)) {
	t.Helper()
	o.Step, o.MaxPasses, o.Seed = naiveStep, 10, 3
	for _, f := range smallFixtures() {
		r := f.solve(t, onUnevenShards(o))
		what := fmt.Sprintf("%s loss, period %d, epoch %g, momentum %g, decay %q",
			f.loss, o.Period, o.Epoch, o.Parameter("momentum"), o.Word("decay"))
		if r.Last().Passes < o.MaxPasses {
			t.Errorf("%s: %s after only %v passes", what, r.Reason, r.Last().Passes)
		}
		c := newNaiveCluster(f, sampling, o.Seed)
		c.left = int(r.Last().Steps)
		twin(c)
		wantNear(t, what, r.Weights, c.x, 1e-12)
	}
}

func newNaiveCluster(f *fixture, sampling Sampling, seed uint64) *naiveCluster {
	c := &naiveCluster{fixture: f}
	c.x, c.mean = c.zero(), c.zero()
	for range f.book.Rows {
		c.stored = append(c.stored, c.zero())
	}
	first := 0
	for k, size := range unevenSizes {
		c.nodes = append(c.nodes, &naiveNode{
			order: sample.NewSampler(sample.Shard{}.With(first, first+size), sampling == Permutation, seed, uint64(k)),
			size:  size, share: float64(size) / float64(len(f.book.Rows)),
			x: c.zero(), mean: c.zero(), oldX: c.zero(), oldMean: c.zero(), velocity: c.zero(),
		})
		first += size
	}
	return c
}

func (c *naiveCluster) zero() []float64 { return make([]float64, len(c.book.Rows[0])) }

func (c *naiveCluster) minus(a, b []float64) []float64 { return floats.SubTo(c.zero(), a, b) }

// rowGradient is that of row i's loss alone.
func (c *naiveCluster) rowGradient(i int, x []float64) []float64 {
	return floats.ScaleTo(c.zero(), c.book.Slope(i, x), c.book.Rows[i])
}

// sample spends one step on a row of the node's, and returns it with its gradient at x.
func (c *naiveCluster) sample(node *naiveNode, x []float64) (int, []float64) {
	c.left--
	node.taken++
	i := node.order.Next()
	return i, c.rowGradient(i, x)
}

// descend moves x against the sum of the terms and the regulariser's gradient.
func (c *naiveCluster) descend(x []float64, terms ...[]float64) {
	floats.Scale(1-naiveStep*c.book.Lambda, x)
	for _, term := range terms {
		floats.AddScaled(x, -naiveStep, term)
	}
}

// send gives the node the server's x and ḡ.
func (c *naiveCluster) send(node *naiveNode) {
	node.x = slices.Clone(c.x)
	node.mean = slices.Clone(c.mean)
}

// snapshot stores every row's gradient at the server's x, and starts all nodes from there.
func (c *naiveCluster) snapshot() {
	for i := range c.stored {
		c.stored[i] = c.rowGradient(i, c.x)
	}
	c.mean = c.book.MeanGradient(func(int) []float64 { return c.x })
	for _, node := range c.nodes {
		c.send(node)
	}
}

// average weighs a vector of each node by its share of the rows.
func (c *naiveCluster) average(of func(*naiveNode) []float64) []float64 {
	sum := c.zero()
	for _, node := range c.nodes {
		floats.AddScaled(sum, node.share, of(node))
	}
	return sum
}

// inTurn returns the sender of a message, when all nodes take equally long between messages.
func (c *naiveCluster) inTurn(message int) *naiveNode { return c.nodes[message%len(c.nodes)] }

// centralEpoch is CentralVR's pass over a shard, which leaves the mean of its gradients as the node's ḡ.
// While the table and ḡ are still 0, it is plain SGD.
func (c *naiveCluster) centralEpoch(node *naiveNode) {
	running := c.zero()
	for range node.size {
		i, gradient := c.sample(node, node.x)
		c.descend(node.x, c.minus(gradient, c.stored[i]), node.mean)
		floats.AddScaled(running, 1/float64(node.size), gradient)
		c.stored[i] = gradient
	}
	node.mean = running
}

// centralRound has every node take an epoch, and then the average of the results.
func (c *naiveCluster) centralRound() {
	for _, node := range c.nodes {
		c.centralEpoch(node)
	}
	c.x = c.average(func(node *naiveNode) []float64 { return node.x })
	c.mean = c.average(func(node *naiveNode) []float64 { return node.mean })
	for _, node := range c.nodes {
		node.oldX, node.oldMean = node.x, node.mean
		c.send(node)
	}
}

// Algorithm 2 of De and Goldstein.
func TestCVRSyncMatchesItsAlgorithm(t *testing.T) {
	againstCluster(t, Options{Solver: "cvr-sync"}, Permutation, func(c *naiveCluster) {
		for c.left > 0 {
			c.centralRound()
		}
	})
}

// Algorithm 3, by the invariant that its changes keep: the server holds the average of each node's latest.
func TestCVRAsyncMatchesItsAlgorithm(t *testing.T) {
	byNextArrival := func(a, b *naiveNode) int { return cmp.Compare(a.arrived+a.size, b.arrived+b.size) }
	againstCluster(t, Options{Solver: "cvr-async"}, Permutation, func(c *naiveCluster) {
		c.centralRound()
		for c.left > 0 {
			node := slices.MinFunc(c.nodes, byNextArrival)
			node.arrived += node.size
			c.centralEpoch(node)
			node.oldX, node.oldMean = node.x, node.mean
			c.x = c.average(func(node *naiveNode) []float64 { return node.oldX })
			c.mean = c.average(func(node *naiveNode) []float64 { return node.oldMean })
			c.send(node)
		}
	})
}

// Algorithm 4.
func TestDSVRGMatchesItsAlgorithm(t *testing.T) {
	for _, period := range []int{0, 9} {
		againstCluster(t, Options{Solver: "d-svrg", Period: period}, Uniform, func(c *naiveCluster) {
			for c.left > 0 {
				c.snapshot()
				for _, node := range c.nodes {
					for range cmp.Or(period, 2*node.size) {
						i, gradient := c.sample(node, node.x)
						c.descend(node.x, c.minus(gradient, c.stored[i]), c.mean)
					}
				}
				c.x = c.average(func(node *naiveNode) []float64 { return node.x })
			}
		})
	}
}

// Algorithm 5, corrected so that the server's ḡ is the mean of the whole table.
func TestDSAGAMatchesItsAlgorithm(t *testing.T) {
	for period, steps := range map[int]int{0: 24 / 3, 5: 5} {
		againstCluster(t, Options{Solver: "d-saga", Period: period}, Uniform, func(c *naiveCluster) {
			perRow := 1 / float64(len(c.book.Rows))
			c.snapshot()
			for message := 0; c.left > 0; message++ {
				node := c.inTurn(message)
				for range steps {
					i, gradient := c.sample(node, node.x)
					change := c.minus(gradient, c.stored[i])
					c.descend(node.x, change, node.mean)
					floats.AddScaled(node.mean, perRow, change)
					c.stored[i] = gradient
				}
				node.oldX = node.x
				c.x = c.average(func(node *naiveNode) []float64 { return node.oldX })
				c.mean = c.zero()
				for _, gradient := range c.stored {
					floats.AddScaled(c.mean, perRow, gradient)
				}
				c.send(node)
			}
		})
	}
}

// The server takes SVRG's steps, each with a gradient at the x that its sender last received.
func TestPSSVRGMatchesItsAlgorithm(t *testing.T) {
	// The default epoch is 2n. 0.7·24 rounds to 17, and no epoch is shorter than a step for each worker.
	for epoch, steps := range map[float64]int{0: 48, 0.7: 17, 0.01: 3} {
		againstCluster(t, Options{Solver: "ps-svrg", Epoch: epoch}, Uniform, func(c *naiveCluster) {
			for c.left > 0 {
				c.snapshot()
				for message := range min(steps, c.left) {
					node := c.inTurn(message)
					i, gradient := c.sample(node, node.x)
					change := c.minus(gradient, c.stored[i])
					floats.Scale(node.share*float64(len(c.nodes)), change) // Unbiased over a turn of the nodes.
					c.descend(c.x, change, c.mean)
					c.send(node)
				}
			}
		})
	}
}

// EASGD and EAMSGD of Zhang, Choromanska and LeCun, with Nesterov's velocity written out.
func TestEASGDMatchesItsAlgorithm(t *testing.T) {
	const alpha = 0.9 / 3
	for _, o := range []Options{
		{},
		{Period: 3},
		{Parameters: numbers{"momentum": 0.5}},
		{Words: words{"decay": "sqrt"}},
		{Period: 5, Parameters: numbers{"momentum": 0.5, "decay_scale": 2.5}, Words: words{"decay": "sqrt"}},
	} {
		o.Solver = "easgd"
		againstCluster(t, o, Uniform, func(c *naiveCluster) {
			for message := 0; c.left > 0; message++ {
				node := c.inTurn(message)
				for range cmp.Or(o.Period, 16) {
					eta := naiveStep
					if o.Word("decay") == "sqrt" {
						sigma := cmp.Or(o.Parameter("decay_scale"), 1) * float64(node.size)
						eta *= math.Sqrt(sigma / (float64(node.taken) + sigma))
					}
					ahead := floats.AddScaledTo(c.zero(), node.x, o.Parameter("momentum"), node.velocity)
					_, gradient := c.sample(node, ahead)
					floats.AddScaled(gradient, c.book.Lambda, ahead)
					floats.Scale(o.Parameter("momentum"), node.velocity)
					floats.AddScaled(node.velocity, -eta, gradient)
					floats.Add(node.x, node.velocity)
				}
				apart := c.minus(node.x, c.x)
				floats.AddScaled(node.x, -alpha, apart)
				floats.AddScaled(c.x, alpha, apart)
			}
		})
	}
}
