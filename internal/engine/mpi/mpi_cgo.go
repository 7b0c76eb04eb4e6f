//go:build mpi

package mpi

/*
#cgo !mpi_env pkg-config: mpi
#include <mpi.h>

// MPI's handles are pointers in Open MPI and integers in MPICH, so they stay on this side.

// start names a host by its lowest rank. It returns whether the process may have threads besides this one.
static int start(int *rank, int *size, int *host) {
	int provided;
	MPI_Comm neighbours;
	MPI_Init_thread(0, 0, MPI_THREAD_FUNNELED, &provided);
	MPI_Comm_rank(MPI_COMM_WORLD, rank);
	MPI_Comm_size(MPI_COMM_WORLD, size);
	MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &neighbours);
	MPI_Allreduce(rank, host, 1, MPI_INT, MPI_MIN, neighbours);
	MPI_Comm_free(&neighbours);
	return provided >= MPI_THREAD_FUNNELED;
}

static void all_gather(void *own, int n, void *all) {
	MPI_Allgather(own, n, MPI_BYTE, all, n, MPI_BYTE, MPI_COMM_WORLD);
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
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"
	"unsafe"

	"github.com/vrbench/vrbench/internal/machine"
)

// Start joins the job, once, and returns its world.
var Start = sync.OnceValues(func() (*World, error) {
	// Open MPI's handlers for SIGSEGV and its kin would displace the Go runtime's.
	if _, set := os.LookupEnv("OMPI_MCA_opal_signal"); !set {
		if err := os.Setenv("OMPI_MCA_opal_signal", ""); err != nil {
			return nil, err
		}
	}
	go ownThread()
	w := &World{}
	var err error
	w.Do(func() { err = w.join() })
	if err != nil {
		return nil, err
	}
	return w, nil
})

// join initialises MPI, and learns what this rank shares with the others.
func (w *World) join() error {
	var rank, size, host C.int
	if C.start(&rank, &size, &host) == 0 {
		return errors.New("this MPI library does not support MPI_THREAD_FUNNELED")
	}
	w.Rank, w.Size = int(rank), int(size)

	own, err := json.Marshal(machine.OwnRank(int(host)))
	if err != nil {
		return err
	}
	job := make(machine.Job, w.Size)
	for k, message := range w.gather(own) {
		if err := json.Unmarshal(message, &job[k]); err != nil {
			return fmt.Errorf("reading rank %d's description: %w", k, err)
		}
	}
	job.Join(w.Rank)
	w.Crowded = job.Crowded()
	return nil
}

// gather returns every rank's text, padded with spaces to one length. It must be called on MPI's thread.
func (w *World) gather(text []byte) [][]byte {
	length := -w.Least(-len(text))
	own := bytes.Repeat([]byte{' '}, length)
	copy(own, text)
	all := make([]byte, length*w.Size)
	C.all_gather(unsafe.Pointer(&own[0]), C.int(length), unsafe.Pointer(&all[0]))
	return slices.Collect(slices.Chunk(all, length))
}

// doubles returns values as MPI takes a buffer, without a copy.
func doubles(values []float64) (*C.double, C.int) {
	return (*C.double)(unsafe.SliceData(values)), C.int(len(values))
}

// Finish leaves the job. Every rank must call it.
func (w *World) Finish() { w.Do(func() { C.MPI_Finalize() }) }

// Abort ends every rank with the exit status.
func (w *World) Abort(status int) { w.Do(func() { C.abort_job(C.int(status)) }) }

// The calls below ask where they are before they make a closure, so that a timed message allocates nothing.

// AllReduce replaces values with their sum over all ranks, which may round it differently.
func (w *World) AllReduce(values []float64) {
	if elsewhere() {
		w.Do(func() { w.AllReduce(values) })
		return
	}
	data, n := doubles(values)
	C.all_reduce(data, n, 0)
}

// Sum is AllReduce with the same bits on every rank, for results that ranks branch on.
func (w *World) Sum(values []float64) {
	if elsewhere() {
		w.Do(func() { w.Sum(values) })
		return
	}
	data, n := doubles(values)
	C.reduce_sum(data, n, C.int(w.Rank))
	C.broadcast(data, n)
}

// Max replaces values with their maximum over all ranks.
func (w *World) Max(values []float64) {
	if elsewhere() {
		w.Do(func() { w.Max(values) })
		return
	}
	data, n := doubles(values)
	C.all_reduce(data, n, 1)
}

// Broadcast replaces values with rank 0's.
func (w *World) Broadcast(values []float64) {
	if elsewhere() {
		w.Do(func() { w.Broadcast(values) })
		return
	}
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
	w.Do(func() { C.broadcast_bytes(unsafe.Pointer(unsafe.SliceData(message)), C.int(len(message)), C.int(root)) })
	return message
}

// Send sends values to a rank.
func (w *World) Send(values []float64, to, tag int) {
	if elsewhere() {
		w.Do(func() { w.Send(values, to, tag) })
		return
	}
	data, n := doubles(values)
	C.send_to(data, n, C.int(to), C.int(tag))
}

// Receive waits for a message of at most len(values) numbers.
func (w *World) Receive(values []float64, from int) (source, tag int) {
	if elsewhere() {
		var got struct{ source, tag int }
		w.Do(func() { got.source, got.tag = w.Receive(values, from) })
		return got.source, got.tag
	}
	data, n := doubles(values)
	got := C.receive(data, n, C.int(from))
	return int(got.source), int(got.tag)
}
