package solvers

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"sync"

	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/engine/steps"
	"github.com/vrbench/vrbench/internal/support/suggest"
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

// Method is a named solver. Only Name is required, and one of New, NewPasses, or both Serve and Work.
type Method struct {
	Name    string
	Summary string

	// New starts a run on threads, on the clock.
	New func(*Engine) Algorithm

	// NewPasses, in place of New, starts a method that takes no steps on single rows.
	NewPasses func(*Passes) PassAlgorithm

	// Serve and Work, in place of New, are the two halves of a distributed method.
	// Each must return once it is told that the run has ended, and no sooner.
	Serve func(*Server)
	Work  func(*Worker)
	// Vectors is how many vectors of the data's width a message holds. The default is 1.
	Vectors int

	// Step returns the default η. The engine shortens it for many threads.
	// It is nil for a method without a step size, which then has nothing to tune.
	Step func(Scale) float64

	// Epoch is the default of Options.Epoch, or 0 if the method does not take that option.
	Epoch float64
	// Sampling is the default of Options.Sampling. If empty, it is Uniform.
	Sampling Sampling
	// Parameters are its other options.
	Parameters []Parameter
	// Check, if not nil, refuses options that the fields here cannot rule out. Their defaults are not filled in yet.
	Check func(Options) error

	Kind Kind
	Mean MeanUse
	// Updates are the rules that it can run under. The default is Dense and Sparse.
	// Lazy needs a FixedMean and a constant step.
	Updates []Update

	// Serial is set if the method has no asynchronous form.
	Serial bool
	// Replicas is set if it can run under the Replica policy. Its steps must then change x and ḡ only
	// by Thread.Step, and share no other vector among threads. It cannot call Engine.CopyMean.
	Replicas bool
	// Splits is set if it can run under the Split policy. A step must then look at x only through its own
	// row's margin, and change it by one call of Thread.Step on that row, with an η that all threads share.
	Splits bool
	// Importance is set if it can sample so. Its steps must then change x only by Thread.Step on their own row.
	Importance bool
	// Disjoint is set if steps that are under way at once never have a feature in common, which it can see to through
	// Engine.StepsOn. Its default step is then the same on any number of threads, and its default writes are plain.
	Disjoint bool
	// Proximal is set if it can solve a problem with an L1 term. Thread.Step is then a proximal step,
	// and a method that moves x in any other way must apply Engine.L1 itself. It cannot be distributed.
	Proximal bool
	// Unconstrained is set if it moves x itself, so that it cannot solve a problem with a box.
	Unconstrained bool
	// Inexact is set if the method does not converge to the optimum with a constant step.
	Inexact bool
	// Overshoots is set if the objective may rise far above its start before it falls, even at a step of at most 1/L.
	Overshoots bool

	// Revision enters the names of the method's benchmarks. Raise it when the method comes to do other work
	// on a problem that it already solved, so that its old and new times are not compared as if alike.
	Revision int

	// choose, in place of New, picks other methods to run.
	choose chooser
	// ownRow is set if a step touches its own row alone, which a test checks. That spares it the count.
	ownRow bool
	// compact is set if the method works on every feature in each epoch, and so gains by leaving out the unused.
	compact bool
	// reformulate, if not nil, returns the problem on which the method's steps work. It is called before New.
	reformulate func(*Engine) *objective.Problem
	// passes is NewPasses with the whole engine at hand. It starts at a given x, or else at 0.
	passes func(e *engine.Engine, from []float64) engine.PassMethod
}

// Distributed reports whether the method runs on a cluster's workers rather than on threads.
func (m Method) Distributed() bool { return m.Serve != nil }

// Kind is what a method's steps sample, and how they move x. A registered method takes gradient steps.
type Kind string

// The kinds.
const (
	// GradientSteps sample a row, and Thread.Step moves x against its gradient.
	GradientSteps Kind = ""
	// DualSteps sample a row, and Thread.Step adds a multiple of it to x and nothing else.
	DualSteps Kind = "dual"
	// CoordinateSteps sample a feature, and move its weight alone.
	CoordinateSteps Kind = "coordinate"

	// wholePasses is the kind of a method without steps on rows, and so without an update, writes or sampling.
	wholePasses Kind = "passes"
)

// layouts has the kinds that take steps.
var layouts = map[Kind]steps.Layout{
	GradientSteps:   steps.Gradients{},
	DualSteps:       steps.RowSums{},
	CoordinateSteps: steps.Coordinates{},
}

// traits are all false for a method without steps.
func (m *Method) traits() steps.Traits {
	if m.Kind == wholePasses {
		return steps.Traits{}
	}
	return layouts[m.Kind].Traits()
}

// items returns the number of rows or features that make up a pass.
func (m *Method) items(p *objective.Problem) int {
	if m.Kind == wholePasses {
		return p.N
	}
	return layouts[m.Kind].Items(p)
}

// MeanUse says when a method changes the mean gradient ḡ. The engine spares itself work by knowing.
type MeanUse = steps.MeanUse

// The uses of ḡ.
const (
	ChangingMean = steps.ChangingMean // Steps may change it.
	FixedMean    = steps.FixedMean    // Only Refresh does.
	NoMean       = steps.NoMean       // It stays 0.
)

func (m *Method) hasUpdate(u Update) bool {
	if m.Updates == nil {
		return u == Dense || u == Sparse
	}
	return slices.Contains(m.Updates, u)
}

// builtIn lists the methods that need no Register.
var builtIn = []Method{
	gdMethod, sgdMethod, sagMethod, sagaMethod, svrgMethod, hsagMethod, centralVRMethod, ascdMethod, sdcaMethod,
	accSVRGMethod, accSDCAMethod, newtonMethod, autoMethod,
	cvrSyncMethod, cvrAsyncMethod, dSVRGMethod, dSAGAMethod, psSVRGMethod, easgdMethod,
}

var registry = struct {
	sync.RWMutex
	methods []Method
	losses  []*objective.Custom
}{methods: builtIn}

// plainName is the form of a method's or a loss's name, which goes into flags, specs and benchmark names.
var plainName = regexp.MustCompile(`^[a-z][a-z0-9-]*$`)

// Register adds a method. It panics if the name is taken or is not lower-case letters,
// digits and hyphens, or if the method's declaration contradicts itself.
func Register(m Method) {
	registry.Lock()
	defer registry.Unlock()
	err := m.checkDeclaration()
	if slices.ContainsFunc(registry.methods, func(other Method) bool { return other.Name == m.Name }) {
		err = errors.New("the name is taken")
	}
	if err != nil {
		panic(fmt.Sprintf("solvers: cannot register %q: %v", m.Name, err))
	}
	if m.NewPasses == nil {
		m.Sampling = cmp.Or(m.Sampling, Uniform)
	} else {
		m.Kind = wholePasses
	}
	registry.methods = append(registry.methods, m)
}

func (m *Method) checkDeclaration() error {
	_, knownKind := layouts[m.Kind]
	inPasses := m.choose != nil || m.passes != nil || m.NewPasses != nil
	describesSteps := m.Sampling != "" || m.Updates != nil || m.Epoch != 0 ||
		m.Replicas || m.Splits || m.Importance || m.Disjoint
	switch {
	case !plainName.MatchString(m.Name):
		return errors.New("its name must be lower-case letters, digits and hyphens")
	case (m.Serve == nil) != (m.Work == nil), (m.New == nil) == (m.Serve == nil) && !inPasses:
		return errors.New("it needs either New, NewPasses, or both Serve and Work")
	case m.NewPasses != nil && (m.New != nil || m.Serve != nil || describesSteps):
		return errors.New("a method with NewPasses takes no steps on rows, and so can declare nothing of them")
	case !knownKind && !inPasses || m.Distributed() && m.Kind != GradientSteps:
		return fmt.Errorf("it cannot be of kind %q", m.Kind)
	case m.Replicas && !m.traits().WritesRows:
		return fmt.Errorf("a method of kind %q cannot run on replicas", m.Kind)
	case m.Splits && !m.traits().WritesRows:
		return fmt.Errorf("a method of kind %q cannot split the features", m.Kind)
	case m.Importance && (m.Distributed() || !m.traits().WritesRows):
		return errors.New("only steps on rows, on threads, can sample by importance")
	case m.Proximal && (m.Distributed() || !inPasses && !m.traits().FollowsGradients):
		return errors.New("only gradient steps on threads can be proximal")
	case m.hasUpdate(Lazy) && (m.Mean != FixedMean || m.Step == nil):
		return errors.New("the lazy update needs a fixed mean and a step")
	case m.Updates != nil && len(m.Updates) == 0, m.Vectors < 0:
		return errors.New("it needs an update rule, and no negative number of vectors")
	}
	for _, u := range m.Updates {
		if err := suggest.OneOf("update", u, []Update{Dense, Lazy, Sparse}); err != nil {
			return err
		}
	}
	if err := suggest.OneOf("mean", m.Mean, []MeanUse{ChangingMean, FixedMean, NoMean}); err != nil {
		return err
	}
	return m.checkParameterDeclarations()
}

// Methods returns all methods, in the order of their registration.
func Methods() []Method {
	registry.RLock()
	defer registry.RUnlock()
	return slices.Clone(registry.methods)
}

// lookup returns the named method, or the default one if there is no name.
func lookup(name string) (*Method, error) {
	for _, m := range Methods() {
		if m.Name == cmp.Or(name, "svrg") {
			return &m, nil
		}
	}
	names := methodNames(func(*Method) bool { return true })
	return nil, &OptionError{Option: "solver", Err: suggest.Unknown("solver", name, names)}
}

func methodNames(wanted func(*Method) bool) []string {
	var names []string
	for _, m := range Methods() {
		if wanted(&m) {
			names = append(names, m.Name)
		}
	}
	return names
}
