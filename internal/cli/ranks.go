package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"time"

	"github.com/spf13/pflag"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/engine/mpi"
	"github.com/vrbench/vrbench/internal/support/suggest"
	"github.com/vrbench/vrbench/solvers"
)

const clusterUsage = "sim or mpi (default: mpi under mpirun, else sim)"

// A launcher is the program that started this process as one of several ranks. The zero value is none.
type launcher struct {
	name       string
	variable   string // Of the environment, with the size.
	rank, size int
}

// findLauncher reads what Open MPI, MPICH or Slurm has set, which is known before MPI starts.
func findLauncher() launcher {
	for _, prefix := range []string{"OMPI_COMM_WORLD_", "PMI_"} {
		l := launcher{name: "mpirun", variable: prefix + "SIZE"}
		l.rank, _ = strconv.Atoi(os.Getenv(prefix + "RANK"))
		l.size, _ = strconv.Atoi(os.Getenv(l.variable))
		// MPICH's mpirun makes a step of a Slurm job too, but also counts its local ranks.
		if prefix == "PMI_" && os.Getenv("SLURM_STEP_ID") != "" && os.Getenv("MPI_LOCALNRANKS") == "" {
			l.name = "srun"
		}
		if l.size > 1 {
			return l
		}
	}
	return launcher{}
}

func (l launcher) String() string {
	return fmt.Sprintf("%s started %d ranks (%s is set)", l.name, l.size, l.variable)
}

// explain names the launcher in the error of a command that is on MPI only because of it.
func (l launcher) explain(err error, flags *pflag.FlagSet) error {
	if cluster := flags.Lookup("cluster"); l.size == 0 || cluster == nil || cluster.Changed {
		return err
	}
	refusal, refused := errors.AsType[*solvers.OptionError](err)
	if solver := flags.Lookup("solver"); solver != nil && refused && refusal.Option == "cluster" {
		return fmt.Errorf("%v, but %s runs in one process: start it without %s, "+
			"or choose a distributed solver, such as --solver cvr-sync", l, solver.Value, l.name)
	}
	return fmt.Errorf("%w; this is an MPI job because %v", err, l)
}

// transport fills in the default of --cluster. Without it, every rank would run the whole simulation.
func transport(given solvers.Transport) (solvers.Transport, error) {
	if given == "" {
		if findLauncher().size > 0 {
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
		loader.Progress = nil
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
