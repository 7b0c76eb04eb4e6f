//go:build !mpi

package mpi

import "errors"

// Start fails in this build, so there is never a World to call the methods below on.
func Start() (*World, error) {
	return nil, errors.New("this build has no MPI: install Open MPI or MPICH with its headers " +
		"(on Debian, libopenmpi-dev and openmpi-bin), run `make mpi` or `go build -tags mpi ./cmd/vrbench`, " +
		"and start the new binary with mpirun")
}

func (*World) Do(func())                                {}
func (*World) Finish()                                  {}
func (*World) Abort(int)                                {}
func (*World) AllReduce([]float64)                      {}
func (*World) Sum([]float64)                            {}
func (*World) Max([]float64)                            {}
func (*World) Broadcast([]float64)                      {}
func (*World) BroadcastBytes([]byte, int) []byte        { return nil }
func (*World) Send([]float64, int, int)                 {}
func (*World) Receive([]float64, int) (source, tag int) { return 0, 0 }
