//go:build mpi

package mpi

/*
#cgo !mpi_env pkg-config: mpi-c
#include <mpi.h>

// MPI's handles are pointers in Open MPI and integers in MPICH, so they stay on this side.

// start counts as neighbours the ranks on this host, itself included. It returns whether any thread may call MPI.
static int start(int *rank, int *size, int *neighbours) {
	int provided;
	MPI_Comm host;
	MPI_Init_thread(0, 0, MPI_THREAD_SERIALIZED, &provided);
	MPI_Comm_rank(MPI_COMM_WORLD, rank);
	MPI_Comm_size(MPI_COMM_WORLD, size);
	MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host);
	MPI_Comm_size(host, neighbours);
	MPI_Comm_free(&host);
	return provided >= MPI_THREAD_SERIALIZED;
}

static void abort_job(int status) { MPI_Abort(MPI_COMM_WORLD, status); }

static void all_reduce(double *values, int n, int take_max) {
	MPI_Allreduce(MPI_IN_PLACE, values, n, MPI_DOUBLE, take_max ? MPI_MAX : MPI_SUM, MPI_COMM_WORLD);
}

static void reduce_sum(double *values, int n, int rank) {
	MPI_Reduce(rank == 0 ? MPI_IN_PLACE : values, rank == 0 ? values : 0, n, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
}

static void broadcast(double *values, int n) { MPI_Bcast(values, n, MPI_DOUBLE, 0, MPI_COMM_WORLD); }

static void broadcast_bytes(void *bytes, int n, int root) { MPI_Bcast(bytes, n, MPI_BYTE, root, MPI_COMM_WORLD); }

static void send_to(double *values, int n, int to, int tag) {
	MPI_Send(values, n, MPI_DOUBLE, to, tag, MPI_COMM_WORLD);
}

typedef struct { int source, tag; } envelope;

static envelope receive(double *values, int n, int from) {
	MPI_Status status;
	MPI_Recv(values, n, MPI_DOUBLE, from < 0 ? MPI_ANY_SOURCE : from, MPI_ANY_TAG, MPI_COMM_WORLD, &status);
	return (envelope){status.MPI_SOURCE, status.MPI_TAG};
}
*/
import "C"

import (
	"errors"
	"os"
	"sync"
	"unsafe"

	"github.com/shirou/gopsutil/v4/cpu"
)

// Start joins the job, once, and returns its world.
var Start = sync.OnceValues(func() (*World, error) {
	// Open MPI's handlers for SIGSEGV and its kin would displace the Go runtime's.
	if _, set := os.LookupEnv("OMPI_MCA_opal_signal"); !set {
		if err := os.Setenv("OMPI_MCA_opal_signal", ""); err != nil {
			return nil, err
		}
	}
	var rank, size, neighbours C.int
	if C.start(&rank, &size, &neighbours) == 0 {
		return nil, errors.New("this MPI library does not support MPI_THREAD_SERIALIZED")
	}
	w := &World{Rank: int(rank), Size: int(size)}

	// One crowded host makes the whole job so. A host whose CPUs cannot be counted passes.
	cpus, err := cpu.Counts(true) // The host's, since mpirun may have bound this rank to one.
	excess := []float64{0}
	if err == nil {
		excess[0] = float64(int(neighbours) - cpus)
	}
	w.Max(excess)
	w.Crowded = excess[0] > 0
	return w, nil
})

// doubles returns values as MPI takes a buffer, without a copy.
func doubles(values []float64) (*C.double, C.int) {
	return (*C.double)(unsafe.SliceData(values)), C.int(len(values))
}

// Finish leaves the job. Every rank must call it.
func (*World) Finish() { C.MPI_Finalize() }

// Abort ends every rank with the exit status.
func (*World) Abort(status int) { C.abort_job(C.int(status)) }

// AllReduce replaces values with their sum over all ranks, which may round it differently.
func (*World) AllReduce(values []float64) {
	data, n := doubles(values)
	C.all_reduce(data, n, 0)
}

// Sum is AllReduce with the same bits on every rank, for results that ranks branch on.
func (w *World) Sum(values []float64) {
	data, n := doubles(values)
	C.reduce_sum(data, n, C.int(w.Rank))
	C.broadcast(data, n)
}

// Max replaces values with their maximum over all ranks.
func (*World) Max(values []float64) {
	data, n := doubles(values)
	C.all_reduce(data, n, 1)
}

// Broadcast replaces values with rank 0's.
func (*World) Broadcast(values []float64) {
	data, n := doubles(values)
	C.broadcast(data, n)
}

// BroadcastBytes returns the message of the rank root. The others pass nil.
func (w *World) BroadcastBytes(message []byte, root int) []byte {
	// The others pass a length of 0, so the maximum is the root's.
	length := []float64{float64(len(message))}
	w.Max(length)
	if w.Rank != root {
		message = make([]byte, int(length[0]))
	}
	C.broadcast_bytes(unsafe.Pointer(unsafe.SliceData(message)), C.int(len(message)), C.int(root))
	return message
}

// Send sends values to a rank.
func (*World) Send(values []float64, to, tag int) {
	data, n := doubles(values)
	C.send_to(data, n, C.int(to), C.int(tag))
}

// Receive waits for a message of at most len(values) numbers.
func (*World) Receive(values []float64, from int) (source, tag int) {
	data, n := doubles(values)
	got := C.receive(data, n, C.int(from))
	return int(got.source), int(got.tag)
}
