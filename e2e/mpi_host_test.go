//go:build mpi && linux

package e2e

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/shirou/gopsutil/v4/cpu"

	"github.com/vrbench/vrbench/internal/machine"
)

// through has each rank of a job start by way of a command, such as env.
func through(job []string, command ...string) []string {
	return slices.Insert(job, slices.Index(job, "vrbench"), command...)
}

// threadWatcher wraps MPI through its profiling interface, and counts the calls that are off the first one's thread.
const threadWatcher = `#include <mpi.h>
#include <stdio.h>
static _Thread_local int initialised;
static int calls, strays;
#define WATCH(name, params, args) int MPI_##name params { calls++; strays += !initialised; return PMPI_##name args; }
typedef MPI_Datatype T;
typedef MPI_Comm C;
int MPI_Init_thread(int *c, char ***v, int r, int *p) { initialised = 1; return PMPI_Init_thread(c, v, r, p); }
WATCH(Send, (const void *b, int n, T t, int r, int g, C c), (b, n, t, r, g, c))
WATCH(Recv, (void *b, int n, T t, int r, int g, C c, MPI_Status *s), (b, n, t, r, g, c, s))
WATCH(Bcast, (void *b, int n, T t, int r, C c), (b, n, t, r, c))
WATCH(Reduce, (const void *a, void *b, int n, T t, MPI_Op o, int r, C c), (a, b, n, t, o, r, c))
WATCH(Allreduce, (const void *a, void *b, int n, T t, MPI_Op o, C c), (a, b, n, t, o, c))
WATCH(Allgather, (const void *a, int n, T t, void *b, int m, T u, C c), (a, n, t, b, m, u, c))
int MPI_Finalize(void) {
	fprintf(stderr, "%d calls, %d strays\n", calls, strays + !initialised);
	return PMPI_Finalize();
}
`

func TestMPICallsStayOnOneThread(t *testing.T) {
	f := newFolder(t, map[string]string{"s.yaml": clusterSpec, "watch.c": threadWatcher})
	f.succeed("mpicc", "-shared", "-fPIC", "-o", "watch.so", "watch.c")
	job := through(mpirun(2, "run", "s.yaml", "--reps", "2"), "--bind-to", "none", "env", "LD_PRELOAD=./watch.so")
	_, stderr := f.succeed("mpirun", job...)
	if len(regexp.MustCompile(`\d{3,} calls, 0 strays`).FindAllString(stderr, -1)) != 2 {
		t.Errorf("want two ranks with many calls and no strays:\n%s", stderr)
	}
}

func TestMPIRanksOnOneCPU(t *testing.T) {
	f := newFolder(t, map[string]string{"rows": sortedRows(), "s.yaml": clusterSpec})
	confined := func(args ...string) []string {
		return through(mpirun(2, args...), "--mca", "mpi_yield_when_idle", "1",
			"taskset", "-c", fmt.Sprint(machine.Affinity()[0]))
	}
	got := f.solve("mpirun", confined("solve", "rows", "--solver", "cvr-sync")...)
	if got.Clock == "measured" {
		t.Errorf("two ranks on one CPU have a clock: %+v", got)
	}

	f.succeed("mpirun", confined("run", "s.yaml", "--reps", "1")...)
	cpus, err := cpu.Counts(true)
	if err != nil {
		t.Fatal(err)
	}
	manifest := f.logs()
	for _, want := range []string{fmt.Sprintf(`"cpus":%d,`, cpus), `"hosts":1}`} {
		if !strings.Contains(manifest, want) {
			t.Errorf("%s is not in %s", want, manifest)
		}
	}
}

func TestMPIRanksShareTheHostsMemory(t *testing.T) {
	job := mpirun(3, "solve", "toy-logistic", "--rows", "40000", "--features", "1000", "--solver", "cvr-sync")
	newFolder(t, nil).fail("and 100 MB is available", "mpirun", through(job, "env", "VRBENCH_MEMORY=300MB")...)
}
