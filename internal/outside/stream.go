package outside

import (
	"context"
	"errors"

	"github.com/vrbench/vrbench/solvers"
)

// maxReports bounds a record's size, and the time that scoring can take.
const maxReports = 100_000

// follow scores a solver's reports as it goes, until one of them ends the run.
func (r *run) follow(ctx context.Context) error {
	var trace []solvers.Point
	var before report
	for len(trace) < maxReports {
		at, err := r.ask(ctx, "run", before)
		switch {
		case errors.Is(err, errDone) && trace == nil:
			return failf("was done before its first report")
		case errors.Is(err, errDone):
			last := len(trace) - 1
			r.end(trace[:last], score{Point: trace[last], status: solvers.Budget, reason: "stopped by its own rule"})
			return nil
		case err != nil:
			return err
		}

		// A clock that stands still must not keep the run going for ever.
		s := r.score(at)
		if s.status == "" && r.waited-r.options.Timeout > r.patience(0) {
			s.timeOut(r.options.Timeout)
		}
		if s.status != "" {
			r.end(trace, s)
			return nil
		}
		trace, before = append(trace, s.Point), at
	}
	return failf("made %d reports without ending; it should report about once a pass", maxReports)
}
