package outside

import (
	"context"
	"errors"
	"time"

	"github.com/vrbench/vrbench/solvers"
)

// maxReports bounds a record's size, and the time that scoring can take.
const maxReports = 100_000

// follow scores a solver's reports as it goes, until one of them ends the run.
func (r *run) follow(ctx context.Context) error {
	var trace []solvers.Point
	var before report
	var probed time.Duration // What had been waited at the last probe.
	for len(trace) < maxReports {
		at, err := r.ask(ctx, "run", before)
		switch {
		case errors.Is(err, errDone) && trace == nil:
			return failf("was done before its first report")
		case errors.Is(err, errDone):
			last := len(trace) - 1
			s := score{Point: trace[last], status: solvers.Budget, reason: "stopped by its own rule"}
			r.prober.probe()
			r.end(trace[:last], s, r.prober.rounds)
			return nil
		case err != nil:
			return err
		}
		if r.waited-probed >= probeEvery {
			r.prober.probe()
			probed = r.waited
		}

		// A clock that stands still must not keep the run going for ever.
		s := r.score(at)
		if s.status == "" && r.waited-r.options.Timeout > r.patience(0) {
			s.timeOut(r.options.Timeout)
		}
		if s.status != "" {
			if probed < r.waited {
				r.prober.probe()
			}
			r.end(trace, s, r.prober.rounds)
			return nil
		}
		trace, before = append(trace, s.Point), at
	}
	return failf("made %d reports without ending; it should report about once a pass", maxReports)
}
