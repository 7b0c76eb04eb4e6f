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
	advisory *flock.Flock
	claim    *claim // Nil if there is an advisory lock and no claim could be written.
}

// TryLock takes the lock at path, or returns an error that wraps ErrHeld. The lock ends with the process,
// however that ends. Without advisory locks, other hosts learn of that only when its claim expires.
func TryLock(path string) (*Lock, error) { return tryLock(path, (*flock.Flock).TryLock) }

// tryLock lets tests stand in for a file system.
func tryLock(path string, try func(*flock.Flock) (bool, error)) (*Lock, error) {
	options := []flock.Option{flock.SetPermissions(0o666)} // The umask decides.
	if _, err := os.Stat(path); err == nil {
		// In a sticky folder, Linux refuses O_CREATE on another user's file.
		options = append(options, flock.SetFlag(os.O_RDONLY))
	}
	l := &Lock{advisory: flock.New(path, options...)}
	locked, err := try(l.advisory)
	switch {
	case err == nil && !locked:
		return nil, ErrHeld
	case err != nil && !unavailable(err):
		return nil, err
	}

	// Two that claim at once may both stand back, so they try again at different times.
	const tries, pause = 4, 20 * time.Millisecond
	l.claim, err = stake(path, locked)
	for n := 1; n < tries && errors.Is(err, ErrHeld); n++ {
		time.Sleep(rand.N(pause)) //nolint:gosec // The pause is no secret.
		l.claim, err = stake(path, locked)
	}
	if errors.Is(err, ErrHeld) || err != nil && !locked {
		return nil, errors.Join(err, l.advisory.Close())
	}
	return l, nil
}

// unavailable reports whether the error means that this process can have no advisory lock on the file.
// EBADF is NFS's answer if the file is not open for writing.
func unavailable(err error) bool {
	return errors.Is(err, errors.ErrUnsupported) || errors.Is(err, fs.ErrPermission) ||
		errors.Is(err, syscall.ENOLCK) || errors.Is(err, syscall.EBADF)
}

// Close releases the lock. It may be called again, to no effect.
func (l *Lock) Close() error {
	var err error
	if l.claim != nil {
		err = l.claim.withdraw()
		l.claim = nil
	}
	if err := errors.Join(err, l.advisory.Close()); err != nil {
		return fmt.Errorf("unlocking %s: %w", l.advisory.Path(), err)
	}
	return nil
}
