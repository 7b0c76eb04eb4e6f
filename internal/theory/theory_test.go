package theory

import (
	"math"
	"testing"

	"github.com/vrbench/vrbench/solvers"
)

func setting(change func(*solvers.Options)) Setting {
	s := Setting{Rows: 1000, Smoothness: 2, Lambda: 0.2, Delta: 0.5, Options: solvers.Options{
		Solver: "svrg", Update: solvers.Dense, Sampling: solvers.Uniform,
		Words: map[string]string{"snapshot": "random"}, Parameters: map[string]float64{},
		Threads: 1, Simulate: true, Epoch: 2, Step: 0.025,
	}}
	change(&s.Options)
	return s
}

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-12*math.Abs(want) }

func TestBoundsAgainstHandValues(t *testing.T) {
	const refused = 0
	for _, c := range []struct {
		theorem, what string
		change        func(*solvers.Options)
		want          float64
	}{
		// 1/(ληm) = 0.1 and 4Lη = 0.2.
		{"reddi-2", "serial", func(*solvers.Options) {}, (0.1 + 0.2) / 0.8},
		// LΔτ²η² = 0.01, so the noise is 8·0.035/(1 − 0.04) = 7/24.
		{"reddi-2", "τ = 4", func(o *solvers.Options) { o.Threads, o.MaxDelay = 3, 4 }, (0.1 + 7.0/24) / (17.0 / 24)},
		{"reddi-2", "a long delay", func(o *solvers.Options) { o.Threads, o.MaxDelay = 50, 100 }, refused},
		{"reddi-2", "a factor above 1", func(o *solvers.Options) { o.Epoch = 0.25 }, refused},
		{"reddi-2", "the last iterate", func(o *solvers.Options) { o.Words = nil }, refused},
		{"reddi-2", "unequal chances", func(o *solvers.Options) { o.Parameters["snapshot_decay"] = 4 }, refused},
		{"reddi-2", "lost writes", func(o *solvers.Options) { o.Threads, o.Writes = 2, solvers.Racy }, refused},
		{"reddi-2", "unbounded delays", func(o *solvers.Options) { o.Threads, o.Simulate = 2, false }, refused},
		{"reddi-2", "the sparse update", func(o *solvers.Options) { o.Update = solvers.Sparse }, refused},
		{"reddi-2", "another solver", func(o *solvers.Options) { o.Solver = "hsag" }, refused},
		{
			"reddi-1", "a delay",
			func(o *solvers.Options) { o.Parameters["snapshot_decay"], o.Epoch, o.MaxDelay = 4, 8, 1 }, refused,
		},
		{
			"reddi-3", "a step beyond its limit",
			func(o *solvers.Options) { o.Parameters["snapshot_decay"], o.Epoch, o.MaxDelay = 4, 8, 4 }, refused,
		},
		{"de-1", "1 − ημ", func(o *solvers.Options) { o.Solver, o.Step = "centralvr", 0.01 }, 0.998},
		// 2L²η/(μ(1 − 2Lη)) = 0.18176/(0.2·0.90912), and 1 − ημ is only 0.995456.
		{
			"de-1", "the second term",
			func(o *solvers.Options) { o.Solver, o.Step = "centralvr", 0.02272 }, 0.18176 / 0.181824,
		},
		{"de-1", "a long step", func(o *solvers.Options) { o.Solver = "centralvr" }, refused},
		{"de-1", "a permutation", func(o *solvers.Options) {
			o.Solver = "centralvr"
			o.Step = 0.01
			o.Sampling = solvers.Permutation
		}, refused},
		{"zhao-1", "a random snapshot", func(o *solvers.Options) { o.Step = 0.002 }, refused},
		{"zhao-1", "a long step", func(o *solvers.Options) { o.Words = nil }, refused},
		{"none", "no such theorem", func(*solvers.Options) {}, refused},
	} {
		got, applies := Bound(c.theorem, setting(c.change))
		if applies != (c.want != refused) || applies && !near(got, c.want) {
			t.Errorf("%s with %s: got %v, %v, want %v", c.theorem, c.what, got, applies, c.want)
		}
	}
}

// The appendix of Reddi et al. gives θ in closed form for one choice of the constants.
func TestTheorem1AgainstItsAppendix(t *testing.T) {
	const n, L, lambda = 1000.0, 2.0, 0.002
	eta := 1 / (16 * (lambda*n + L))
	kappa := 4 / (lambda * eta)
	beta := (2*lambda*n + L) / L
	c := 2 / (eta * n)
	s := setting(func(o *solvers.Options) { o.Step, o.Parameters["snapshot_decay"], o.Epoch = eta, kappa/n, 300 })
	s.Lambda = lambda
	decay := math.Pow(1-1/kappa, 300*n)

	// Its γ is at least 1.5κ(1 − decay)/n, with equality where L·η·(1 + β) = 1/8, as it always is here.
	got := s.hybrid(c, decay, s.serialTerms(c, beta))
	want := 2*decay/(3*(1-decay)) + 1/(3*(1+2*lambda*n/L))
	if !near(got.theta, want) || !near(got.gamma, 1.5*kappa*(1-decay)/n) {
		t.Errorf("got %+v, want θ = %v", got, want)
	}
	if best, applies := Bound("reddi-1", s); !applies || best > want || best < decay {
		t.Errorf("the tightest bound is %v, and should be between %v and %v", best, decay, want)
	}
}

func TestTheorem3Terms(t *testing.T) {
	s := setting(func(o *solvers.Options) { o.Step, o.Parameters["snapshot_decay"], o.MaxDelay = 0.1, 0.002, 2 })
	// κ = 2, so (1 − 1/κ)^−τ = 4. With c = 3, ζ = 0.03 + 4·3·2·0.5·4·0.001 = 0.078.
	got := s.delayedTerms(3, 4)
	if !near(got.descent, 0.6-8*0.078*2*5) || !near(got.noise, 8*0.078*2*1.25) ||
		!near(got.staleness, 96*0.078*2*2/1000*4) {
		t.Errorf("%+v", got)
	}

	s.Options.Parameters["snapshot_decay"] = 4 // So κ(1 − decay) is 3000 below, and 2c/(κλ) is 0.0025.
	bound := s.hybrid(1, 0.25, hybridTerms{descent: 0.0137, noise: 0.0004, staleness: 0.0002})
	if !near(bound.gamma, 30) || !near(bound.theta, 0.25) {
		t.Errorf("θ must not fall under the decay: %+v", bound)
	}
	bound = s.hybrid(1, 0.25, hybridTerms{descent: 0.0057, noise: 0.0004, staleness: 0.0002})
	if !near(bound.gamma, 6) || !near(bound.theta, (2.5+1.2)/6) {
		t.Errorf("%+v", bound)
	}
	if bound := s.hybrid(1, 0.25, hybridTerms{descent: 1, noise: 0.0004, staleness: 0.0004}); bound.theta != none {
		t.Errorf("1/κ + noise + staleness is above 1/n, but θ = %v", bound.theta)
	}
}

func TestZhaoTheorem1(t *testing.T) {
	const eta, L, mu, tau, steps = 0.002, 2.0, 0.2, 2.0, 8000
	rho := leastRho(eta*L, tau)
	meetsLemma2 := func(rho float64) bool {
		for r := 1.0; r < 1e3; r *= 1.001 {
			if below := 1 - 1/r - 9*r*(tau+1)*L*L*eta*eta*(1+rho+rho*rho); below > 0 && 1/below < rho {
				return true
			}
		}
		return false
	}
	if !meetsLemma2(rho) || meetsLemma2(rho/1.002) {
		t.Errorf("%v is not the least ρ", rho)
	}

	c2 := eta * eta * (8*tau*L*L*L*eta*rho*rho*(1+rho) + 2*L*L*rho)
	c1 := 1 - 0.81*eta*mu + c2 // A write survives each of two other threads with chance 0.9.
	got, applies := Bound("zhao-1", setting(func(o *solvers.Options) {
		o.Words = nil
		o.Step = eta
		o.Epoch = steps / 1000
		o.Threads = 3
		o.MaxDelay = tau
		o.Overlap = 0.1
	}))
	if want := math.Pow(c1, steps) + c2/(1-c1); !applies || math.Abs(got-want) > 1e-9 {
		t.Errorf("got %v, %v, want %v", got, applies, want)
	}
}
