package solvers

import "math"

// SVRG (Johnson and Zhang 2013; Reddi et al. 2015, Figure 1). Each epoch renews all stored slopes
// at a snapshot of x, and then takes m steps:
//
//	s̃ⱼ ← sⱼ(x) for all rows j, and so ḡ ← (1/n) Σ sⱼ(x)·aⱼ
//	m times: x ← x − η((sᵢ(x) − s̃ᵢ)·aᵢ + ḡ + λx)
//
// On threads it is Reddi et al.'s asynchronous SVRG (lazy update), Zhao and Li's AsySVRG
// (dense update, racy writes) or Mania et al.'s KroMagnon (sparse update, compare-and-swap).
// Under an L1 term it is Prox-SVRG (Xiao and Zhang 2014).
var svrgMethod = Method{
	Name:       "svrg",
	Summary:    "SVRG; on several threads also AsySVRG and KroMagnon",
	New:        func(e *Engine) Algorithm { return &svrg{newSnapshots(e)} },
	Step:       svrgStep,
	Epoch:      1,
	Sampling:   Permutation,
	Importance: true,
	Parameters: snapshotParameters,
	Check:      checkSVRG,
	Mean:       FixedMean,
	Updates:    []Update{Dense, Lazy, Sparse},
	Proximal:   true,
	Replicas:   true,
	Splits:     true,
	ownRow:     true,
}

type svrg struct{ snapshots snapshots }

func (s *svrg) Epoch(e *Engine) {
	e.Refresh()
	s.snapshots.runEpoch(e, e.Steps)
}

func (s *svrg) Read(t *Thread, i int) float64 { return t.Slope(i) }

func (s *svrg) Write(t *Thread, i int, slope float64) { t.Step(i, slope-t.Stored(i), 0) }

func svrgStep(s Scale) float64 {
	step := s.step(1, 0.5)
	if s.Options.Update == Lazy {
		step = min(step, 0.8*s.lazyLimit())
	}
	return step
}

func checkSVRG(o Options) error {
	if o.Writes == Replica && o.Word("snapshot") == "random" {
		return refuse("writes", "replicas have no shared step counter, which a random snapshot needs")
	}
	return nil
}

var snapshotParameters = []Parameter{
	{Name: "snapshot", Usage: "which of an epoch's iterates starts the next", Words: []string{"last", "random"}},
	{Name: "snapshot_decay", Usage: "κ/n, to favour late iterates", Max: 1e9, Needs: "snapshot random"},
}

// snapshots ends an epoch at its last iterate or, as the theorems of Reddi et al. assume, at a random one.
type snapshots struct {
	chosen []float64 // Room for the random iterate. It is nil if the last one is kept.
}

func newSnapshots(e *Engine) snapshots {
	if e.Options().Word("snapshot") != "random" {
		return snapshots{}
	}
	return snapshots{chosen: make([]float64, e.Features())}
}

// runEpoch takes an epoch's steps through advance, and leaves x at the next snapshot.
func (s snapshots) runEpoch(e *Engine, advance func(steps int)) {
	steps := e.EpochSteps()
	if s.chosen == nil {
		advance(steps)
		return
	}
	before := chooseIterate(e, steps)
	advance(before)
	e.CopyX(s.chosen)
	advance(steps - before)
	if !e.Ended() {
		e.SetX(s.chosen)
	}
}

// chooseIterate returns after how many of the epoch's m steps, from 0 to m − 1, the snapshot is taken.
// Iterate i has the weight (1 − 1/κ)^(m−i), and without a κ all are equally likely.
func chooseIterate(e *Engine, steps int) int {
	kappa := e.Options().Parameter("snapshot_decay") * float64(e.Rows())
	if kappa == 0 {
		return e.Rand().IntN(steps)
	}
	// The distance from the end is geometric, cut off at the epoch's length. This inverts its distribution.
	logRatio := math.Log1p(-min(1/kappa, 1))
	back := math.Log1p(e.Rand().Float64()*math.Expm1(float64(steps)*logRatio)) / logRatio
	return max(0, steps-1-int(back))
}
