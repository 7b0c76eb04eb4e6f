package filelock

import (
	"crypto/rand"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"time"
)

// A holder renews its claim, so that other hosts can tell when it has died.
const (
	renewEvery = 15 * time.Second
	expiry     = 2 * time.Minute
)

// claimFormat follows the lock's name. All is in the name, which can be read whatever the holder's umask.
const claimFormat = ".claim-%x-%d-%t-%s"

// claimant is a process that has left a claim.
type claimant struct {
	host     uint32
	pid      int
	advisory bool // It holds the advisory lock too.
}

// ownHost names the space in which this process's number means something. Containers have their own.
var ownHost = sync.OnceValue(func() uint32 {
	name, _ := os.Hostname()
	namespace, _ := os.Readlink("/proc/self/ns/pid") // Only Linux has it.
	return crc32.ChecksumIEEE([]byte(name + namespace))
})

// claim is a file beside the lock, which says that this process holds it.
type claim struct {
	file     *os.File
	stop     chan struct{}
	renewing sync.WaitGroup
}

// stake writes a claim and then looks for rivals. Of two that do so at once, at least one sees the other.
// No name is used twice, so removing a dead claim can never remove a live one.
func stake(path string, advisory bool) (*claim, error) {
	name := path + fmt.Sprintf(claimFormat, ownHost(), os.Getpid(), advisory, rand.Text()[:8])
	file, err := os.Create(name)
	if err != nil {
		return nil, err
	}
	c := &claim{file: file, stop: make(chan struct{})}
	if err := c.checkRivals(path, advisory); err != nil {
		return nil, errors.Join(err, c.withdraw())
	}
	c.renewing.Go(func() { c.renew(renewEvery) })
	return c, nil
}

// checkRivals returns ErrHeld if another claim is alive, and clears dead ones away.
func (c *claim) checkRivals(path string, advisory bool) error {
	own, err := c.file.Stat()
	if err != nil {
		return err
	}
	dir := filepath.Dir(path)
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		rival, isClaim := parseClaim(entry.Name(), filepath.Base(path))
		if !isClaim || entry.Name() == own.Name() {
			continue
		}
		info, err := entry.Info()
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err != nil {
			return err
		}

		// Both times are the file system's, so the hosts' clocks need not agree.
		// A rival that had the advisory lock is gone if this process has it now.
		name := filepath.Join(dir, entry.Name())
		expired := own.ModTime().Sub(info.ModTime()) > expiry
		if expired || advisory && rival.advisory || rival.dead() {
			_ = os.Remove(name) // It does no harm if it stays.
			continue
		}
		return fmt.Errorf("%w by process %d, whose claim %s expires %.0f minutes after it ends",
			ErrHeld, rival.pid, name, expiry.Minutes())
	}
	return nil
}

func parseClaim(name, lock string) (who claimant, ok bool) {
	rest, ok := strings.CutPrefix(name, lock)
	var unique string
	_, err := fmt.Sscanf(strings.ReplaceAll(rest, "-", " "), strings.ReplaceAll(claimFormat, "-", " "),
		&who.host, &who.pid, &who.advisory, &unique)
	return who, ok && err == nil
}

// dead reports whether the claimant is known to have ended, which only its own host can know.
func (c claimant) dead() bool {
	if c.host != ownHost() {
		return false
	}
	process, err := os.FindProcess(c.pid)
	if err != nil {
		return true
	}
	defer process.Release() //nolint:errcheck // Nothing depends on it.
	return errors.Is(process.Signal(syscall.Signal(0)), os.ErrProcessDone)
}

// renew keeps the claim's time fresh until it is withdrawn.
func (c *claim) renew(every time.Duration) {
	for {
		select {
		case <-c.stop:
			return
		case <-time.After(every):
			// After a failure there are several more tries before the expiry.
			_, _ = c.file.WriteAt([]byte{'\n'}, 0)
			_ = c.file.Sync()
		}
	}
}

func (c *claim) withdraw() error {
	close(c.stop)
	c.renewing.Wait()
	return errors.Join(c.file.Close(), os.RemoveAll(c.file.Name()))
}
