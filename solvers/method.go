package solvers

import (
	"cmp"
	"regexp"
	"slices"
	"sync"

	"github.com/vrbench/vrbench/internal/objective"
	"github.com/vrbench/vrbench/internal/suggest"
)

// Algorithm is a shared-memory method, with its step split into a read and a write.
// Pinned threads call both halves, locks wrap them, and the simulator interleaves them,
// so one implementation serves every write policy. Read and Write run concurrently
// and must not allocate.
type Algorithm interface {
	// Epoch runs one outer iteration, through Engine.Steps and Engine.Refresh.
	Epoch(e *Engine)

	// Read looks at the iterate for row i, and returns the one number that Write needs.
	Read(t *Thread, i int) float64

	// Write applies the step.
	Write(t *Thread, i int, read float64)
}

// Method is a named solver.
type Method struct {
	Name    string
	Summary string

	// New starts a run, on the clock.
	New func(*Engine) Algorithm

	// Step returns the default η. The engine shortens it for many threads.
	Step func(Scale) float64

	// Epoch is the default of Options.Epoch, or 0 if the method does not take that option.
	Epoch float64

	// Sampling is the default of Options.Sampling. If empty, it is Uniform.
	Sampling Sampling

	// Serial is set if the method has no asynchronous form.
	Serial bool

	// Inexact is set if the method does not converge to the optimum with a constant step.
	Inexact bool

	distributed *distributed // In place of New.
	layout      layout
	update      Update // The only one that the method has, if any.
	decays      []Decay
	replicas    replication
	meanless    bool // ḡ stays 0.
	// overshoots is set if the objective may rise far above its start at a safe step, before it falls.
	overshoots bool

	// The options that it takes.
	lazy, snapshots, hybrid, periodic, momentum bool
}

// replication is whether a method runs on replicas, and what its steps change besides x.
type replication int

const (
	noReplicas replication = iota
	fixedMean
	changingMean
	dualSum
)

// layout is what a step samples and what it keeps.
type layout int

const (
	primal     layout = iota // A row; x and ḡ.
	dual                     // A row; x as a sum of rows.
	coordinate               // A coordinate; x and the margins.
)

func (m *Method) items(p *objective.Problem) int {
	if m.layout == coordinate {
		return p.Cols
	}
	return p.N
}

// Distributed reports whether the method runs on a cluster's workers rather than on threads.
func (m Method) Distributed() bool { return m.distributed != nil }

// Scale is what a default step depends on.
type Scale struct {
	Smoothness float64 // L.
	Ridge      float64 // λ, or the least rⱼ.
	Rows       int
	Quadratic  bool    // The loss's curvature is L everywhere, not just at most L.
	Options    Options // With defaults filled in.

	p *objective.Problem
}

func newScale(p *objective.Problem, o Options, smoothness float64) Scale {
	return Scale{Smoothness: smoothness, Ridge: p.MinRidge, Rows: p.N, Quadratic: !p.Logistic, Options: o, p: p}
}

// step returns 1/(a·L + b·λ·n), with a doubled for a quadratic loss. The second term is for
// well-conditioned problems, on which a long step only adds noise.
func (s Scale) step(a, b float64) float64 {
	if s.Quadratic {
		a *= 2
	}
	return 1 / (a*s.Smoothness + b*s.Ridge*float64(s.Rows))
}

// meanSmoothness estimates the smoothness of f from a sample of rows, which errs upwards.
func (s Scale) meanSmoothness() float64 { return s.p.MeanSmoothness(1+s.Rows/1024, 8) }

var registry = struct {
	sync.RWMutex
	methods []*Method
}{methods: []*Method{
	&gd,
	&sgd,
	&sag,
	&saga,
	&svrg,
	&hsag,
	&centralVR,
	&ascd,
	&sdca,
	&cvrSync,
	&cvrAsync,
	&dSVRG,
	&dSAGA,
	&psSVRG,
	&easgd,
}}

// Register adds a method. It panics if the name is taken or is not lower-case letters,
// digits and hyphens, or if New or Step is nil.
func Register(m Method) {
	registry.Lock()
	defer registry.Unlock()
	taken := slices.ContainsFunc(registry.methods, func(other *Method) bool { return other.Name == m.Name })
	if taken || !regexp.MustCompile(`^[a-z][a-z0-9-]*$`).MatchString(m.Name) || m.New == nil || m.Step == nil {
		panic("solvers: cannot register " + m.Name + ": it needs a fresh, plain name, New and Step")
	}
	m.Sampling = cmp.Or(m.Sampling, Uniform)
	registry.methods = append(registry.methods, &m)
}

// Methods returns all methods, in the order of their registration.
func Methods() []Method {
	registry.RLock()
	defer registry.RUnlock()
	methods := make([]Method, len(registry.methods))
	for k, m := range registry.methods {
		methods[k] = *m
	}
	return methods
}

func lookup(name string) (*Method, error) {
	var names []string
	for _, m := range Methods() {
		if m.Name == cmp.Or(name, "svrg") {
			return &m, nil
		}
		names = append(names, m.Name)
	}
	return nil, &OptionError{Option: "solver", Err: suggest.Unknown("solver", name, names)}
}
