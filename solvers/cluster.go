package solvers

import (
	"context"
	"time"

	"github.com/vrbench/vrbench/internal/cluster"
)

// distributed is a cluster method, written once for both transports.
type distributed struct {
	serve   func(*server)
	work    func(*worker)
	vectors int  // In its longest message.
	table   bool // It stores a gradient for each row.
}

// Every message ends with the sender's counts since its last one. They are not counted as traffic.
const (
	countedRows = iota
	countedSteps
	countedGradients
	counters
)

func solveOnCluster(ctx context.Context, problem *Problem, m *Method, mon *monitor) {
	p, result := problem.p, mon.result
	started := time.Now()
	o := &result.Options
	if o.Step == 0 {
		o.Step = defaultStep(m, newScale(p, *o, problem.smoothness))
	}
	if m.distributed.table {
		result.StoredGradients = p.N
	}
	s := newServer(ctx, mon, m.distributed, started)
	switch world := problem.world; {
	case world == nil:
		result.Clock = Modelled
		shards, owner := make([]shard, o.Workers), o.owner
		if owner == nil {
			owner = cluster.Owner
		}
		for i := range p.N {
			k := owner(i, o.Workers)
			shards[k] = shards[k].with(i, i+1)
		}
		table := make([]float64, p.Count)
		cluster.Simulate(o.Model.prices(), o.Workers, o.Seed,
			func(link cluster.Server) { s.run(link, m.distributed) },
			func(index int, link cluster.Worker) {
				m.distributed.work(newWorker(p, m, *o, link, index, shards[index], table))
			})
	case world.Rank == 0:
		if result.Clock = Measured; world.Crowded {
			result.Clock = NoClock
		}
		defer holdCollector()()
		s.world = world
		world.Max([]float64{0}) // The clock starts when all ranks are here.
		s.run(cluster.NewMPIServer(world, len(s.message)), m.distributed)
	default:
		defer holdCollector()()
		world.Max([]float64{0})
		link := cluster.MPIWorker{World: world, Assist: func() bool { return assist(world, mon) }}
		m.distributed.work(newWorker(p, m, *o, link, world.Rank-1, shard{{0, p.Count}}, make([]float64, p.Count)))
	}
}

// prices returns the part of the model that the transport applies.
func (m *Model) prices() cluster.Model {
	return cluster.Model{
		PerRow: m.PerRow, PerNonzero: m.PerNonzero,
		Latency: m.Latency, PerMessage: m.PerMessage, Bandwidth: m.Bandwidth,
		Spread: m.Spread,
	}
}

// localStep is the default for methods whose workers take the given number of steps on a stale ḡ.
// Their shards' curvatures differ from the whole's, and the longer they go alone, the more that tells.
func (s Scale) localStep(steps float64) float64 {
	if s.Options.Workers == 1 {
		return s.step(2, 1)
	}
	return 1 / (1/s.step(2, 0) + s.Ridge*steps)
}

func (s Scale) shardRows() float64 { return float64(s.Rows) / float64(s.Options.Workers) }
