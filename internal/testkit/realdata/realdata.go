// Package realdata gives tests the public data sets, which are not part of the repository.
package realdata

import (
	"cmp"
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// Path returns the path of a file in $VRBENCH_TEST_DATA, or else in shared/data beside the
// checkout. If the file is missing the test is skipped, unless that variable is set.
func Path(tb testing.TB, name string) string {
	tb.Helper()
	_, here, _, _ := runtime.Caller(0)
	given := os.Getenv("VRBENCH_TEST_DATA")
	path := filepath.Join(cmp.Or(given, filepath.Join(filepath.Dir(here), "../../../../shared/data")), name)
	if _, err := os.Stat(path); err != nil && given != "" {
		tb.Fatal(err)
	} else if err != nil {
		tb.Skipf("%s is missing; set VRBENCH_TEST_DATA to the folder of real data", name)
	}
	return path
}
