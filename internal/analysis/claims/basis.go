package claims

import (
	"slices"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/spec"
)

// Basis is a kind of data or of machine that a verdict rests on.
type Basis string

// The bases. Real threads and real clusters go without saying.
const (
	RealData         Basis = "real data"
	OwnFile          Basis = "own file"
	NarrowedData     Basis = "narrowed data"
	StandIn          Basis = "stand-in"
	SyntheticData    Basis = "synthetic data"
	SimulatedThreads Basis = "simulated threads"
	ModelledThreads  Basis = "modelled threads"
	ModelledCluster  Basis = "modelled cluster"
)

// Bases lists them all, the data first.
var Bases = []Basis{
	RealData, OwnFile, NarrowedData, StandIn, SyntheticData, SimulatedThreads, ModelledThreads, ModelledCluster,
}

// Real reports whether the basis is the thing itself, and no substitute.
func (b Basis) Real() bool { return b == RealData || b == OwnFile }

// bases returns what any side of the comparisons rests on, in the order of Bases.
func (t tester) bases(all []comparison) []Basis {
	used := map[Basis]bool{}
	for _, cell := range t.cells(all...) {
		used[dataBasis(t.e.Data(cell.Data).Facts)] = true
		used[t.machineBasis(cell)] = true
	}
	return slices.DeleteFunc(slices.Clone(Bases), func(b Basis) bool { return !used[b] })
}

// dataBasis returns "" for data of which nothing is known.
func dataBasis(facts workload.Facts) Basis {
	switch {
	case facts.Kind == workload.StandIn:
		return StandIn
	case facts.Kind == workload.Synthetic:
		return SyntheticData
	case facts.NarrowedFrom > 0:
		return NarrowedData
	case facts.Kind == workload.Real:
		return RealData
	case facts.Kind == workload.File:
		return OwnFile
	default:
		return ""
	}
}

// machineBasis returns "" for real threads or ranks, and for one simulated thread, which is just a serial run.
func (t tester) machineBasis(c *metric.Cell) Basis {
	switch {
	case c.Mode == spec.Simulated && c.Threads > 1:
		return SimulatedThreads
	case c.Mode == spec.Modelled:
		return ModelledThreads
	case c.Mode == spec.OnCluster && !t.e.Manifest.MPI:
		return ModelledCluster
	default:
		return ""
	}
}
