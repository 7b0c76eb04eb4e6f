package solvers

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"sync"

	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/support/suggest"
)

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
	describesSteps := m.Sampling != "" || m.Updates != nil || m.Epoch != 0 || m.Replicas || m.Splits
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
