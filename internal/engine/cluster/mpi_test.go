package cluster

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/vrbench/vrbench/internal/engine/mpi"
)

// A server without workers makes no MPI call, and synctest's clock moves only during sleeps.
func TestMPIServerInspectsOffTheClock(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		server := NewMPIServer(&mpi.World{Size: 1}, 0)
		worked := 0.0
		pauses := map[string]func(func() bool) bool{"Check": server.Check, "Interrupt": server.Interrupt}
		for name, pause := range pauses {
			for _, verdict := range []bool{true, false} {
				time.Sleep(time.Second)
				worked++
				got := pause(func() bool {
					time.Sleep(time.Hour)
					return verdict
				})
				if got != verdict || server.Seconds() != worked {
					t.Errorf("%s: got %v at %v seconds, want %v at %v", name, got, server.Seconds(), verdict, worked)
				}
			}
		}
	})
}
