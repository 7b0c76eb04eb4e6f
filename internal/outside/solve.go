package outside

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/engine/threads"
	"github.com/vrbench/vrbench/solvers"
)

// Result is the outcome of a run. It has no weights, and its trace counts no steps or gradients.
type Result struct {
	*solvers.Result
	About string // What the solver says of itself, such as its version.

	// Budget is the loosest that reached the target, or else the last one tried. Its time is the median
	// of so many Runs. Both are 0 for a solver that reports as it goes.
	Budget float64
	Runs   int
}

// grace is how long a command may take beyond its deadline, to start and to move data, before it has hung.
var grace = 5 * time.Second

// A run is one call of Solve.
type run struct {
	*workload.Workload
	program *Program
	options solvers.Options
	labels  []float64
	monitor *engine.Monitor

	process *process      // Nil until the first request, and after a failure.
	waited  time.Duration // For reports, since the solver's clock was last at 0.
	prober  prober        // Its rounds are since then too.
	result  Result
}

// Solve runs the program until it converges, diverges or uses its budget, and leaves no process behind.
// A fault of the program is a *Failure. The search for a budget starts near guess, unless that is 0.
//
// The loss must be a built-in one, and not vertex cover.
// Of the options it takes the threads, seed, step, parameters and stop rule. MaxPasses and Timeout must be set.
// MaxSeconds ends a run at that reported time, and unlike Timeout has no bearing on when it counts as hung.
func (p *Program) Solve(
	ctx context.Context, w *workload.Workload, o solvers.Options, guess float64,
) (*Result, error) {
	if err := p.checkUnchanged(); err != nil {
		return nil, err
	}
	o.Threads = max(o.Threads, 1)
	o.Step = cmp.Or(o.Step, p.DefaultStepOverL/w.Problem.Smoothness())
	r := &run{Workload: w, program: p, options: o}
	r.result.Result = &solvers.Result{Observations: solvers.Observations{Clock: solvers.Measured}, Options: o}
	err := r.prepare(ctx)
	if err != nil {
		return nil, err
	}

	// The team reserves idle CPUs, and sleeps between probes. Its leader's thread hands them down to the process.
	threads.Run(o.Threads, func(team *threads.Team) {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		defer r.stop()
		if cpus := team.CPUs(); cpus != nil && bindThread(cpus) {
			r.result.CPUs = cpus
			if len(cpus) > 1 {
				r.prober.team = team
			}
		}
		if p.Budgets == "" {
			err = r.follow(ctx)
		} else {
			err = r.search(ctx, guess)
		}
	})
	if err != nil {
		return nil, err
	}
	return &r.result, nil
}

// prepare sets up the monitor that scores built-in solvers too.
func (r *run) prepare(ctx context.Context) error {
	f, err := objective.NewBuiltIn(string(r.Loss), r.Dataset, r.Lambda, objective.Alone{})
	if err == nil && r.Test != nil {
		f, err = f.HoldOut(r.Test)
	}
	if err != nil {
		return err
	}
	optimum, err := r.Certify(ctx)
	if err != nil {
		return err
	}
	o := r.options
	r.labels = f.Labels
	r.monitor, err = engine.NewMonitor(f.WithL1(r.L1), engine.Goal{
		Optimum: optimum.Value, Bound: optimum.Bound, Target: o.Target, GradientTarget: o.GradientTarget,
		// Nothing is known of the method, so it gets the latitude of those that rise before they fall.
		MayOvershoot: o.Step <= 1/r.Problem.Smoothness(),
	})
	return err
}

// patience returns how long to wait for an answer that involves moving so many bytes.
func (r *run) patience(bytes int) time.Duration {
	const perByte = 100 * time.Nanosecond // 10 MB/s, which a loop in Python manages.
	limit := r.options.Timeout + grace + time.Duration(bytes)*perByte
	return max(limit, r.options.Timeout) // The sum may overflow.
}

// load starts the process and gives it the problem.
func (r *run) load(ctx context.Context) error {
	c, err := r.program.start(r.options.Threads)
	if err != nil {
		return err
	}

	// Reading goes on beside writing, or a program that only writes would block us both.
	var writing errgroup.Group
	writing.Go(func() error { return r.writeProblem(c.input) })
	err = c.exchange(ctx, r.patience(r.Facts.Bytes), "read the problem and say that it is ready", func() error {
		about, err := readReady(c.replies, r.L1 > 0)
		if err != nil {
			return err
		}
		r.result.About = about
		return writing.Wait()
	})
	_ = writing.Wait() // The exchange has its error, or a better one.
	if err == nil {
		r.process = c
	}
	return err
}

// ask sends a request, and returns the checked report that follows the one before. The monitor gets its weights.
func (r *run) ask(ctx context.Context, request string, before report) (at report, err error) {
	if r.process == nil {
		if err := r.load(ctx); err != nil {
			return at, err
		}
	}
	if r.prober.rounds == nil {
		r.prober.probe()
	}
	r.prober.rest()
	c, x := r.process, r.monitor.Weights
	done := false
	err = c.exchange(ctx, r.patience(8*len(x)), "report", func() (err error) {
		asked := time.Now()
		// If this fails, the process has ended. What it wrote first, or else the end of its output, tells more.
		_, _ = fmt.Fprintln(c.input, request)
		at, err = readReport(c.replies, x)
		r.waited += time.Since(asked)
		done = errors.Is(err, errDone)
		switch {
		case done:
			return nil
		case err != nil:
			return err
		default:
			return cmp.Or(at.check(before, r.waited), checkWeights(x))
		}
	})
	if err != nil {
		r.process = nil
	} else if done {
		err = errDone
	}
	return at, err
}

// stop tells the process that there is no more to do, and ends it.
func (r *run) stop() {
	if r.process == nil {
		return
	}
	// A program that does not read may have left no room in the pipe, so the write has a limit too.
	limit := time.AfterFunc(lingering, r.process.kill)
	_, _ = fmt.Fprintln(r.process.input, "stop")
	limit.Stop()
	r.process.finish()
}

// A score is the verdict on one report. Its status is empty if the run could go on.
type score struct {
	solvers.Point
	status   solvers.Status
	reason   string
	timedOut bool
}

// score judges the weights of the latest report.
func (r *run) score(at report) score {
	m, o := r.monitor, r.options
	m.Status, m.Reason, m.Trace = "", "", m.Trace[:1] // Each report is judged alone, since budgets come in any order.
	m.Observe(engine.Point{Seconds: at.seconds, Passes: at.passes})
	s := score{Point: m.Trace[1], status: m.Status, reason: m.Reason}
	switch {
	case s.status == solvers.Diverged:
	case at.seconds > o.Timeout.Seconds(): // A built-in solver would have been stopped before it got here.
		s.timeOut(o.Timeout)
	case s.status == solvers.Converged:
	case at.passes >= o.MaxPasses:
		s.status, s.reason = solvers.Budget, fmt.Sprintf("used its %g passes", o.MaxPasses)
	case o.MaxSeconds > 0 && at.seconds >= o.MaxSeconds:
		s.status, s.reason = solvers.Budget, fmt.Sprintf("used its %g seconds", o.MaxSeconds)
	}
	return s
}

func (s *score) timeOut(deadline time.Duration) {
	s.status, s.reason, s.timedOut = solvers.Budget, fmt.Sprintf("hit its deadline of %v", deadline), true
}

// end completes the result with a trace that goes from x = 0 through the earlier points to the last.
// The probes are those around the time that it gives.
func (r *run) end(earlier []solvers.Point, last score, probes [][]time.Duration) {
	r.result.Latency, r.result.Probes = engine.Probed(probes)
	r.result.Status, r.result.Reason, r.result.TimedOut = last.status, last.reason, last.timedOut
	r.result.Trace = append([]solvers.Point{r.monitor.Trace[0]}, earlier...)
	r.result.Trace = append(r.result.Trace, last.Point)
}
