// Package filelock gives one process at a time the use of a folder, among several users and hosts.
//
// It takes an advisory lock where it can. Some file systems have none, as Lustre often does not, and a lock
// file may be closed to this user, so each holder also leaves a claim that the others can see.
package filelock

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"syscall"
	"time"

	"github.com/gofrs/flock"
)

// ErrHeld reports that the lock has another holder.
var ErrHeld = errors.New("the lock is held")

// Lock is a lock that this process holds.
type Lock struct {
	path     string
	advisory *flock.Flock // Nil if the claim stands alone.
	claim    *claim       // Nil if there is an advisory lock and no claim could be written.
}

// TryLock takes the lock at path, or returns an error that wraps ErrHeld. The lock ends with the process,
// however that ends. Without advisory locks, other hosts learn of that only when its claim expires.
func TryLock(path string) (*Lock, error) { return tryLock(path, lockFile) }

// Wait takes the lock at path when its holder lets go. It gives up, with ErrHeld, once the lock is needless.
func Wait(path string, needless func() bool) (*Lock, error) { return wait(path, needless, lockFile) }

func wait(path string, needless func() bool, system fileSystem) (*Lock, error) {
	const poll, longestPause = 100 * time.Millisecond, 30 * time.Second
	for start := time.Now(); ; {
		l, err := tryLock(path, system)
		if !errors.Is(err, ErrHeld) {
			return l, err
		}
		// The tries thin out, or the claims of a thousand ranks would keep each other out for ever.
		pause := rand.N(min(poll+time.Since(start)/2, longestPause)) //nolint:gosec // The pause is no secret.
		for ; pause >= 0; pause -= poll {
			time.Sleep(min(pause, poll))
			if needless() {
				return nil, err
			}
		}
	}
}

// A fileSystem opens a file with the flags of os.OpenFile, and takes its advisory lock or returns ErrHeld.
// Tests stand in for those that they cannot mount.
type fileSystem func(path string, flag int) (*flock.Flock, error)

func lockFile(path string, flag int) (*flock.Flock, error) {
	file := flock.New(path, flock.SetFlag(flag), flock.SetPermissions(0o666)) // The umask decides.
	locked, err := file.TryLock()
	switch {
	case err != nil:
		return nil, err
	case !locked:
		return nil, ErrHeld
	}
	return file, nil
}

// advisoryLock returns nil, and no error, if this process can have no advisory lock on the file.
func (system fileSystem) advisoryLock(path string) (*flock.Flock, error) {
	// NFS locks only a file that is open for writing. In a sticky folder, Linux refuses O_CREATE on another user's.
	file, err := system(path, os.O_RDWR)
	if errors.Is(err, fs.ErrNotExist) {
		file, err = system(path, os.O_RDWR|os.O_CREATE)
	}
	switch {
	case errors.Is(err, fs.ErrPermission):
		// Another user's umask may let us read, which is enough for a local disk.
		file, err = system(path, os.O_RDONLY)
		if !errors.Is(err, ErrHeld) {
			err = nil
		}
	case errors.Is(err, errors.ErrUnsupported), errors.Is(err, syscall.ENOLCK):
		err = nil
	}
	return file, err
}

func tryLock(path string, system fileSystem) (*Lock, error) {
	advisory, err := system.advisoryLock(path)
	if err != nil {
		return nil, err
	}
	l, locked := &Lock{path: path, advisory: advisory}, advisory != nil

	// Two that claim at once may both stand back, so they try again at different times.
	const tries, pause = 4, 20 * time.Millisecond
	l.claim, err = stake(path, locked)
	for n := 1; n < tries && errors.Is(err, ErrHeld); n++ {
		time.Sleep(rand.N(pause)) //nolint:gosec // The pause is no secret.
		l.claim, err = stake(path, locked)
	}
	if errors.Is(err, ErrHeld) || err != nil && !locked {
		return nil, errors.Join(err, l.Close())
	}
	return l, nil
}

// Close releases the lock. It may be called again, to no effect.
func (l *Lock) Close() error {
	var err error
	if l.claim != nil {
		err = l.claim.withdraw()
		l.claim = nil
	}
	if l.advisory != nil {
		err = errors.Join(err, l.advisory.Close())
	}
	if err != nil {
		return fmt.Errorf("unlocking %s: %w", l.path, err)
	}
	return nil
}
