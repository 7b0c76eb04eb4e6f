// Package realdata gives tests the public data sets, which are not part of the repository.
//
// They are in $VRBENCH_TEST_DATA, or else in shared/data beside the checkout. Setting the variable
// promises that they are there, so a missing file is then a failure.
package realdata

import (
	"cmp"
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// Find returns the path of a file or folder of real data, and whether to use it: not if it is missing,
// nor under -short. A test must not skip without it. It checks a fixture of its own, and the real data as well.
func Find(tb testing.TB, name string) (path string, ok bool) {
	tb.Helper()
	path, ok = locate(tb, name)
	return path, ok && !testing.Short()
}

// Path is for benchmarks, which have no use for a small fixture. It skips if the file is missing.
func Path(tb testing.TB, name string) string {
	tb.Helper()
	path, ok := locate(tb, name)
	if !ok {
		tb.Skipf("%s is missing; set VRBENCH_TEST_DATA to the folder of real data", name)
	}
	return path
}

func locate(tb testing.TB, name string) (path string, present bool) {
	tb.Helper()
	// A test runs in its own package's folder, so the checkout is found from this file.
	_, here, _, _ := runtime.Caller(0)
	beside := filepath.Join(filepath.Dir(here), "../../../../shared/data")
	given := os.Getenv("VRBENCH_TEST_DATA")
	path = filepath.Join(cmp.Or(given, beside), name)

	_, err := os.Stat(path)
	if err != nil && given != "" {
		tb.Fatal(err)
	}
	return path, err == nil
}
