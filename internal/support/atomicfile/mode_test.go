//go:build unix

package atomicfile

import (
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestUmaskDecidesTheModes(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o002))
	path := filepath.Join(t.TempDir(), "new", "file")
	if err := WriteBytes(path, nil); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]os.FileMode{path: 0o664, filepath.Dir(path): 0o775} {
		if info, err := os.Stat(name); err != nil || info.Mode().Perm() != want {
			t.Errorf("%s: got %v, %v, want mode %v", name, info, err, want)
		}
	}
}

func TestWriteThroughLink(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, err := range []error{
		os.Mkdir("deep", 0o777), os.Mkdir("deep/er", 0o777), os.WriteFile("deep/target", []byte("old"), 0o640),
		os.Symlink("deep/er", "short"), os.Symlink("../target", "deep/er/link"), os.Symlink("unborn", "dangling"),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	holds := func(path, want string) {
		t.Helper()
		if got, err := os.ReadFile(path); string(got) != want {
			t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
		}
	}

	if Write("short/link", func(io.Writer) error { return syscall.ENOSPC }) == nil {
		t.Error("a failed write gave no error")
	}
	holds("deep/target", "old")
	for link, target := range map[string]string{"short/link": "deep/target", "dangling": "unborn"} {
		if err := WriteBytes(link, []byte("new")); err != nil {
			t.Fatal(err)
		}
		holds(target, "new")
		if NotInput(link, "missing", target) == nil {
			t.Errorf("%s was not seen to be %s", link, target)
		}
	}
	if info, _ := os.Stat("deep/target"); info.Mode().Perm() != 0o640 {
		t.Errorf("the mode became %v", info.Mode())
	}
	if err := NotInput("unborn", "deep/target"); err != nil {
		t.Error(err)
	}
}
