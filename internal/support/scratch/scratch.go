// Package scratch makes files and folders that must not outlive the process, even if a signal ends it.
package scratch

import (
	"crypto/rand"
	"os"
	"os/signal"
	"path/filepath"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
)

// The mutex is held while a path is made or removed, so that paths lists all that exist.
var (
	mutex sync.Mutex
	paths = map[string]bool{}
)

// Create is os.Create for a file that the caller will Remove.
func Create(path string) (*os.File, error) {
	mutex.Lock()
	defer mutex.Unlock()
	file, err := os.Create(path)
	if err == nil {
		paths[path] = true
	}
	return file, err
}

// CreateBeside is Create for a hidden file with a new name, in the same folder as path.
func CreateBeside(path string) (*os.File, error) {
	dir, name := filepath.Split(path)
	return Create(filepath.Join(dir, "."+name+"."+rand.Text()[:8]+".tmp"))
}

// Mkdir makes a private folder among the system's temporary files, which the caller will Remove.
func Mkdir() (string, error) {
	mutex.Lock()
	defer mutex.Unlock()
	path, err := os.MkdirTemp("", "vrbench-")
	if err == nil {
		paths[path] = true
	}
	return path, err
}

// Remove removes what Create or Mkdir made. It is no error if that has been renamed or removed.
func Remove(path string) error {
	mutex.Lock()
	defer mutex.Unlock()
	delete(paths, path)
	return os.RemoveAll(path)
}

var farewell atomic.Pointer[func()]

// SetFarewell has say called when a signal ends the process, once everything is removed. It replaces any earlier one.
func SetFarewell(say func()) { farewell.Store(&say) }

// RemoveOnSignal has SIGINT, SIGTERM and SIGHUP remove everything before they end the process, until stop is called.
// It is for a main program: a library must leave the signals to its caller.
func RemoveOnSignal() (stop func()) {
	signals := make(chan os.Signal, 1)
	for _, s := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) { // As under nohup.
			signal.Notify(signals, s)
		}
	}
	var watching sync.WaitGroup
	watching.Go(func() {
		s, received := <-signals
		if !received {
			return
		}
		// Further signals stay caught meanwhile, since launchers often send two.
		removeAll()
		signal.Stop(signals)
		dieOf(s)
	})
	return func() {
		signal.Stop(signals)
		close(signals)
		watching.Wait()
	}
}

// removeAll keeps the mutex, so that the work that is still going on can make nothing new.
func removeAll() {
	const patience = 5 * time.Second // With a file server that does not answer, or a pipe that nobody reads.
	removed := make(chan struct{})
	go func() {
		mutex.Lock()
		for path := range paths {
			_ = os.RemoveAll(path) // Nothing more can be done about it.
		}
		if say := farewell.Load(); say != nil {
			(*say)()
		}
		close(removed)
	}()
	select {
	case <-removed:
	case <-time.After(patience):
	}
}

// dieOf ends the process by the signal itself, which tells a shell to stop the script around it too.
func dieOf(s os.Signal) {
	if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(s) == nil {
		time.Sleep(time.Second)
	}
	// Windows cannot send it, and a container's first process is immune.
	number, _ := s.(syscall.Signal)
	os.Exit(128 + int(number))
}
