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
	"syscall"
	"testing"
	"time"

	"github.com/gofrs/flock"
)

func failing(cause error) func(*flock.Flock) (bool, error) {
	return func(*flock.Flock) (bool, error) { return false, &os.PathError{Op: "flock", Err: cause} }
}

func TestOneHolderOnAnyFileSystem(t *testing.T) {
	systems := []func(*flock.Flock) (bool, error){
		(*flock.Flock).TryLock, failing(syscall.ENOSYS), failing(syscall.ENOLCK), failing(syscall.EOPNOTSUPP),
		failing(syscall.EACCES),
	}
	path := filepath.Join(t.TempDir(), ".lock")
	for i, first := range systems {
		held, err := tryLock(path, first)
		if err != nil {
			t.Fatal(i, err)
		}
		for j, second := range systems[:2] {
			if _, err := tryLock(path, second); !errors.Is(err, ErrHeld) {
				t.Errorf("systems %d and %d: got %v, want ErrHeld", i, j, err)
			}
		}
		if err := errors.Join(held.Close(), held.Close()); err != nil {
			t.Error(err)
		}
	}
	if _, err := tryLock(path, failing(syscall.EIO)); !errors.Is(err, syscall.EIO) {
		t.Errorf("got %v, want the disk's error", err)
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
