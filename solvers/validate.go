package solvers

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/support/suggest"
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

func (m *Method) refuseOption(option string) error {
	return refuse(option, "%s does not take this %s option: it is %s", m.Name, option, m.Summary)
}

const (
	maxThreads = 1 << 12
	maxWorkers = 1 << 16
	maxPasses  = 1e9
	unbounded  = math.MaxFloat64
)

// Validate returns an *OptionError if o is wrong for any problem with the given loss.
func (o Options) Validate(loss Loss) error {
	_, _, err := o.validate(loss)
	return err
}

// ValidateL1 returns an *OptionError if o cannot solve a problem with an L1 term.
func (o Options) ValidateL1() error {
	m, err := lookup(o.Solver)
	switch {
	case err != nil:
		return err
	case !m.Proximal:
		able := methodNames(func(other *Method) bool { return other.Proximal })
		return refuse("solver", "%s takes no proximal steps, which an L1 term needs; %s can solve it",
			m.Name, strings.Join(able, ", "))
	case o.Update == Lazy:
		return refuse("update", "the lazy update cannot take an L1 term, "+
			"since it needs all steps that skip a feature to add the same to it; use sparse or dense")
	case o.Writes == Replica && o.Threads > 1:
		return refuse("writes", "replicas cannot take an L1 term, since a merge would carry weights past 0; use split")
	}
	return nil
}

// validate also returns the method, and o with every parameter in its place.
func (o Options) validate(loss Loss) (Options, *Method, error) {
	m, err := lookup(o.Solver)
	if err != nil {
		return o, nil, err
	}
	if _, given := o.Parameters["period"]; o.Period != 0 && !given {
		o.Parameters = withEntry(o.Parameters, "period", float64(o.Period))
	}
	err = cmp.Or(o.checkNames(), o.checkRanges(), o.checkUses(m), o.checkParameters(m))
	switch {
	case err != nil:
	case o.Sampling == Importance && !m.Importance:
		able := methodNames(func(other *Method) bool { return other.Importance })
		err = refuse("sampling", "%s cannot sample by importance; %s can", m.Name, strings.Join(able, ", "))
	case loss.isHinge() && m.Kind != DualSteps && m.choose == nil:
		able := methodNames(func(other *Method) bool { return other.Kind == DualSteps || other.choose != nil })
		err = refuse("solver", "%s follows gradients, and the hinge loss has none at its kink; %s can solve it, "+
			"and any solver the squared-hinge loss", m.Name, strings.Join(able, ", "))
	case m.Distributed():
		err = o.checkCluster(m, loss)
	default:
		err = o.checkThreads(m, loss)
	}
	if err == nil && m.Check != nil {
		err = m.Check(o)
	}
	if _, refused := errors.AsType[*OptionError](err); err != nil && !refused {
		err = &OptionError{Option: "solver", Err: err}
	}
	return o, m, err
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
		oneOf("writes", o.Writes, CAS, Racy, Lock, RWLock, Replica, Split),
		oneOf("sampling", o.Sampling, Uniform, Permutation, Importance),
		oneOf("cluster", o.Cluster, Sim, MPI),
	)
}

// within refuses a value that is not from 0 to most.
func within(option string, value, most float64) error {
	switch {
	case value >= 0 && value <= most:
		return nil
	case most == unbounded:
		return refuse(option, "%s is %v and must be finite and not negative", option, value)
	default:
		return refuse(option, "%s is %v and must be between 0 and %v", option, value, most)
	}
}

func (o Options) checkRanges() error {
	model := cmp.Or(o.Model, new(DefaultModel()))
	if !(model.Bandwidth > 0 && model.Spread >= 1) {
		return refuse("model", "a cluster's bandwidth must be positive and its spread at least 1")
	}
	if slices.ContainsFunc(o.Frequencies, func(steps int) bool { return steps < 0 }) {
		return refuse("frequencies", "a frequency cannot be negative")
	}
	return cmp.Or(
		within("step_cost", o.StepCost, 1e4),
		within("step", o.Step, unbounded),
		within("epoch", o.Epoch, 1e6),
		within("threads", float64(o.Threads), maxThreads),
		within("max_delay", float64(o.MaxDelay), 1e9),
		within("overlap", o.Overlap, 1),
		within("workers", float64(o.Workers), maxWorkers),
		within("target", o.Target, unbounded),
		within("gradient_target", o.GradientTarget, 1),
		within("max_passes", o.MaxPasses, maxPasses),
		within("max_seconds", o.MaxSeconds, unbounded),
		within("timeout", o.Timeout.Seconds(), unbounded),
		within("checks", o.Checks, 1000),
		within("per_row", model.PerRow, 1e6),
		within("per_nonzero", model.PerNonzero, 1e6),
		within("latency", model.Latency, 1e6),
		within("per_message", model.PerMessage, 1e6),
		within("spread", model.Spread, 1e6),
		within("svrg_gradients", float64(model.SVRGGradients), 2),
	)
}

// checkUses refuses options that the method, or the other options, would ignore.
func (o Options) checkUses(m *Method) error {
	clustered, steps := m.Distributed(), m.Kind != wholePasses
	for _, use := range []struct {
		option       string
		given, takes bool
		needs        string
	}{
		{"step", o.Step != 0, m.Step != nil, ""},
		{"epoch", o.Epoch != 0, m.Epoch != 0, ""},
		{"update", o.Update != "", steps, ""},
		{"writes", o.Writes != "", steps, ""},
		{"sampling", o.Sampling != "", steps, ""},
		{"max_delay", o.MaxDelay != 0, steps, ""},
		{"step_cost", o.StepCost != 0, steps, ""},
		{"observe_delay", o.ObserveDelay, steps, ""},
		{"stretch", o.Stretch != nil, m.New != nil, ""},
		{"workers", o.Workers != 0, clustered, ""},
		{"cluster", o.Cluster != "", clustered, ""},
		{"model", o.Model != nil, clustered && o.Cluster != MPI, "a simulated cluster"},
		{"max_seconds", o.MaxSeconds != 0, clustered && o.Cluster != MPI, "a simulated cluster"},
		{"max_delay", o.MaxDelay != 0, o.Simulate && o.Writes.sharesX(), "simulated threads that share x"},
		{"overlap", o.Overlap != 0, o.Simulate && o.Writes == Racy, "simulated threads with racy writes"},
		{"step_cost", o.StepCost != 0, !clustered && !o.Simulate, "real threads"},
		{"observe_delay", o.ObserveDelay, !clustered && o.Writes != Replica, "threads that share x"},
		{"gradient_target", o.GradientTarget != 0, o.Target == 0, "target to be left out"},
	} {
		switch {
		case !use.given || use.takes:
		case use.needs != "":
			return refuse(use.option, "%s needs %s", use.option, use.needs)
		default:
			return m.refuseOption(use.option)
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
	parallel, traits := o.Threads > 1, m.traits()
	switch {
	case parallel && m.Serial:
		return refuse("threads", "%s is serial: it has no asynchronous form", m.Name)
	case o.Update == Lazy && !m.hasUpdate(Lazy):
		lazy := methodNames(func(other *Method) bool { return other.hasUpdate(Lazy) })
		return refuse("update", "the lazy update is for %s only: it needs a mean gradient that is fixed for an epoch",
			strings.Join(lazy, ", "))
	case o.Update == Lazy && loss == VertexCover:
		return refuse("update", "the lazy update cannot keep x in vertex cover's box")
	case o.Update != "" && !m.hasUpdate(o.Update):
		return refuse("update", "%s has the %s update only", m.Name, strings.Trim(fmt.Sprint(m.Updates), "[]"))
	case o.Writes == Replica && !m.Replicas:
		able := methodNames(func(other *Method) bool { return other.Replicas })
		return refuse("writes", "%s cannot run on replicas; %s can", m.Name, strings.Join(able, ", "))
	case o.Writes == Replica && o.Update == Lazy:
		return refuse("writes", "replicas have no shared step counter, which the lazy update needs")
	case o.Writes == Split && !m.Splits:
		able := methodNames(func(other *Method) bool { return other.Splits })
		return refuse("writes", "%s cannot split the features among threads; %s can", m.Name, strings.Join(able, ", "))
	case o.Writes == Split && o.Update == Lazy:
		return refuse("writes", "split writes have no shared step counter, which the lazy update needs")
	case o.Sampling == Importance && (!o.Writes.sharesX() || o.Update == Lazy):
		return refuse("sampling", "importance sampling needs threads that share x, and the dense or the sparse update")
	case loss.isHinge() && o.Writes == Split && parallel:
		return refuse("writes",
			"split writes size their batches by the loss's curvature, and the hinge has no bound on it")
	case loss.isHinge() && o.GradientTarget != 0:
		return refuse("gradient_target", "the hinge loss has no gradient at its optimum; stop at a gap")
	case o.Writes == Racy && parallel && traits.TwoViews:
		return refuse("writes",
			"%s keeps two views of one point, which a lost write would part for good: use cas", m.Name)
	case loss == VertexCover && (m.Unconstrained || !traits.KeepsBox) && m.choose == nil:
		return refuse("solver", "%s does not handle vertex cover's box", m.Name)
	case o.MaxDelay != 0 && o.MaxDelay < o.Threads-1:
		return refuse("max_delay", "%d threads cannot keep the delay under %d", o.Threads, o.Threads-1)
	}
	return nil
}

// resolve validates o and fills in every default but the step.
func (o Options) resolve(p *Problem) (Options, *Method, error) {
	o, m, err := o.validate(p.loss)
	if err == nil && p.p.Reg.L1() > 0 {
		err = o.ValidateL1()
	}
	if err != nil {
		return o, nil, err
	}
	return o.fill(m, p)
}

// fill is resolve for options that are valid.
func (o Options) fill(m *Method, p *Problem) (_ Options, _ *Method, err error) {
	o.Solver = m.Name
	o.Sampling = cmp.Or(o.Sampling, m.Sampling)
	o.Epoch = cmp.Or(o.Epoch, m.Epoch)
	if o.MaxPasses == 0 && m.choose != nil {
		o.MaxPasses, o.whileGaining = maxPasses, true
	}
	o.MaxPasses = cmp.Or(o.MaxPasses, 1000)
	if o.GradientTarget == 0 && o.Target == 0 {
		o.Target, o.ownTarget = p.loss.DefaultTarget(), true
	}
	o.fillParameters(m)
	if m.Distributed() {
		err = o.resolveCluster(p)
	} else {
		err = o.resolveThreads(m, p)
	}
	return o, m, err
}

// defaultUpdate follows the way the rows are stored, if the method has that rule.
func (m *Method) defaultUpdate(denseRows bool) Update {
	suited := Sparse
	if denseRows {
		suited = Dense
	}
	if m.hasUpdate(suited) {
		return suited
	}
	return m.Updates[0]
}

func (o *Options) resolveThreads(m *Method, p *Problem) error {
	o.Threads = max(o.Threads, 1)
	if m.Kind != wholePasses {
		o.resolveSteps(m, p)
	}

	items := m.items(p.p)
	switch {
	case p.world != nil:
		return refuse("solver", "%s is not a distributed solver", m.Name)
	case o.Stretch != nil && (o.Stretch.Steps < 1 || len(o.Stretch.From) != p.p.Cols):
		return refuse("stretch", "a stretch needs some steps, and a weight for each feature")
	case o.Frequencies != nil && len(o.Frequencies) != p.p.N:
		return refuse("frequencies", "%d frequencies for %d rows", len(o.Frequencies), p.p.N)
	case o.Threads > items && (!o.Simulate || !o.Writes.sharesX()):
		return refuse("threads",
			"%d threads are more than the %d rows or coordinates to share among them", o.Threads, items)
	}
	return o.checkThreads(m, p.loss) // The defaults must pass too.
}

// resolveSteps fills in how steps on rows are taken.
func (o *Options) resolveSteps(m *Method, p *Problem) {
	o.Update = cmp.Or(o.Update, m.defaultUpdate(p.p.Dense))
	if o.Threads == 1 || m.Disjoint {
		o.Writes = cmp.Or(o.Writes, Racy) // There is nobody to race with.
	}
	o.Writes = cmp.Or(o.Writes, CAS)
	if o.Simulate && o.Writes.sharesX() {
		o.MaxDelay = cmp.Or(o.MaxDelay, 2*(o.Threads-1))
		if o.Writes == Racy {
			o.Overlap = cmp.Or(o.Overlap, 1e-3)
		}
	}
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
		return refuse("cluster", "a run over MPI needs a problem from NewMPIProblem")
	}
	o.Cluster = Sim
	o.Workers = cmp.Or(o.Workers, min(4, p.p.N))
	o.Model = cmp.Or(o.Model, new(DefaultModel()))
	if o.Workers > p.p.N {
		return refuse("workers", "more workers (%d) than rows (%d)", o.Workers, p.p.N)
	}
	return nil
}
