//go:build unix

package filelock

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/gofrs/flock"
)

func failing(cause error) fileSystem {
	return func(string, int) (*flock.Flock, error) { return nil, &os.PathError{Op: "flock", Err: cause} }
}

// nfs locks only a file that is open for writing. Its refusal depends on the version.
func nfs(refusal error) fileSystem {
	return func(path string, flag int) (*flock.Flock, error) {
		if flag&os.O_RDWR == 0 {
			return nil, refusal
		}
		return lockFile(path, flag)
	}
}

// asAnotherUser refuses to open the lock file with any of the flags.
func asAnotherUser(system fileSystem, refused int) fileSystem {
	return func(path string, flag int) (*flock.Flock, error) {
		if flag&refused != 0 {
			return nil, syscall.EACCES
		}
		return system(path, flag)
	}
}

// The first of these makes the lock file.
var systems = []struct {
	name     string
	system   fileSystem
	advisory bool
}{
	{"NFS", nfs(syscall.EBADF), true},
	{"a local disk", lockFile, true},
	{"another's file in a sticky folder on NFS", asAnotherUser(nfs(syscall.EBADF), os.O_CREATE), true},
	{"another's read-only file", asAnotherUser(lockFile, os.O_RDWR), true},
	{"another's read-only file on NFS 3", asAnotherUser(nfs(syscall.EBADF), os.O_RDWR), false},
	{"another's read-only file on NFS 4", asAnotherUser(nfs(syscall.EIO), os.O_RDWR), false},
	{"another's private file", failing(syscall.EACCES), false},
	{"Lustre without flock", failing(syscall.ENOSYS), false},
	{"NFS without its lock service", failing(syscall.ENOLCK), false},
	{"a system without locks", failing(syscall.EOPNOTSUPP), false},
}

func TestOneHolderOnAnyFileSystem(t *testing.T) {
	path := filepath.Join(t.TempDir(), ".lock")
	for _, first := range systems {
		held, err := tryLock(path, first.system)
		if err != nil || (held.advisory != nil) != first.advisory {
			t.Fatalf("%s: got %+v, %v", first.name, held, err)
		}
		for _, second := range systems {
			if _, err := tryLock(path, second.system); !errors.Is(err, ErrHeld) {
				t.Errorf("%s, and then %s: got %v, want ErrHeld", first.name, second.name, err)
			}
		}
		if err := errors.Join(held.Close(), held.Close()); err != nil {
			t.Error(err)
		}
		if left, _ := filepath.Glob(path + "?*"); left != nil {
			t.Errorf("%s leaves %v", first.name, left)
		}
	}
	if _, err := tryLock(path, failing(syscall.EIO)); !errors.Is(err, syscall.EIO) {
		t.Errorf("got %v, want the disk's error", err)
	}
}

func TestTheLockedFileIsOpenForWritingUnderAnyUmask(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("it reads /proc")
	}
	defer syscall.Umask(syscall.Umask(0))
	for _, umask := range []int{0o002, 0o022, 0o077} {
		syscall.Umask(umask)
		path := filepath.Join(t.TempDir(), ".lock")
		for _, file := range []string{"new", "old"} {
			l, err := TryLock(path)
			if err != nil {
				t.Fatal(err)
			}
			// A descriptor's link has the modes in which it is open.
			writable := func(descriptor string) bool {
				target, _ := os.Readlink(descriptor)
				link, err := os.Lstat(descriptor)
				return err == nil && filepath.Base(target) == ".lock" && link.Mode()&0o200 != 0
			}
			if descriptors, _ := filepath.Glob("/proc/self/fd/*"); !slices.ContainsFunc(descriptors, writable) {
				t.Errorf("under umask %03o, the %s file is not open for writing", umask, file)
			}
			_ = l.Close()
		}
	}
}

func TestWaitersTakeTurnsOrGiveUp(t *testing.T) {
	path := filepath.Join(t.TempDir(), ".lock")
	for _, s := range systems {
		held, err := tryLock(path, s.system)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := wait(path, func() bool { return true }, s.system); !errors.Is(err, ErrHeld) {
			t.Errorf("%s: a needless wait gave %v", s.name, err)
		}
		next, err := wait(path, func() bool { return held.Close() != nil }, s.system)
		if err != nil || held.claim != nil {
			t.Fatalf("%s: got %v, with the first holder's claim %v", s.name, err, held.claim)
		}
		_ = next.Close()
	}
}

func TestKilledHolderFreesTheLock(t *testing.T) {
	const variable = "FILELOCK_TEST_HOLD"
	if path := os.Getenv(variable); path != "" {
		_, err := tryLock(path, failing(syscall.ENOSYS))
		fmt.Println(err)
		_, _ = io.Copy(io.Discard, os.Stdin)
		return
	}
	path := filepath.Join(t.TempDir(), ".lock")
	holder := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	holder.Env = append(os.Environ(), variable+"="+path)
	_, inErr := holder.StdinPipe()
	out, outErr := holder.StdoutPipe()
	if err := errors.Join(inErr, outErr, holder.Start()); err != nil {
		t.Fatal(err)
	}
	said, _ := bufio.NewReader(out).ReadString('\n')
	if _, err := tryLock(path, failing(syscall.ENOSYS)); !errors.Is(err, ErrHeld) {
		t.Errorf("got %v beside a holder that said %q", err, said)
	}
	_ = holder.Process.Kill()
	_ = holder.Wait()
	l, err := tryLock(path, failing(syscall.ENOSYS))
	if err != nil {
		t.Fatal(err)
	}
	_ = l.Close()
}

func TestAnotherHostsClaimExpires(t *testing.T) {
	path := filepath.Join(t.TempDir(), ".lock")
	name := path + fmt.Sprintf(claimFormat, ownHost()+1, 1<<30, false, "X")
	if err := os.WriteFile(name, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := TryLock(path); !errors.Is(err, ErrHeld) {
		t.Errorf("got %v beside a fresh claim", err)
	}
	old := time.Now().Add(-2 * expiry)
	if err := os.Chtimes(name, old, old); err != nil {
		t.Fatal(err)
	}
	l, err := TryLock(path)
	if err != nil {
		t.Fatal(err)
	}
	_ = l.Close()
}

func TestUmaskDecidesTheMode(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o002))
	path := filepath.Join(t.TempDir(), ".lock")
	l, err := TryLock(path)
	if err != nil {
		t.Fatal(err)
	}
	defer l.Close()
	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o664 {
		t.Errorf("got %v, %v, want mode 0664", info, err)
	}
}
