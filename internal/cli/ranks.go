package cli

import (
	"cmp"
	"context"
	"errors"
	"os"
	"strconv"
	"time"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/engine/mpi"
	"github.com/vrbench/vrbench/internal/support/suggest"
	"github.com/vrbench/vrbench/solvers"
)

const clusterUsage = "sim or mpi (default: mpi under mpirun, else sim)"

// fromLauncher reads a number that Open MPI's or MPICH's mpirun has set, or returns 0. The number is named
// by the end of its variable: RANK or SIZE.
func fromLauncher(what string) int {
	number, _ := strconv.Atoi(cmp.Or(os.Getenv("OMPI_COMM_WORLD_"+what), os.Getenv("PMI_"+what)))
	return number
}

// launchRank returns this process's rank, which is known before MPI starts. It is 0 without mpirun.
func launchRank() int { return fromLauncher("RANK") }

// transport fills in the default of --cluster. Without it, every rank would run the whole simulation.
func transport(given solvers.Transport) (solvers.Transport, error) {
	if given == "" {
		if fromLauncher("SIZE") > 1 {
			return solvers.MPI, nil
		}
		return "", nil
	}
	if err := suggest.OneOf("cluster", given, []solvers.Transport{solvers.Sim, solvers.MPI}); err != nil {
		return "", usageError{err}
	}
	return given, nil
}

// lead calls body in this process or, under MPI, on rank 0 while the others serve it. Those never call
// body: they follow rank 0's requests through the loader until it dismisses them.
func (a *app) lead(ctx context.Context, on solvers.Transport, loader *workload.Loader, body func() error) error {
	if on != solvers.MPI {
		return body()
	}
	world, err := mpi.Start()
	if err != nil {
		return err
	}
	if world.Size < 2 {
		world.Finish()
		return errors.New("MPI needs a server and at least one worker: start this with mpirun -np 2 or more")
	}

	// From here on the ranks wait for each other. After an error stranded stays set, and Run aborts the job.
	loader.World = world
	a.stranded = world
	if world.Rank == 0 {
		err = body()
		if err == nil {
			err = loader.Dismiss()
		}
	} else {
		loader.Notef = func(string, ...any) {} // Rank 0 speaks for all.
		err = loader.Serve(ctx)
		if err != nil {
			time.Sleep(2 * time.Second) // If rank 0 has the same error, it reports it once and ends the job.
		}
	}
	if err == nil {
		a.stranded = nil
		world.Finish()
	}
	return err
}
