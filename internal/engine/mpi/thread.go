//go:build mpi

package mpi

/*
static _Thread_local int is_mpi_thread;

static void mark_thread(void) { is_mpi_thread = 1; }
static int on_thread(void) { return is_mpi_thread; }
*/
import "C"

import (
	"runtime"
	"sync"
)

// MPI wants all calls on the thread that initialised it, and Go moves goroutines between threads.
// So one goroutine owns a thread for good, and runs what the others hand it.
var (
	tasks    = make(chan func())
	finished = make(chan struct{})
	inUse    sync.Mutex
)

// ownThread never returns, so no other goroutine ever runs on its thread.
func ownThread() {
	runtime.LockOSThread()
	C.mark_thread()
	for task := range tasks {
		task()
		finished <- struct{}{}
	}
}

// elsewhere reports whether the caller is off MPI's thread.
func elsewhere() bool { return C.on_thread() == 0 }

// Do runs task on MPI's thread. Any call from elsewhere is handed over like this, at the price of waking
// two threads, so timed code runs whole inside one Do. The task must not leave its calls to other goroutines.
func (*World) Do(task func()) {
	if !elsewhere() {
		task()
		return
	}
	if !inUse.TryLock() {
		panic("mpi: called from two goroutines at once") // To wait could be to wait for ever.
	}
	defer inUse.Unlock()
	tasks <- task
	<-finished
}
