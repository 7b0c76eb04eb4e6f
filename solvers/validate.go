package solvers

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/vrbench/vrbench/internal/suggest"
)

// OptionError is a refusal of options that are out of range or make no sense together.
type OptionError struct {
	Option string // Its JSON name.
	Err    error
}

func (e *OptionError) Error() string { return e.Err.Error() }
func (e *OptionError) Unwrap() error { return e.Err }

func refuse(option, format string, args ...any) error {
	return &OptionError{Option: option, Err: fmt.Errorf(format, args...)}
}

const (
	maxThreads = 1 << 12
	maxWorkers = 1 << 16
)

// Validate returns an *OptionError if o is wrong for any problem with the given loss.
func (o Options) Validate(loss Loss) error {
	m, err := lookup(o.Solver)
	if err != nil {
		return err
	}
	if err := cmp.Or(o.checkNames(), o.checkRanges(), o.checkUses(m)); err != nil {
		return err
	}
	if m.distributed != nil {
		return o.checkCluster(m, loss)
	}
	return o.checkThreads(m, loss)
}

func oneOf[S ~string](option string, value S, choices ...S) error {
	if value == "" || slices.Contains(choices, value) {
		return nil
	}
	return &OptionError{Option: option, Err: suggest.Unknown(option, value, choices)}
}

func (o Options) checkNames() error {
	return cmp.Or(
		oneOf("update", o.Update, Dense, Lazy, Sparse),
		oneOf("writes", o.Writes, CAS, Racy, Lock, RWLock, Replica),
		oneOf("sampling", o.Sampling, Uniform, Permutation),
		oneOf("decay", o.Decay, Constant, SqrtDecay, EpochDecay),
		oneOf("snapshot", o.Snapshot, LastIterate, RandomIterate),
		oneOf("cluster", o.Cluster, Sim, MPI),
	)
}

func within(option string, value, most float64) error {
	switch {
	case value >= 0 && value <= most:
		return nil
	case most == math.MaxFloat64:
		return refuse(option, "%s is %v and must be finite and not negative", option, value)
	default:
		return refuse(option, "%s is %v and must be between 0 and %v", option, value, most)
	}
}

func (o Options) checkRanges() error {
	const unbounded = math.MaxFloat64
	share, model := cmp.Or(o.SAGAShare, new(0.0)), cmp.Or(o.Model, new(DefaultModel()))
	if !(model.Bandwidth > 0 && model.Spread >= 1) {
		return refuse("model", "a cluster's bandwidth must be positive and its spread at least 1")
	}
	if slices.ContainsFunc(o.Frequencies, func(steps int) bool { return steps < 0 }) {
		return refuse("frequencies", "a frequency cannot be negative")
	}
	return cmp.Or(
		within("step", o.Step, unbounded), within("decay_scale", o.DecayScale, unbounded), within("decay_factor", o.DecayFactor, 1),
		within("epoch", o.Epoch, 1e6), within("snapshot_decay", o.SnapshotDecay, 1e9), within("saga_share", *share, 1),
		within("threads", float64(o.Threads), maxThreads), within("max_delay", float64(o.MaxDelay), 1e9),
		within("overlap", o.Overlap, 1), within("workers", float64(o.Workers), maxWorkers),
		within("period", float64(o.Period), 1e9), within("momentum", o.Momentum, 0.9999),
		within("target", o.Target, unbounded), within("gradient_target", o.GradientTarget, 1),
		within("max_passes", o.MaxPasses, 1e9), within("max_seconds", o.MaxSeconds, unbounded),
		within("timeout", o.Timeout.Seconds(), unbounded), within("checks", o.Checks, 1000),
		within("per_row", model.PerRow, 1e6), within("per_nonzero", model.PerNonzero, 1e6), within("latency", model.Latency, 1e6),
		within("per_message", model.PerMessage, 1e6), within("spread", model.Spread, 1e6),
		within("svrg_gradients", float64(model.SVRGGradients), 2),
	)
}

// checkUses refuses options that the method, or the other options, would ignore.
func (o Options) checkUses(m *Method) error {
	clustered := m.distributed != nil
	for _, use := range []struct {
		option       string
		given, takes bool
		needs        string
	}{
		{"step", o.Step != 0, m.Step != nil, ""},
		{"decay", o.Decay != "" && o.Decay != Constant, slices.Contains(m.decays, o.Decay), ""},
		{"epoch", o.Epoch != 0, m.Epoch != 0, ""},
		{"snapshot", o.Snapshot == RandomIterate, m.snapshots, ""},
		{"saga_share", o.SAGAShare != nil, m.hybrid, ""},
		{"frequencies", o.Frequencies != nil, m.hybrid, ""},
		{"period", o.Period != 0, m.periodic, ""},
		{"momentum", o.Momentum != 0, m.momentum, ""},
		{"workers", o.Workers != 0, clustered, ""},
		{"cluster", o.Cluster != "", clustered, ""},
		{"model", o.Model != nil, clustered && o.Cluster != MPI, "a simulated cluster"},
		{"max_seconds", o.MaxSeconds != 0, clustered && o.Cluster != MPI, "a simulated cluster"},
		{"decay_scale", o.DecayScale != 0, o.Decay == SqrtDecay, "decay sqrt"},
		{"decay_factor", o.DecayFactor != 0, o.Decay == EpochDecay, "decay epoch"},
		{"snapshot_decay", o.SnapshotDecay != 0, o.Snapshot == RandomIterate, "snapshot random"},
		{"max_delay", o.MaxDelay != 0, o.Simulate && o.Writes != Replica, "simulated threads that share x"},
		{"overlap", o.Overlap != 0, o.Simulate && o.Writes == Racy, "simulated threads with racy writes"},
		{"observe_delay", o.ObserveDelay, !clustered && o.Writes != Replica, "threads that share x"},
		{"frequencies", o.Frequencies != nil, o.SAGAShare == nil, "saga_share to be left out"},
		{"gradient_target", o.GradientTarget != 0, o.Target == 0, "target to be left out"},
	} {
		switch {
		case !use.given || use.takes:
		case use.needs != "":
			return refuse(use.option, "%s needs %s", use.option, use.needs)
		default:
			return refuse(use.option, "%s does not take this %s option: it is %s", m.Name, use.option, m.Summary)
		}
	}
	return nil
}

func (o Options) checkCluster(m *Method, loss Loss) error {
	switch {
	case o.Threads > 1 || o.Simulate:
		return refuse("threads", "%s runs on a cluster's workers, not on threads: set workers", m.Name)
	case o.Writes != "":
		return refuse("writes", "%s has no shared memory, so no write policy", m.Name)
	case o.Update != "" && o.Update != Dense:
		return refuse("update", "%s has the dense update only: its messages are whole vectors", m.Name)
	case loss == VertexCover:
		return refuse("solver", "%s does not handle vertex cover's box", m.Name)
	}
	return nil
}

func (o Options) checkThreads(m *Method, loss Loss) error {
	switch parallel := o.Threads > 1; {
	case parallel && m.Serial:
		return refuse("threads", "%s is serial: it has no asynchronous form", m.Name)
	case o.Update == Lazy && !m.lazy:
		return refuse("update", "the lazy update is for svrg only: it needs a mean gradient that is fixed for an epoch")
	case o.Update == Lazy && loss == VertexCover:
		return refuse("update", "the lazy update cannot keep x in vertex cover's box")
	case o.Update != "" && m.update != "" && o.Update != m.update:
		return refuse("update", "%s has the %s update only", m.Name, m.update)
	case o.Writes == Replica && m.replicas == noReplicas:
		return refuse("writes", "%s cannot run on replicas; svrg, saga and sdca can", m.Name)
	case o.Writes == Replica && (o.Update == Lazy || o.Snapshot == RandomIterate):
		return refuse("writes", "replicas have no shared step counter, which the lazy update and a random snapshot need")
	case o.Writes == Racy && parallel && m.layout != primal:
		return refuse("writes", "%s keeps two views of one point, which a lost write would part for good: use cas", m.Name)
	case m.layout == dual && loss == VertexCover:
		return refuse("solver", "%s is for logistic and squared loss", m.Name)
	case o.MaxDelay != 0 && o.MaxDelay < o.Threads-1:
		return refuse("max_delay", "%d threads cannot keep the delay under %d", o.Threads, o.Threads-1)
	}
	return nil
}

// resolve validates o and fills in every default but the step.
func (o Options) resolve(p *Problem) (Options, *Method, error) {
	loss := Squared
	if !p.p.Plain {
		loss = VertexCover
	}
	if err := o.Validate(loss); err != nil {
		return o, nil, err
	}
	m, _ := lookup(o.Solver)
	o.Solver, o.Sampling, o.Epoch = m.Name, cmp.Or(o.Sampling, m.Sampling), cmp.Or(o.Epoch, m.Epoch)
	o.MaxPasses = cmp.Or(o.MaxPasses, 1000)
	if o.GradientTarget == 0 {
		o.Target = cmp.Or(o.Target, 1e-10)
	}
	switch o.Decay {
	case SqrtDecay:
		o.DecayScale = cmp.Or(o.DecayScale, 1)
	case EpochDecay:
		o.DecayFactor = cmp.Or(o.DecayFactor, 0.9)
	}
	var err error
	if m.distributed != nil {
		err = o.resolveCluster(p)
	} else {
		err = o.resolveThreads(m, p)
	}
	return o, m, err
}

func (o *Options) resolveThreads(m *Method, p *Problem) error {
	o.Threads = max(o.Threads, 1)
	if o.Update = cmp.Or(o.Update, m.update); o.Update == "" {
		if o.Update = Sparse; p.p.Dense {
			o.Update = Dense
		}
	}
	if o.Writes == "" {
		if o.Writes = CAS; o.Threads == 1 {
			o.Writes = Racy
		}
	}
	if o.Simulate && o.Writes != Replica {
		o.MaxDelay = cmp.Or(o.MaxDelay, 2*(o.Threads-1))
		if o.Writes == Racy {
			o.Overlap = cmp.Or(o.Overlap, 1e-3)
		}
	}
	switch {
	case p.world != nil:
		return refuse("solver", "%s is not a distributed solver", m.Name)
	case o.Frequencies != nil && len(o.Frequencies) != p.p.N:
		return refuse("frequencies", "%d frequencies for %d rows", len(o.Frequencies), p.p.N)
	case o.Threads > m.items(p.p) && (!o.Simulate || o.Writes == Replica):
		return refuse("threads", "%d threads are more than the %d rows or coordinates to share among them", o.Threads, m.items(p.p))
	}
	return nil
}

func (o *Options) resolveCluster(p *Problem) error {
	o.Update = Dense
	if p.world != nil {
		if o.Cluster == Sim || o.Workers != 0 && o.Workers != p.world.Size-1 {
			return refuse("workers", "under MPI the workers are the %d ranks above 0", p.world.Size-1)
		}
		o.Cluster, o.Workers = MPI, p.world.Size-1
		return nil
	}
	if o.Cluster == MPI {
		return &OptionError{Option: "cluster", Err: errors.New("a run over MPI needs a problem from NewMPIProblem")}
	}
	o.Cluster, o.Workers, o.Model = Sim, cmp.Or(o.Workers, min(4, p.p.N)), cmp.Or(o.Model, new(DefaultModel()))
	if o.Workers > p.p.N {
		return refuse("workers", "more workers (%d) than rows (%d)", o.Workers, p.p.N)
	}
	return nil
}
